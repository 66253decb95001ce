/// @file
/// The shape at rest, without the motion that leads there.
#pragma once

#include <meniscus/advice/case_length.hpp>
#include <meniscus/control/settling.hpp>
#include <meniscus/control/simulation.hpp>

namespace meniscus {

/// How settle() works.
struct SettleOptions {
  std::optional<Adaptation> adaptation{};  ///< Makes the mesh follow the interface.
  double time = 0;                         ///< At which it takes angles, pressures and gravity that depend on the time.
};

/// The equilibrium that the fluids reach if they creep from the initial shape, so a contact line stops at its advancing
/// or its receding angle. The result is at rest at `options.time`, and a run can start from it.
///
/// Throws NoEquilibrium if a drop slides away, drips or runs out, and InputError if a boundary has a velocity. In the
/// classic model a part of a drop dissolves on the way, so prefer the precise one.
template <int Dim>
State<Dim> settle(const Problem& problem, const Mesh<Dim>& mesh, Initial initial, const SettleOptions& options = {}) {
  validate(problem, mesh);
  initial.velocity = {};
  const double length = case_length(problem, mesh, initial).value;
  const Problem settling = detail::settling_problem(problem, length, options.time);
  Simulation<Dim> simulation(settling, mesh, detail::settling_stepping(options.adaptation));
  detail::SettlingWatch<Dim> watch(settling, length);
  State<Dim> state = simulation.initial_state(initial);
  while (!watch.observe(state)) simulation.advance_towards(state, detail::settling_end(settling, length));

  state.time = options.time;
  state.step = 0;
  state.velocity.values.setZero();
  state.past.clear();
  state.lagged.clear();
  std::erase_if(state.notes, [](const auto& note) {
    return note.first != detail::refinement_note && !note.first.starts_with(detail::grip_note);
  });
  return state;
}

}  // namespace meniscus
