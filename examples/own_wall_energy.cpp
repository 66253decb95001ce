// A wall energy of one's own: check it, and let a drop settle on it.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// ϑ(±1) = ±½. Both ϑ′ and ϑ″ vanish there, and it is held constant beyond.
struct QuinticWall {
  template <class T>
  T shape(T phi) const {
    const T x = clamp(phi, -1.0, 1.0);
    return x * (15 - 10 * x * x + 3 * pow(x, 4)) / 16;
  }
};
static_assert(WallEnergy<QuinticWall>);

int main() try {
  const Verdict verdict = check_energy_stability(QuinticWall{});
  fmt::print("{}\n", verdict.explanation());

  const Wall plate{.contact_angle = degrees(60), .friction = 1.0, .energy = QuinticWall{}};
  const Problem problem{.fluids = {.inner = {1, 0.3}, .outer = {1, 0.3}, .surface_tension = 1},
                        .interface = {.thickness = 0.025, .mobility = 0.01},
                        .boundaries = {{"ymin", plate}, {"ymax", NoSlip{}}, {"xmin", FreeSlip{}}, {"xmax", NoSlip{}}}};
  const auto mesh = box_mesh(Box<2>{.max = {1.0, 0.6}, .cells = {40, 24}});
  auto state = initial_state(problem, mesh, {.drops = {{.center = {0, 0}, .radius = 0.5}}});
  Midpoint<2> scheme(problem);
  while (state.step < 60) scheme.advance(state, 0.1);

  // The drop is a circular cap, whose height over its half width is tan(θ/2).
  double height = 0, half_width = 0;
  while (state.phase.at({0.0, height}) > 0) height += 1e-3;
  while (state.phase.at({half_width, 0.0}) > 0) half_width += 1e-3;
  const double angle = 2 * std::atan(height / half_width) / degrees(1);
  fmt::print("The drop settles at {:.1f}°\n", angle);
  return verdict && std::abs(angle - 60) < 2 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
