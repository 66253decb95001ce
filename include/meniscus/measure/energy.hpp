/// @file
/// The entries of the ledger, each from its definition.
#pragma once

#include <meniscus/fem/integrate.hpp>
#include <meniscus/measure/ledger.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/terms.hpp>

namespace meniscus {
namespace detail {

template <int Dim, ModelKind Model>
double wall_energy(const Terms<Dim, Model>& terms, const PhaseField<Dim, Model>& phase) {
  const auto wall = [&](auto at, auto phi) {
    return terms.wall_energy(at, [&](const Curve& shape) { return shape(phi); });
  };
  return integrate(phase.mesh(), over_boundary(terms.boundaries(), wall, phase));
}

}  // namespace detail

/// The energy of the flow and the interface, without what terms and companions hold.
template <int Dim, ModelKind Model>
Energy energy(const Terms<Dim, Model>& terms, const Level<Dim>& level) {
  const auto phase = phase_of<Model>(level);
  const auto kinetic = [&](auto, auto phi, auto v) { return terms.density(phi) / 2 * dot(v, v); };
  const auto interface = [&](auto, auto phi) { return terms.interface_energy(phi); };
  return {integrate(level.mesh(), over_cells(kinetic, phase, level.velocity)),
          integrate(level.mesh(), over_cells(interface, phase).with_degree(terms.potential_degree)),
          detail::wall_energy(terms, phase)};
}

namespace detail {

template <int Dim>
double stored_energy(const Problem& problem, const Level<Dim>& level) {
  double sum = 0;
  for (const Term& term : problem.terms) sum += term.plugin<Dim>()->energy(problem, level);
  return sum;
}

}  // namespace detail

/// The energy of the fields.
template <int Dim>
Energy energy(const Problem& problem, const Level<Dim>& level) {
  validate(problem, level.mesh());
  Energy result = problem.interface.precise
                      ? energy(Terms<Dim, ModelKind::precise>(problem, level.mesh(), level.time), level)
                      : energy(Terms<Dim>(problem, level.mesh(), level.time), level);
  result.stored = detail::stored_energy(problem, level);
  return result;
}

/// The same, with the little that a wall with hysteresis stores while it holds a line. Ledgers have this one.
template <int Dim>
Energy energy(const Problem& problem, const State<Dim>& state) {
  Energy result = energy(problem, static_cast<const Level<Dim>&>(state));
  result.wall += detail::grip_energy(problem, state.mesh(), state.notes);
  return result;
}

/// The power of a flow, where ρ, η, b and l are taken at `phase`, and B = phase_rate + v·∇phase. It leaves out the
/// reaction where the velocity is given, which only the scheme's own equations know, and hysteresis, which the Step
/// books itself. `drag_phase` is the φ of Terms::wall_drag().
template <int Dim, ModelKind Model>
Power power(const Terms<Dim, Model>& terms, const VectorField<Dim, 2>& velocity,
            const ScalarField<Dim, 1>& chemical_potential, const PhaseField<Dim, Model>& phase,
            const PhaseField<Dim, Model>& phase_rate, const PhaseField<Dim, Model>& drag_phase) {
  const auto bulk = [&](auto at, auto v, auto mu, auto phi) {
    return Vec<Pack, 3>{terms.viscous_stress(at, phi, v, v) + dot(terms.diffusion(at, phi, mu), grad(mu)),
                        terms.weight(phi, v), 0.0};
  };
  const auto boundary = [&](auto at, auto v, auto mu, auto phi, auto phi_rate, auto profile) {
    const auto slip = v - terms.wall_velocity(at), friction = terms.friction(at, phi, slip);
    const Pack rate = phi_rate + dot(v, grad(phi)), out = terms.permeable(at) * dot(v, at.normal);
    // A uniform pressure does no work, but that of the atmosphere would magnify the solver's error in the net flux.
    const Pack head = terms.outer_pressure(at) - terms.ambient_pressure();
    const Pack carried = head * out + terms.end_convection(at, phi, v, v, v, v) +
                         mu * (terms.phase_outflow(at, phi, v) - terms.carried(phi) * out);
    const Pack drag = terms.wall_drag(at, profile, grad(profile), phi_rate),
               passing = terms.wall_advection(at, grad(profile));
    return Vec<Pack, 3>{
        dot(friction, slip) + terms.wall_law(at, phi, grad(phi), rate) * rate + drag * (phi_rate + passing), 0.0,
        drag * passing - dot(friction, terms.wall_velocity(at)) - carried};
  };
  const auto total = integrate(phase.mesh(), over_cells(bulk, velocity, chemical_potential, phase) +
                                                 over_boundary(terms.boundaries(), boundary, velocity,
                                                               chemical_potential, phase, phase_rate, drag_phase));
  return {total[0], total[1], total[2]};
}

/// The same, with one φ for all.
template <int Dim, ModelKind Model>
Power power(const Terms<Dim, Model>& terms, const VectorField<Dim, 2>& velocity,
            const ScalarField<Dim, 1>& chemical_potential, const PhaseField<Dim, Model>& phase,
            const PhaseField<Dim, Model>& phase_rate) {
  return power(terms, velocity, chemical_potential, phase, phase_rate, phase);
}

}  // namespace meniscus
