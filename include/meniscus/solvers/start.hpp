/// @file
/// The state that a run starts from.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/model/initial.hpp>
#include <meniscus/solvers/step_solver.hpp>

namespace meniscus {
namespace detail {

/// Lets Cahn–Hilliard alone, with neutral walls, run until φ stands still.
template <int Dim>
[[gnu::cold]] void relax(const Problem& problem, Level<Dim>& level) {
  require(!problem.interface.precise, "only the classic model can relax its initial field; start without relaxing it");
  Problem alone{problem.fluids, problem.interface};
  alone.interface.mobility = problem.interface.mobility(0.0);
  for (const auto& entry : level.mesh().boundaries()) alone.boundaries[entry.first] = FreeSlip{};
  const double thickness = alone.interface.thickness,
               length = norm(level.mesh().bounds()[1] - level.mesh().bounds()[0]);
  const double unit = thickness / (alone.interface.mobility(0.0) * alone.fluids.surface_tension);
  const double longest = 10 * unit * length * length;  // ample for μ to even out across the domain

  StepSolver<Dim> solver(alone, {.tolerance = 1e-3});
  State<Dim> state(level.mesh());
  state.phase = level.phase;
  double tau = unit * thickness * thickness;
  for (int count = 0; count < 5000; ++count, tau = std::min(2 * tau, longest)) {
    solver.advance(state, tau, [&](Step<Dim>& step) {
      // At rest, and too heavy for the decoupled scheme to add any mobility.
      Terms<Dim> terms = step.terms();
      terms.density = Mixture({.inner = 1e150, .outer = 1e150});
      step.solve_phase(transport_form<Carrier::old>(terms, state, tau) + split_potential_form(terms, state));
      return Power{};
    });
    // Not to round-off: a drop near a neutral wall creeps towards it for ever.
    if (tau == longest && largest_change(state.phase.values.size(), state.phase.values.data(),
                                         state.past[0].phase.values.data()) < 1e-4) {
      level.phase = state.phase;
      return;
    }
  }
  throw SolverError("the initial field does not come to rest; start without relaxing it");
}

/// Completes a state whose φ is set.
template <int Dim>
void complete_start(Workspace<Dim>& work, const Initial& initial, State<Dim>& state) {
  const CommunicatorScope scope(state.mesh().communicator());
  if (initial.relax) relax(work.problem, state);
  if (work.problem.interface.precise) add_initial_bubbles(work.problem.interface, initial, state);
  state.velocity = interpolate(state.velocity.space(), [&](const Point<Dim>& x) {
    return evaluate(initial.velocity, x, 0, "initial velocity");
  });
  project_solenoidal(work, state, 1e-8);
  state.pressure.values.setConstant(BoundaryData<Dim>(work.problem, state.mesh(), 0).ambient_pressure());
  for (const Term& term : work.problem.terms) term.plugin<Dim>()->start(work.problem, state);
  for (const auto& entry : initial.companions) {
    const auto field = state.companions.find(entry.first);
    if (field == state.companions.end()) continue;
    field->second = interpolate(field->second.space(), [&](const Point<Dim>& x) {
      return evaluate(entry.second, resized<3>(x), 0, entry.first);
    });
  }
}

}  // namespace detail

/// The state at t = 0, with μ = 0. Its pressure is the mean of that at the open ends, or else zero.
template <int Dim>
State<Dim> initial_state(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial) {
  const detail::CommunicatorScope scope(mesh.communicator());
  detail::Workspace<Dim> work(problem, mesh);
  State<Dim> state(mesh);
  state.phase = initial_phase(problem.interface, mesh, initial);
  detail::complete_start(work, initial, state);
  return state;
}

}  // namespace meniscus
