// A drop starts to slide down a wall that leans at 45°, as in Bonart, Kahle and Repke's paper, on a coarse mesh.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() try {
  const double g = 0.98, slope = degrees(45);
  const Wall plate{.contact_angle = degrees(120), .relaxation = 0.35, .friction = 140, .energy = SineWall{}};
  const Problem problem{.fluids = {.inner = {.density = 1000, .viscosity = 10},
                                   .outer = {.density = 100, .viscosity = 1},
                                   .surface_tension = 24.5,
                                   .gravity = {-g * cos(slope), -g * sin(slope)}},
                        .interface = {.thickness = 0.04, .mobility = 4e-5},
                        .boundaries = {{"xmin", plate}, {"xmax", FreeSlip{}}, {"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};

  const auto mesh = box_mesh(Box<2>{.max = {0.5, 2}, .cells = {20, 80}, .diagonals = Diagonals::parallel});
  auto state = initial_state(problem, mesh, {.drops = {{.center = {0, 1.5}, .radius = 0.25}}});

  Decoupled<2> scheme(problem);
  History<2> history("sliding_drop.csv");
  while (state.step < 50) {
    const Ledger ledger = scheme.advance(state, 0.004);
    history.write(state, ledger, measure(state));
  }
  write_vtu("sliding_drop.vtu", state);

  for (const auto& point : contact_points(problem, state)) {
    fmt::print("The interface meets the wall at y = {:.4f}, at {:.1f}°\n", point.position[1], point.angle / degrees(1));
  }

  // An independent program for the same scheme, written in FEniCS, gives this velocity on the same mesh.
  const double velocity = measure(state).velocity[1], reference = -0.0758072;
  fmt::print("The drop moves at {:.6f}; the reference is {:.6f}\n", velocity, reference);
  return abs(velocity / reference - 1) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
