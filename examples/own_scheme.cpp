// A scheme of one's own, composed from the public terms and checked against the energy inequality.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// The coupled scheme with the secant (W₊(φ) − W₊(φ₀))/(φ − φ₀) in place of W₊′(φ). Tested with φ − φ₀, the secant gives
// the change of W₊ exactly. So the inequality still holds, and the convex part no longer dissipates anything.
class SecantScheme {
 public:
  explicit SecantScheme(const Problem& problem) : solver_(problem) {}

  Ledger advance(State<2>& state, double tau) {
    return solver_.advance(state, tau, [&](Step<2>& step) {
      const Terms<2>& terms = step.terms();

      // σε(∇φ, ∇χ) + (σ/ε (W₊[φ₀, φ] + W₋′(φ₀)) − μ, χ) + ⟨γ₊′(φ) + γ₋′(φ₀), χ⟩
      const auto bulk = [&](auto u, auto test, auto, auto phi0) {
        const auto [v, p, phi, mu] = u;
        const auto [w, q, psi, chi] = test;
        const auto slope = terms.potential.convex().secant(phi0, phi) + terms.potential.concave().slope(phi0);
        return terms.chemical_potential(grad(phi), slope, mu, chi);
      };
      const auto walls = [&](auto u, auto test, auto at, auto phi0) {
        const auto [v, p, phi, mu] = u;
        const auto [w, q, psi, chi] = test;
        return terms.split_wall_slope(at, phi, phi0) * chi;
      };
      const auto potential = over_cells(bulk, state.phase).with_degree(Terms<2>::potential_degree) +
                             over_boundary(terms.boundaries(), walls, state.phase);

      step.solve_coupled(momentum_form(terms, state, tau) + transport_form<Carrier::unknown>(terms, state, tau) +
                         potential);
      return step.power(state.phase, step.phase_rate());
    });
  }

 private:
  StepSolver<2> solver_;
};
static_assert(Scheme<SecantScheme, 2>);

int main() try {
  const Verdict verdict = check_energy_stability<SecantScheme>();
  fmt::print("{}\n", verdict.explanation());
  return verdict ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
