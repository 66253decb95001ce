/// @file
/// The equations of Bonart, Kahle and Repke's three schemes, as forms for a Step. A subscript 0 marks the old level.
#pragma once

#include <meniscus/model/state.hpp>
#include <meniscus/model/terms.hpp>
#include <meniscus/model/trusted.hpp>

namespace meniscus {

/// ((ρ + ρ₀)/2 v − ρ₀v₀, w)/τ + a(ρ₀v₀ + J₀, v, w) + (2η₀Dv, Dw) + (∇p, w) + (v, ∇q) + (φ₀∇μ − ρ₀g, w)
/// + ⟨l₀v + rB∇φ₀, w⟩, with B = (φ − φ₀)/τ + v·∇φ₀.
template <int Dim>
auto momentum_form(const Terms<Dim>& terms, const Level<Dim>& old, double tau) {
  const auto bulk = [terms, rate = 1 / tau](auto u, auto test, auto, auto v0, auto phi0, auto mu0) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto rho0 = terms.density(phi0);
    return dot(rate / 2 * (terms.density(phi) + rho0) * v - rate * rho0 * v0, w) +
           convection(terms.mass_flux(phi0, v0, mu0), v, w) + terms.viscous_stress(phi0, v, w) +
           incompressibility(v, p, w, q) + terms.capillarity(phi0, mu, w) - terms.weight(phi0, w);
  };
  const auto boundary = [terms, tau](auto u, auto test, auto at, auto v0, auto phi0) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    return terms.wall_stress(at, phi0, grad(phi0), v, (phi - phi0) / tau + dot(v, grad(phi0)), w) +
           terms.end_pressure(at, phi0, mu, v, p, w, q) + terms.end_convection(at, phi0, v0, v, v0, w);
  };
  return trusted(over_cells(bulk, old.velocity, old.phase, old.chemical_potential) +
                 over_boundary(terms.boundaries(), boundary, old.velocity, old.phase));
}

/// Which velocity carries φ.
enum class Carrier {
  unknown,  ///< v, so that the equations must be solved together.
  old       ///< v₀ − τφ₀∇μ/ρ₀, and v₀ on the boundary, so that the phase field can be solved first.
};

/// (φ − φ₀, ψ)/τ + (b₀∇μ − φ₀v, ∇ψ) + ⟨rB, χ⟩, with the Carrier for v: all that moves φ. It has the drag and the hold
/// of real walls too.
template <Carrier Kind, int Dim>
auto transport_form(const Terms<Dim>& terms, const Level<Dim>& old, double tau) {
  const auto bulk = [terms, rate = 1 / tau](auto u, auto test, auto, [[maybe_unused]] auto v0, auto phi0) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto change = rate * (phi - phi0) * psi;
    if constexpr (Kind == Carrier::unknown) {
      return change + terms.transport(phi0, v, mu, psi);
    } else {
      return change + terms.transport(phi0, v0 - phi0 / (rate * terms.density(phi0)) * grad(mu), mu, psi);
    }
  };
  const auto boundary = [terms, tau](auto u, auto test, auto at, auto v0, auto phi0) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto carrier = get<(Kind == Carrier::unknown ? 0 : 1)>(detail::tuple_of(v, v0));
    const auto change = (phi - phi0) / tau;
    const auto hold = terms.wall_hold(at, phi, [&, phi = phi](const Curve& shape) { return shape.secant(phi0, phi); });
    return terms.phase_outflow(at, phi0, carrier) * psi +
           (terms.wall_law(at, phi0, grad(phi0), change + dot(carrier, grad(phi0))) +
            terms.wall_drag(at, phi0, grad(phi0), change) + hold) *
               chi;
  };
  return over_cells(bulk, old.velocity, old.phase) +
         over_boundary(terms.boundaries(), boundary, old.velocity, old.phase);
}

/// σε(∇φ, ∇χ) + (σ/ε · slope(φ, φ₀) − μ, χ) + ⟨wall_slope(at, φ, φ₀), χ⟩, where the two generic lambdas give what the
/// scheme takes for W′ and for γ′.
template <int Dim, class Slope, class WallSlope>
auto potential_form(const Terms<Dim>& terms, const Level<Dim>& old, Slope slope, WallSlope wall_slope) {
  const auto bulk = [terms, slope](auto u, auto test, auto, auto phi0) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    return terms.chemical_potential(grad(phi), slope(phi, phi0), mu, chi);
  };
  const auto boundary = [wall_slope](auto u, auto test, auto at, auto phi0) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    return wall_slope(at, phi, phi0) * chi;
  };
  return over_cells(bulk, old.phase).with_degree(terms.potential_degree) +
         over_boundary(terms.boundaries(), boundary, old.phase);
}

/// potential_form() with W₊′(φ) + W₋′(φ₀) and γ₊′(φ) + γ₋′(φ₀).
template <int Dim>
auto split_potential_form(const Terms<Dim>& terms, const Level<Dim>& old) {
  const auto slope = [convex = terms.potential.convex(), concave = terms.potential.concave()](auto phi, auto phi0) {
    return convex.slope(phi) + concave.slope(phi0);
  };
  return potential_form(terms, old, slope,
                        [terms](auto at, auto phi, auto phi0) { return terms.split_wall_slope(at, phi, phi0); });
}

}  // namespace meniscus
