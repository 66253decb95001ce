/// @file
/// The energy-stable scheme of second order.
#pragma once

#include <meniscus/model/trusted.hpp>
#include <meniscus/schemes/scheme.hpp>
#include <meniscus/solvers/graded_start.hpp>

namespace meniscus {
namespace detail {

/// With a bar for functions of φ̄ = (φ + φ₀)/2, the secant f[φ₀, φ], the content c, and B = (φ − φ₀)/τ + u·∇φ̄:
///
///     2/τ (ρ̄u − √(ρ̄ρ₀) v₀, w) + a(ρ̄u + J̄, u, w) + (2η̄Du, Dw) + (∇p, w) + (u, ∇q) + (c̄∇μ − ρ̄g, w) + ⟨l̄u + rB∇φ̄, w⟩
///     (c − c₀, ψ)/τ + (M∇μ − c̄u, ∇ψ)
///     σε(∇φ̄, ∇χ) + (σ/ε W[φ₀, φ] − c[φ₀, φ] μ, χ) + ⟨rB + γ[φ₀, φ], χ⟩
///
/// A wall's law takes the profile of `drag_phase`, a guess of φ̄, which leaves it monotone in φ.
template <int Dim, ModelKind Model>
auto midpoint_form(const Terms<Dim, Model>& terms, const State<Dim>& old, double tau,
                   const PhaseField<Dim, Model>& drag_phase) {
  const auto bulk = [terms, rate = 1 / tau](auto unknowns, auto test, auto at, auto v0, auto phi0) {
    const auto [u, p, phi, mu] = unknowns;
    const auto [w, q, psi, chi] = test;
    const auto mean = 0.5 * (phi + phi0), rho = terms.density(mean);
    return dot(2 * rate * rho * u - 2 * rate * sqrt(rho * terms.density(phi0)) * v0, w) +
           convection(terms.mass_flux(at, mean, u, mu), u, w) + terms.viscous_stress(at, mean, u, w) +
           incompressibility(u, p, w, q) + terms.capillarity(mean, mu, w) - terms.weight(mean, w) +
           terms.transport(at, mean, u, mu, psi);
  };
  const auto potential = [terms, rate = 1 / tau](auto unknowns, auto test, auto, auto phi0) {
    const auto [u, p, phi, mu] = unknowns;
    const auto [w, q, psi, chi] = test;
    return rate * (terms.content(phi) - terms.content(phi0)) * psi +
           terms.chemical_potential(0.5 * (grad(phi) + grad(phi0)), terms.potential.whole().secant(phi0, phi),
                                    terms.content_secant(phi0, phi) * mu, chi);
  };
  const auto boundary = [terms, tau](auto unknowns, auto test, auto at, auto expected, auto phi0, auto profile) {
    const auto [u, p, phi, mu] = unknowns;
    const auto [w, q, psi, chi] = test;
    const auto mean = 0.5 * (phi + phi0);
    const auto gradient = 0.5 * (grad(phi) + grad(phi0));
    const auto change = (phi - phi0) / tau;
    const auto rate = change + dot(u, gradient);
    const auto secant = [&, phi = phi](const Curve& shape) { return shape.secant(phi0, phi); };
    return terms.wall_stress(at, mean, gradient, u, rate, w) + terms.end_pressure(at, mean, mu, u, p, w, q) +
           terms.end_convection(at, mean, u, u, expected, w) + terms.phase_outflow(at, mean, u) * psi +
           (terms.wall_law(at, mean, gradient, rate) + terms.wall_drag(at, profile, grad(profile), change) +
            terms.wall_energy(at, secant) + terms.wall_hold(at, phi, secant)) *
               chi;
  };
  const auto old_phase = phase_of<Model>(old);
  return trusted(
      over_cells(bulk, old.velocity, old_phase) + over_cells(potential, old_phase).with_degree(terms.potential_degree) +
      over_boundary(terms.boundaries(), boundary, smoothed_velocity(old, old.time + tau / 2), old_phase, drag_phase));
}

}  // namespace detail

/// Second order, and the energy inequality holds for any step, any wall and any potential, with no split. It solves for
/// the new φ together with u, p and μ in the middle of the step, and extrapolates these to its end.
template <int Dim>
class Midpoint : public SchemeBase<Dim> {
 public:
  using SchemeBase<Dim>::SchemeBase;

  static constexpr SchemeTraits traits{.order = 2, .undamped = true};  ///< For step control.

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau);
  /// Whether the energy inequality is a theorem on this problem.
  [[nodiscard]] Guarantee guarantee() const { return closed_guarantee(this->problem()); }

 private:
  template <ModelKind Model>
  Ledger take(State<Dim>& state, double tau);
};

template <int Dim>
Ledger Midpoint<Dim>::advance(State<Dim>& state, double tau) {
  const auto take_one = [this](State<Dim>& from, double length) {
    return this->problem().interface.precise ? take<ModelKind::precise>(from, length)
                                             : take<ModelKind::classic>(from, length);
  };
  if (!state.past.empty()) return take_one(state, tau);
  // Whatever viscosity has not damped after the first step rings for ever, so that step starts on the scale of a cell.
  const double ratio = std::min(1e7, std::max(16.0, tau / this->solver().viscous_time(state.mesh())));
  return with_graded_start(state, tau, ratio, take_one);
}

template <int Dim>
template <ModelKind Model>
Ledger Midpoint<Dim>::take(State<Dim>& state, double tau) {
  const auto equations = [&](Step<Dim, Model>& step) {
    const auto& terms = step.terms();
    const auto mean_phase = [&] {
      return Field(step.old_phase().space(), Vector((step.phase().values + step.old_phase().values) / 2));
    };
    const auto guess = mean_phase();
    step.solve_gradually(
        [&](double length) { step.solve_coupled(detail::midpoint_form(terms, state, length, guess)); });
    const auto middle = step.velocity();
    const auto phase = step.phase();
    Power power = step.power(mean_phase(), step.phase_rate(), guess);

    // The new v is the field for which √ρ v is nearest to 2√ρ̄ u − √ρ₀ v₀. That can only lower the energy.
    const auto momentum = [&](auto w, auto, auto u, auto v0, auto phi, auto phi0) {
      const auto rho = terms.density(phi);
      return dot(2 * sqrt(rho * terms.density((phi + phi0) / 2)) * u - sqrt(rho * terms.density(phi0)) * v0, w);
    };
    const Vector load =
        assemble_vector(middle.space(), over_cells(momentum, middle, state.velocity, phase, step.old_phase()));
    power.boundary += step.end_with_momentum(load, {middle.space(), 2 * middle.values - state.velocity.values}) / tau;
    return power;
  };
  Ledger ledger = this->solver().template advance_model<Model>(
      state, tau, equations,
      {.inertia = 2, .coefficients = Moment::middle, .keeps_pure_fluid = true, .real_walls = true});
  if (this->solver().template damp_ringing<Model>(state)) ledger.after = energy(this->problem(), state);
  return ledger;
}

}  // namespace meniscus
