/// @file
/// A scheme that is chosen at run time, with its control of the steps and of the mesh.
#pragma once

#include <meniscus/adapt/mesh_control.hpp>
#include <meniscus/control/step_control.hpp>
#include <meniscus/control/stepping.hpp>
#include <meniscus/schemes/bdf2.hpp>
#include <meniscus/schemes/coupled.hpp>
#include <meniscus/schemes/decoupled.hpp>
#include <meniscus/schemes/linear.hpp>
#include <meniscus/schemes/midpoint.hpp>
#include <meniscus/solvers/start.hpp>

namespace meniscus {
namespace detail {

/// That of adaptive steps, or none if they are fixed.
inline std::optional<double> step_tolerance(const Stepping& stepping) {
  return stepping.step || stepping.tolerance ? stepping.tolerance : StepControlOptions{}.tolerance;
}

}  // namespace detail

/// All that the `meniscus` command runs. It holds every scheme, so it takes far longer to compile than one of them.
template <int Dim>
class Simulation {
 public:
  /// Throws InputError if the problem, the mesh and the stepping do not fit together.
  Simulation(const Problem& problem, const Mesh<Dim>& mesh, const Stepping& stepping);

  /// The state at t = 0.
  [[nodiscard]] State<Dim> initial_state(const Initial& initial);
  /// Takes one step, which does not pass `until` and lands on it exactly. If it throws, the state is as it was.
  Ledger advance_towards(State<Dim>& state, double until);
  /// Whether the energy inequality is a theorem here.
  [[nodiscard]] Guarantee guarantee() const;
  /// The iterations so far.
  [[nodiscard]] SolverEffort effort() const;

 private:
  static AnyScheme<Dim> make_scheme(const Problem& problem, const Stepping& stepping);
  Ledger choose_and_take(State<Dim>& state, double until);
  Ledger take(State<Dim>& state, double tau);

  Mesh<Dim> mesh_;
  Problem problem_;
  AnyScheme<Dim> scheme_;
  long tried_ = 0, taken_ = 0, remeshes_ = 0;
  std::optional<double> step_;
  std::optional<StepControl<Dim>> control_;
  std::optional<MeshControl<Dim>> mesh_control_;
};

template <int Dim>
AnyScheme<Dim> Simulation<Dim>::make_scheme(const Problem& problem, const Stepping& stepping) {
  // The estimate of the error must not see the noise of the solvers.
  SolverOptions solver = stepping.solver;
  if (const auto tolerance = detail::step_tolerance(stepping)) {
    solver.tolerance = std::min(solver.tolerance, std::max(*tolerance / 2, 1e-9));
  }
  if (stepping.own_scheme) {
    const auto& make = std::get<Dim - 2>(std::tie(stepping.own_scheme->plane, stepping.own_scheme->space));
    detail::require(static_cast<bool>(make), "the scheme was not made for {}D", Dim);
    return make(problem, solver);
  }
  if (stepping.scheme == SchemeKind::coupled) return Coupled<Dim>(problem, solver);
  if (stepping.scheme == SchemeKind::decoupled) return Decoupled<Dim>(problem, solver);
  if (stepping.scheme == SchemeKind::linear) return Linear<Dim>(problem, solver);
  if (stepping.scheme == SchemeKind::bdf2) return Bdf2<Dim>(problem, solver);
  return Midpoint<Dim>(problem, solver);
}

template <int Dim>
Simulation<Dim>::Simulation(const Problem& problem, const Mesh<Dim>& mesh, const Stepping& stepping)
    : mesh_(mesh),
      problem_(detail::off_axis(problem, mesh)),
      scheme_(make_scheme(problem_, stepping)),
      step_(stepping.step) {
  const detail::CommunicatorScope scope(mesh.communicator());
  validate(problem, mesh);
  if (step_) detail::require_positive(*step_, "the length of a step");
  if (const auto tolerance = detail::step_tolerance(stepping)) {
    const StepControlOptions options{.tolerance = *tolerance,
                                     .order = scheme_.scheme_traits().order,
                                     .undamped = scheme_.scheme_traits().undamped,
                                     .first_step = step_,
                                     .limits = stepping.limits,
                                     .observer = stepping.solver.observer};
    control_.emplace(problem, options);
  }
  if (stepping.adaptation) mesh_control_.emplace(problem, mesh, *stepping.adaptation, stepping.solver.observer);
  // Wrong boundary data show now, and not in the first step.
  const detail::BoundaryData<Dim> data(problem, mesh, 0);
  detail::velocity_constraints(problem_, VectorSpace<Dim, 2>(mesh), 0, 0);
}

template <int Dim>
State<Dim> Simulation<Dim>::initial_state(const Initial& initial) {
  if (mesh_control_) return mesh_control_->initial_state(initial);
  StepSolver<Dim>* solver = scheme_.shared_solver();
  if (solver == nullptr) return meniscus::initial_state(problem_, mesh_, initial);
  State<Dim> state(mesh_);
  state.phase = initial_phase(problem_.interface, mesh_, initial);
  detail::complete_start(solver->workspace(state.mesh()), initial, state);
  return state;
}

template <int Dim>
Ledger Simulation<Dim>::take(State<Dim>& state, double tau) {
  ++tried_;
  return mesh_control_ ? mesh_control_->advance(scheme_, state, tau) : scheme_.advance(state, tau);
}

template <int Dim>
Ledger Simulation<Dim>::advance_towards(State<Dim>& state, double until) {
  const Mesh<Dim> before = state.mesh();
  const Ledger ledger = choose_and_take(state, until);
  ++taken_;
  if (state.mesh() != before) ++remeshes_;
  return ledger;
}

template <int Dim>
Ledger Simulation<Dim>::choose_and_take(State<Dim>& state, double until) {
  if (control_) {
    struct {
      Simulation& simulation;
      Ledger advance(State<Dim>& from, double tau) { return simulation.take(from, tau); }
    } scheme{*this};
    return control_->advance_towards(scheme, state, until);
  }
  detail::require(detail::is_below(state.time, until), "cannot step from t = {} until {}", state.time, until);
  // Times are whole multiples of the step, not sums of steps, so that round-off does not pile up.
  const double step = step_.value_or(0), next = (std::floor(state.time / step + 1e-6) + 1) * step;
  const double time = next > until - 1e-6 * step ? until : next, tau = time - state.time;
  const Ledger ledger = take(state, std::abs(tau - step) <= 1e-6 * step ? step : tau);
  state.time = time;
  return ledger;
}

template <int Dim>
Guarantee Simulation<Dim>::guarantee() const {
  return scheme_.guarantee();
}

template <int Dim>
SolverEffort Simulation<Dim>::effort() const {
  SolverEffort effort = scheme_.effort();
  effort.rejected_steps = control_ ? tried_ - taken_ : 0;
  effort.remeshes = remeshes_;
  return effort;
}

}  // namespace meniscus
