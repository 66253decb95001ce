// One more equation beside the flow: a falling drop carries a dissolved species along. Its concentration follows
//
//     ∂ₜc + div(cv) = div D(∇c − κc∇φ),
//
// whose flux vanishes where c ∝ exp(κφ). That is Henry's law: the drop holds exp(2κ) times as much as the fluid
// outside.
#include <meniscus/meniscus.hpp>

using namespace meniscus;
using Concentration = ScalarField<2, 1>;

constexpr double diffusivity = 2e-3, affinity = 1;  // D and κ

// A step of implicit Euler in the new flow. With w = 1 only the first term is left, so ∫c is kept to round-off.
Concentration carry(const Concentration& old, const State<2>& flow, double tau) {
  const auto transport = [tau](auto c, auto w, auto, auto v, auto phi) {
    return c / tau * w + dot(diffusivity * (grad(c) - affinity * c * grad(phi)) - c * v, grad(w));
  };
  const auto memory = [tau](auto w, auto, auto c0) { return c0 / tau * w; };
  const auto matrix = assemble_matrix(old.space(), over_cells(transport, flow.velocity, flow.phase));
  return {old.space(), solve(matrix, assemble_vector(old.space(), over_cells(memory, old)))};
}

Concentration equilibrium(const State<2>& flow) {
  return {flow.phase.space(), (affinity * flow.phase.values).array().exp()};
}

double amount(const Concentration& concentration) {
  return integrate(concentration.mesh(), over_cells([](auto, auto c) { return c; }, concentration));
}

int main() try {
  const Problem problem{
      .fluids = {.inner = {.density = 1000, .viscosity = 10},
                 .outer = {.density = 500, .viscosity = 5},
                 .surface_tension = 10,
                 .gravity = {0, -1}},
      .interface = {.thickness = 0.03, .mobility = 1e-5},
      .boundaries = {{"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}, {"ymin", NoSlip{}}, {"ymax", NoSlip{}}}};
  const auto mesh = box_mesh(Box<2>{.max = {0.5, 1.5}, .cells = {20, 60}});
  auto state = initial_state(problem, mesh, {.drops = {{.center = {0, 1}, .radius = 0.25}}});
  const Concentration first = equilibrium(state);

  Bdf2<2> scheme(problem);
  Concentration concentration = first;
  constexpr double tau = 0.01;
  while (state.step < 150) {
    scheme.advance(state, tau);
    concentration = carry(concentration, state, tau);
  }
  VtuFile(mesh).add("phase", state.phase).add("concentration", concentration).write("dissolved_species.vtu");

  // As far as the flow alone moves φ, c = exp(κφ) is an exact solution: the species must keep up with the drop.
  const Vector expected = equilibrium(state).values;
  const double lag = (concentration.values - expected).norm() / (first.values - expected).norm();
  const double drift = amount(concentration) / amount(first) - 1;
  fmt::print("The drop has fallen by {:.3f}\n", 1 - measure(state).drop_centroid[1]);
  fmt::print("c is off by {:.1f}% of its change, and ∫c has drifted by {:.1g}\n", 100 * lag, drift);
  return lag < 0.1 && abs(drift) < 1e-12 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
