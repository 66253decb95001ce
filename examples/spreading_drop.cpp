// The program of the README: a drop spreads on a plate until it meets it at Young's angle.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() try {
  const Wall plate{.contact_angle = degrees(60), .slip_length = 0.1, .energy = FlatWall{}};
  Problem problem{.fluids = {.inner = {.density = 1, .viscosity = 0.1},
                             .outer = {.density = 0.1, .viscosity = 0.01},
                             .surface_tension = 1},
                  .boundaries = {{"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}, {"ymin", plate}, {"ymax", FreeSlip{}}}};
  const auto mesh = box_mesh(Box<2>{.max = {1.5, 1}, .cells = {6, 4}});
  const Initial initial{.drops = {{.center = {0, 0}, .radius = 0.7}}};

  const Numerics numerics = choose_numerics(problem, mesh, initial, 10);  // a low resolution, for speed
  problem.interface = numerics.interface;
  Simulation<2> simulation(problem, mesh, {.tolerance = numerics.tolerance, .adaptation = numerics.adaptation});
  State<2> state = simulation.initial_state(initial);
  while (state.time < 6) simulation.advance_towards(state, 6);

  const double angle = contact_points(problem, state).at(0).angle / degrees(1);
  fmt::print("The drop has settled at {:.1f}°\n", angle);
  return abs(angle - 60) < 3 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
