// A bubble rises through a liquid: case 1 of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009), on a coarse mesh.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() try {
  const Problem problem{
      .fluids = {.inner = {.density = 100, .viscosity = 1},
                 .outer = {.density = 1000, .viscosity = 10},
                 .surface_tension = 24.5,
                 .gravity = {0, -0.98}},
      .interface = {.thickness = 0.015, .mobility = 2e-5},
      .boundaries = {{"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}, {"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};

  // The left half of the tank; xmax is the plane of symmetry.
  const auto mesh = box_mesh(Box<2>{.max = {0.5, 2}, .cells = {32, 128}});
  auto state = initial_state(problem, mesh, {.drops = {{.center = {0.5, 0.5}, .radius = 0.25}}});

  Bdf2<2> scheme(problem);
  double top_speed = 0;
  while (state.step < 40) {
    scheme.advance(state, 0.03);
    const Measures bubble = measure(state);
    top_speed = std::max(top_speed, bubble.drop_velocity[1]);
    if (state.step % 5 != 0) continue;
    fmt::print("t = {:.2f}: height {:.4f}, speed {:.4f}\n", state.time, bubble.drop_centroid[1],
               bubble.drop_velocity[1]);
  }
  write_vtu("rising_bubble.vtu", state);

  // The benchmark is for a sharp interface. The gap closes as the interface gets thinner.
  constexpr double published = 0.2417;
  fmt::print("The top speed is {:.4f}; the benchmark has {}\n", top_speed, published);
  return abs(top_speed / published - 1) < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
