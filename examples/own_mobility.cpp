// A mobility of one's own: φ diffuses ten times faster in the outer fluid than in the inner one.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// Any generic function of φ will do, as long as it is nowhere negative.
const auto one_sided = [](auto phi) { return 1e-3 * (0.55 - 0.45 * clamp(phi, -1.0, 1.0)); };

constexpr double thickness = 0.05, k = std::numbers::pi;

// How fast a ripple of wave number k dies away in the pure fluid φ = `well`.
double decay_rate(const Problem& problem, double well) {
  State<2> state(box_mesh(Box<2>{.max = {1, 0.125}, .cells = {32, 4}}));
  state.phase = interpolate(state.phase.space(), [&](Point<2> x) { return well + 1e-3 * cos(k * x[0]); });
  const auto ripple = [&](auto at, auto phi) { return (phi - well) * cos(k * at.x[0]); };
  const auto height = [&] { return integrate(state.mesh(), over_cells(ripple, state.phase)); };

  const double first = height();
  Coupled<2> scheme(problem);
  while (state.step < 20) scheme.advance(state, 0.01);
  return log(first / height()) / state.time;
}

int main() try {
  const Problem problem{.fluids = {.inner = {.density = 1, .viscosity = 1},
                                   .outer = {.density = 1, .viscosity = 1},
                                   .surface_tension = 1},
                        .interface = {.thickness = thickness, .mobility = one_sided},
                        .boundaries = {{"xmin", NoSlip{}}, {"xmax", NoSlip{}}, {"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};

  // Linearised at a well, where W″ = 2, the rate is b c_W σ₁₂ k² (2/ε + εk²).
  const double per_mobility =
      problem.interface.potential.tension_factor() * k * k * (2 / thickness + thickness * k * k);
  const double outer = decay_rate(problem, -1) / per_mobility, inner = decay_rate(problem, 1) / per_mobility;
  fmt::print("The ripples show a mobility of {:.3e} in the outer fluid, and {:.3e} in the inner one\n", outer, inner);
  return abs(outer / 1e-3 - 1) < 0.02 && abs(inner / 1e-4 - 1) < 0.02 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
