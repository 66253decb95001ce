// The program of the README: a drop spreads on a plate until it meets it at Young's angle.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() try {
  const Problem problem{.fluids = {.inner = {.density = 1, .viscosity = 0.1},
                                   .outer = {.density = 0.1, .viscosity = 0.01},
                                   .surface_tension = 1},
                        .interface = {.thickness = 0.04, .mobility = 1e-3},
                        .boundaries = {{"xmin", FreeSlip{}},
                                       {"xmax", FreeSlip{}},
                                       {"ymin", Wall{.contact_angle = degrees(60), .slip_length = 0.1}},
                                       {"ymax", FreeSlip{}}}};
  const auto mesh = box_mesh(Box<2>{.max = {1.5, 1}, .cells = {48, 32}});
  auto state = initial_state(problem, mesh, {.drops = {{.center = {0, 0}, .radius = 0.7}}});

  Midpoint<2> scheme(problem);
  while (state.step < 60) scheme.advance(state, 0.1);

  const double angle = contact_points(problem, state).at(0).angle / degrees(1);
  fmt::print("The drop has settled at {:.1f}°\n", angle);
  return abs(angle - 60) < 5 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
