// One more field, coupled both ways: a drop swims towards the warm end of a tube.
#include <meniscus/meniscus.hpp>

#include "temperature.hpp"

using namespace meniscus;

int main() try {
  const double radius = 1, viscosity = 1, gradient = 1, slope = -0.02;
  Problem problem{.fluids = {.inner = {1, viscosity}, .outer = {1, viscosity}, .surface_tension = 1},
                  .boundaries = {{"xmax", FreeSlip{}}, {"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};
  const Temperature temperature{.first = [=](const Position& x) { return gradient * x[1]; },
                                .diffusivity = 1,
                                .slope = slope,
                                .held = {"ymin", "ymax"}};
  problem.terms = {make_term<2>(temperature)};

  const auto mesh = box_mesh(Box<2>{.min = {0, -5}, .max = {5, 5}, .cells = {8, 16}, .axisymmetric = true});
  const Initial initial{.drops = {{.center = {0, 0}, .radius = radius}}};
  const Numerics numerics = choose_numerics(problem, mesh, initial, 12);
  problem.interface = numerics.interface;
  Simulation<2> simulation(problem, mesh, {.adaptation = numerics.adaptation});
  State<2> state = simulation.initial_state(initial);
  while (state.time < 10) simulation.advance_towards(state, 10);
  write_vtu("own_companion.vtu", state);

  // Young, Goldstein and Block (1959), for two equal fluids.
  const double exact = -2 * slope * gradient * radius / (15 * viscosity), speed = measure(state).drop_velocity[1];
  fmt::print("The drop swims at {:.4g}; in an unbounded fluid it would at {:.4g}\n", speed, exact);
  return abs(speed / exact - 1) < 0.08 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
