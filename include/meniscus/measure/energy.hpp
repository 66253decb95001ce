/// @file
/// The entries of the ledger, each from its definition.
#pragma once

#include <meniscus/fem/integrate.hpp>
#include <meniscus/measure/ledger.hpp>
#include <meniscus/model/state.hpp>
#include <meniscus/model/terms.hpp>

namespace meniscus {

/// The energy of the fields.
template <int Dim>
Energy energy(const Terms<Dim>& terms, const Level<Dim>& level) {
  const auto kinetic = [&](auto, auto phi, auto v) { return terms.density(phi) / 2 * dot(v, v); };
  const auto interface = [&](auto, auto phi) { return terms.interface_energy(phi); };
  const auto wall = [&](auto at, auto phi) {
    return terms.wall_energy(at, [&](const Curve& shape) { return shape(phi); });
  };
  return {integrate(level.mesh(), over_cells(kinetic, level.phase, level.velocity)),
          integrate(level.mesh(), over_cells(interface, level.phase).with_degree(terms.potential_degree)),
          integrate(level.mesh(), over_boundary(terms.boundaries(), wall, level.phase))};
}

/// The energy of the fields.
template <int Dim>
Energy energy(const Problem& problem, const Level<Dim>& level) {
  validate(problem, level.mesh());
  return energy(Terms<Dim>(problem, level.mesh(), level.time), level);
}

/// The entries of the Ledger per unit of time.
struct Power {
  double dissipation = 0;  ///< ∫ 2η|Dv|² + b|∇μ|², and ∫ l|v − v_wall|² + rB² over the walls.
  double gravity = 0;      ///< ∫ ρ g·v
  double boundary = 0;     ///< What moving walls, the pressure at open ends and the flow itself bring in.
};

/// The power of a flow, where ρ, η, b and l are taken at `phase`, and B = phase_rate + v·∇phase. It leaves out the
/// reaction where the velocity is given, which only the scheme's own equations know.
template <int Dim>
Power power(const Terms<Dim>& terms, const VectorField<Dim, 2>& velocity, const ScalarField<Dim, 1>& chemical_potential,
            const ScalarField<Dim, 1>& phase, const ScalarField<Dim, 1>& phase_rate) {
  const auto bulk = [&](auto, auto v, auto mu, auto phi) {
    return Vec<Pack, 3>{terms.viscous_stress(phi, v, v) + terms.mobility(phi) * dot(grad(mu), grad(mu)),
                        terms.weight(phi, v), 0.0};
  };
  const auto boundary = [&](auto at, auto v, auto mu, auto phi, auto phi_rate) {
    const auto slip = v - terms.wall_velocity(at), friction = terms.friction(at, phi, slip);
    const Pack rate = phi_rate + dot(v, grad(phi)), out = terms.permeable(at) * dot(v, at.normal);
    // A uniform pressure does no work, but that of the atmosphere would magnify the solver's error in the net flux.
    const Pack head = terms.outer_pressure(at) - terms.ambient_pressure();
    const Pack carried =
        head * out + terms.end_convection(at, phi, v, v, v, v) + mu * (terms.phase_outflow(at, phi, v) - phi * out);
    return Vec<Pack, 3>{dot(friction, slip) + terms.relaxation(at) * rate * rate, 0.0,
                        -dot(friction, terms.wall_velocity(at)) - carried};
  };
  const auto total = integrate(
      phase.mesh(), over_cells(bulk, velocity, chemical_potential, phase) +
                        over_boundary(terms.boundaries(), boundary, velocity, chemical_potential, phase, phase_rate));
  return {total[0], total[1], total[2]};
}

}  // namespace meniscus
