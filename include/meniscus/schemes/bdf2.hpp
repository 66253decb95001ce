/// @file
/// The decoupled scheme of second order.
#pragma once

#include <meniscus/schemes/graded_start.hpp>
#include <meniscus/schemes/scheme.hpp>

namespace meniscus {
namespace detail {

/// df = factor · f + (first · f₀ + second · f₋₁). With no past level it is the backward difference of first order.
template <int Dim>
struct BackwardDifference {
  const Level<Dim>& old;
  const Level<Dim>& older;
  double ratio, factor, first, second;
  ScalarField<Dim, 1> phase_past;  // the part of dφ that is known
  VectorField<Dim, 2> carrier;     // v*, the velocity extrapolated to the new time

  BackwardDifference(const State<Dim>& state, double tau)
      : old(state),
        older(state.past.empty() ? old : state.past[0]),
        ratio(state.past.empty() ? 0 : tau / (old.time - older.time)),
        factor((1 + 2 * ratio) / (1 + ratio) / tau),
        first(-(1 + ratio) / tau),
        second(-factor - first),
        phase_past(old.phase),
        carrier(old.velocity) {
    require(older.mesh() == old.mesh(), "the past of the state lies on another mesh");
    phase_past.values = first * old.phase.values + second * older.phase.values;
    carrier.values += ratio * (old.velocity.values - older.velocity.values);
  }
};

/// (dφ, ψ) + (b∇μ − φv*, ∇ψ) + σε(∇φ, ∇χ) + (σ/ε W′(φ) − μ, χ) + ⟨r(dφ + v*·∇φ) + γ′(φ), χ⟩
template <int Dim>
auto bdf2_phase_form(const Terms<Dim>& terms, const BackwardDifference<Dim>& d) {
  const auto bulk = [terms, factor = d.factor](auto u, auto test, auto, auto phi_past, auto carrier) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    return (factor * phi + phi_past) * psi + terms.transport(phi, carrier, mu, psi) +
           terms.chemical_potential(grad(phi), terms.potential.whole().slope(phi), mu, chi);
  };
  const auto boundary = [terms, factor = d.factor](auto u, auto test, auto at, auto phi_past, auto carrier) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto slope = terms.wall_energy(at, [phi = phi](const Curve& shape) { return shape.slope(phi); });
    return terms.phase_outflow(at, phi, carrier) * psi +
           (terms.relaxation(at) * (factor * phi + phi_past + dot(carrier, grad(phi))) + slope) * chi;
  };
  return over_cells(bulk, d.phase_past, d.carrier).with_degree(terms.potential_degree) +
         over_boundary(terms.boundaries(), boundary, d.phase_past, d.carrier);
}

/// ½(ρ dv + d(ρv), w) + a(ρv* + J, v, w) + (2ηDv, Dw) + (∇p, w) + (v, ∇q) + (φ∇μ − ρg, w) + ⟨lv + rB∇φ, w⟩
template <int Dim>
auto bdf2_momentum_form(const Terms<Dim>& terms, const BackwardDifference<Dim>& d) {
  const auto bulk = [terms, factor = d.factor, first = d.first, second = d.second](
                        auto u, auto test, auto, auto carrier, auto v0, auto v1, auto phi0, auto phi1) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto rho = terms.density(phi);
    const auto past = first / 2 * (rho + terms.density(phi0)) * v0 + second / 2 * (rho + terms.density(phi1)) * v1;
    return dot(factor * rho * v + past, w) + convection(terms.mass_flux(phi, carrier, mu), v, w) +
           terms.viscous_stress(phi, v, w) + incompressibility(v, p, w, q) + terms.capillarity(phi, mu, w) -
           terms.weight(phi, w);
  };
  const auto boundary = [terms, factor = d.factor](auto u, auto test, auto at, auto phi_past, auto carrier) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    return terms.wall_stress(at, phi, grad(phi), v, factor * phi + phi_past + dot(v, grad(phi)), w) +
           terms.end_pressure(at, phi, mu, v, p, w, q) + terms.end_convection(at, phi, carrier, v, carrier, w);
  };
  return over_cells(bulk, d.carrier, d.old.velocity, d.older.velocity, d.old.phase, d.older.phase) +
         over_boundary(terms.boundaries(), boundary, d.phase_past, d.carrier);
}

}  // namespace detail

/// Second-order backward differences with variable steps. It solves the phase field with an extrapolated velocity, and
/// then the flow. A step is cheap, but there is no energy theorem, and capillarity limits its length.
template <int Dim>
class Bdf2 : public detail::SchemeBase<Dim> {
 public:
  using detail::SchemeBase<Dim>::SchemeBase;

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau);
  /// Whether the energy inequality is a theorem on this problem.
  [[nodiscard]] Guarantee guarantee() const { return {false, "bdf2 has no energy theorem"}; }

 private:
  Ledger take(State<Dim>& state, double tau);
};

template <int Dim>
Ledger Bdf2<Dim>::advance(State<Dim>& state, double tau) {
  // The differences over a much shorter step, as one that lands on a given time can be, are no guide to this one.
  const double growth = state.past.empty() ? 16 : tau / (state.time - state.past[0].time);
  if (!detail::is_below(4, growth)) return take(state, tau);
  return detail::with_graded_start(state, tau, std::min(growth, 1e9),
                                   [this](State<Dim>& from, double length) { return take(from, length); });
}

template <int Dim>
Ledger Bdf2<Dim>::take(State<Dim>& state, double tau) {
  const detail::BackwardDifference<Dim> d(state, tau);
  Power now;
  const auto equations = [&](Step<Dim>& step) {
    step.solve_phase(detail::bdf2_phase_form(step.terms(), d));
    step.solve_flow(detail::built_in(detail::bdf2_momentum_form(step.terms(), d)));
    const auto phase = step.phase();
    now = step.power(phase, {phase.space(), d.factor * phase.values + d.phase_past.values});
    // The ledger takes the mean of the rates at both ends of the step.
    const auto found = state.notes.find("power");
    if (found == state.notes.end() || found->second.size() != 4 || found->second[3] != state.step) return now;
    const std::vector<double>& then = found->second;
    return Power{(now.dissipation + then[0]) / 2, (now.gravity + then[1]) / 2, (now.boundary + then[2]) / 2};
  };
  const Ledger ledger = this->solver().advance(
      state, tau, equations, {.inertia = d.factor * tau, .coefficients = Moment::end, .energy_stable = false});
  state.notes["power"] = {now.dissipation, now.gravity, now.boundary, static_cast<double>(state.step)};
  return ledger;
}

}  // namespace meniscus
