/// @file
/// The energy-stable scheme of second order.
#pragma once

#include <meniscus/schemes/scheme.hpp>
#include <meniscus/solvers/graded_start.hpp>
#include <meniscus/solvers/projection.hpp>
#include <meniscus/solvers/ringing.hpp>
#include <meniscus/solvers/solenoidal.hpp>

namespace meniscus {
namespace detail {

/// With a bar for functions of φ̄ = (φ + φ₀)/2, the secant f[φ₀, φ], and B = (φ − φ₀)/τ + u·∇φ̄:
///
///     2/τ (ρ̄u − √(ρ̄ρ₀) v₀, w) + a(ρ̄u + J̄, u, w) + (2η̄Du, Dw) + (∇p, w) + (u, ∇q) + (φ̄∇μ − ρ̄g, w) + ⟨l̄u + rB∇φ̄, w⟩
///     (φ − φ₀, ψ)/τ + (b̄∇μ − φ̄u, ∇ψ)
///     σε(∇φ̄, ∇χ) + (σ/ε W[φ₀, φ] − μ, χ) + ⟨rB + γ[φ₀, φ], χ⟩
template <int Dim>
auto midpoint_form(const Terms<Dim>& terms, const State<Dim>& old, double tau) {
  const auto bulk = [terms, rate = 1 / tau](auto unknowns, auto test, auto, auto v0, auto phi0) {
    const auto [u, p, phi, mu] = unknowns;
    const auto [w, q, psi, chi] = test;
    const auto mean = 0.5 * (phi + phi0), rho = terms.density(mean);
    return dot(2 * rate * rho * u - 2 * rate * sqrt(rho * terms.density(phi0)) * v0, w) +
           convection(terms.mass_flux(mean, u, mu), u, w) + terms.viscous_stress(mean, u, w) +
           incompressibility(u, p, w, q) + terms.capillarity(mean, mu, w) - terms.weight(mean, w) +
           rate * (phi - phi0) * psi + terms.transport(mean, u, mu, psi);
  };
  const auto potential = [terms](auto unknowns, auto test, auto, auto phi0) {
    const auto [u, p, phi, mu] = unknowns;
    const auto [w, q, psi, chi] = test;
    return terms.chemical_potential(0.5 * (grad(phi) + grad(phi0)), terms.potential.whole().secant(phi0, phi), mu, chi);
  };
  const auto boundary = [terms, tau](auto unknowns, auto test, auto at, auto expected, auto phi0) {
    const auto [u, p, phi, mu] = unknowns;
    const auto [w, q, psi, chi] = test;
    const auto mean = 0.5 * (phi + phi0);
    const auto gradient = 0.5 * (grad(phi) + grad(phi0));
    const auto rate = (phi - phi0) / tau + dot(u, gradient);
    const auto secant = terms.wall_energy(at, [&, phi = phi](const Curve& shape) { return shape.secant(phi0, phi); });
    return terms.wall_stress(at, mean, gradient, u, rate, w) + terms.end_pressure(at, mean, mu, u, p, w, q) +
           terms.end_convection(at, mean, u, u, expected, w) + terms.phase_outflow(at, mean, u) * psi +
           (terms.relaxation(at) * rate + secant) * chi;
  };
  const Series past(old, values_of<&Level<Dim>::velocity>, true);
  const VectorField<Dim, 2> expected(old.velocity.space(), past.extrapolate(old.time + tau / 2, 1));
  return over_cells(bulk, old.velocity, old.phase) +
         over_cells(potential, old.phase).with_degree(terms.potential_degree) +
         over_boundary(terms.boundaries(), boundary, expected, old.phase);
}

/// Only u is free of divergence. A part of v that is not flips its sign for ever, so where drops pass through the
/// domain they would leave it behind. Returns the work that the boundary data do in removing it.
template <int Dim>
double shed_divergence(Workspace<Dim>& work, const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double time,
                       VectorField<Dim, 2>& velocity) {
  Level<Dim> level(phase.mesh());
  level.time = time, level.phase = phase, level.velocity = velocity;
  project_solenoidal(work, level, 1e-2);
  std::swap(level.velocity, velocity);
  const auto gain = [&](auto, auto phi, auto v, auto before) { return terms.density(phi) * dot(v - before, v); };
  return integrate(phase.mesh(), over_cells(gain, phase, velocity, level.velocity));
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
  [[nodiscard]] Guarantee guarantee() const { return detail::closed_guarantee(this->problem()); }

 private:
  Ledger take(State<Dim>& state, double tau);
};

template <int Dim>
Ledger Midpoint<Dim>::advance(State<Dim>& state, double tau) {
  if (!state.past.empty()) return take(state, tau);
  // Whatever viscosity has not damped after the first step rings for ever, so that step starts on the scale of a cell.
  const auto& [inner, outer, tension, gravity] = this->problem().fluids;
  const double diffusivity = std::max(inner.viscosity / inner.density, outer.viscosity / outer.density);
  const double area = this->solver().workspace(state.mesh()).operators.least_area();
  const double ratio = std::clamp(10.3 * tau * diffusivity / area, 16.0, 1e7);
  return detail::with_graded_start(state, tau, ratio,
                                   [this](State<Dim>& from, double length) { return take(from, length); });
}

template <int Dim>
Ledger Midpoint<Dim>::take(State<Dim>& state, double tau) {
  const auto equations = [&](Step<Dim>& step) {
    const Terms<Dim>& terms = step.terms();
    step.solve_gradually(
        [&](double length) { step.solve_coupled(detail::built_in(detail::midpoint_form(terms, state, length))); });
    const auto middle = step.velocity();
    const auto phase = step.phase();
    Power power = step.power({phase.space(), (phase.values + state.phase.values) / 2}, step.phase_rate());

    // The new v is the field for which √ρ v is nearest to 2√ρ̄ u − √ρ₀ v₀. That can only lower the energy.
    const auto momentum = [&](auto w, auto, auto u, auto v0, auto phi, auto phi0) {
      const auto rho = terms.density(phi);
      return dot(2 * sqrt(rho * terms.density((phi + phi0) / 2)) * u - sqrt(rho * terms.density(phi0)) * v0, w);
    };
    const Vector load =
        assemble_vector(middle.space(), over_cells(momentum, middle, state.velocity, phase, state.phase));
    VectorField<Dim, 2> velocity(middle.space(), 2 * middle.values - state.velocity.values);
    power.boundary += detail::project_momentum(step.workspace(), terms, phase, state.time + tau, load,
                                               state.velocity.values, 1e-7, velocity) /
                      tau;
    if (detail::has_through_flow(step.workspace().problem) && state.step % 8 == 7) {
      power.boundary += detail::shed_divergence(step.workspace(), terms, phase, state.time + tau, velocity) / tau;
    }
    step.end_with(std::move(velocity));
    return power;
  };
  Ledger ledger = this->solver().advance(state, tau, equations,
                                         {.inertia = 2, .coefficients = Moment::middle, .keeps_pure_fluid = true});
  if (detail::damp_ringing(this->solver().workspace(state.mesh()), state))
    ledger.after = energy(this->problem(), state);
  return ledger;
}

}  // namespace meniscus
