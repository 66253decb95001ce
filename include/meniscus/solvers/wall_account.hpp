/// @file
/// What walls with hysteresis or with changing angles add to the ledger of a step.
#pragma once

#include <meniscus/measure/energy.hpp>

namespace meniscus::detail {

/// Makes the wall energies of the ledger those of its two times, and books their change at a fixed φ as work. `terms`
/// have the angles that the scheme took. With `exactly`, the work is what closes that scheme's balance. Otherwise it
/// follows the trapezoidal rule.
template <int Dim, ModelKind Model>
void book_changing_angles(const Problem& problem, const Terms<Dim, Model>& terms, const Level<Dim>& old,
                          const Level<Dim>& level, bool exactly, Ledger& ledger) {
  // Two steps agree on the time between them only to round-off, and must see the same side of a jump there.
  const auto at = [&](double time) { return Terms<Dim, Model>(problem, old.mesh(), time + 1e-13 * std::abs(time)); };
  const Terms<Dim, Model> first = at(old.time), last = at(level.time);
  const auto from = phase_of<Model>(old), to = phase_of<Model>(level);
  const auto change = [&](const Terms<Dim, Model>& then) { return wall_energy(then, to) - wall_energy(then, from); };
  ledger.before.wall = wall_energy(first, from);
  ledger.after.wall = wall_energy(last, to);
  const double by_motion = exactly ? change(terms) : (change(first) + change(last)) / 2;
  ledger.boundary_work += ledger.after.wall - ledger.before.wall - by_motion;
}

/// Returns the notes that the State must keep.
template <int Dim>
Notes book_grip(const Problem& problem, const Grip<Dim>& grip, const State<Dim>& old, const Level<Dim>& level,
                Ledger& ledger) {
  auto outcome = grip.outcome(quadratic_phase(level));
  ledger.before.wall += grip_energy(problem, old.mesh(), old.notes);
  ledger.after.wall += grip_energy(problem, old.mesh(), outcome.forces);
  ledger.physical_dissipation += outcome.dissipation;
  ledger.boundary_work += outcome.work;
  return std::move(outcome.forces);
}

}  // namespace meniscus::detail
