/// @file
/// The frame of every scheme.
#pragma once

#include <meniscus/solvers/adaptive_tolerance.hpp>
#include <meniscus/solvers/ringing.hpp>
#include <meniscus/solvers/step_solves.hpp>

namespace meniscus {

/// Takes steps for a scheme: it prepares the Step, keeps the preconditioners, and writes the result and its Ledger.
/// It follows the State from one mesh to the next.
template <int Dim>
class StepSolver {
 public:
  /// Throws InputError if the problem or the options are wrong.
  explicit StepSolver(Problem problem, SolverOptions options = {});
  /// Frees the preconditioners.
  ~StepSolver();
  /// The copy builds its own preconditioners.
  StepSolver(const StepSolver& other) : problem_(other.problem_), options_(other.options_), effort_(other.effort_) {}
  /// The copy builds its own preconditioners.
  StepSolver& operator=(const StepSolver& other) {
    *this = StepSolver(other);
    return *this;
  }
  /// Takes the preconditioners along.
  StepSolver(StepSolver&&) noexcept = default;
  /// Takes the preconditioners along.
  StepSolver& operator=(StepSolver&&) noexcept = default;

  /// Advances the state by τ. `equations(step)` solves for the unknowns and returns the mean Power of the step.
  /// It is called again if the solves were too inexact for the ledger. The state changes only when all that has
  /// succeeded.
  Ledger advance(State<Dim>& state, double tau, const std::function<Power(Step<Dim>&)>& equations,
                 StepOptions options = {}) {
    return advance_model<ModelKind::classic>(state, tau, equations, options);
  }
  /// The same for either model. Throws InputError if the problem has the other one.
  template <ModelKind Model>
  Ledger advance_model(State<Dim>& state, double tau,
                       const std::type_identity_t<std::function<Power(Step<Dim, Model>&)>>& equations,
                       StepOptions options = {});

  /// For a scheme that does not damp stiff modes: takes out of v what flips its sign in every step, once that shows,
  /// and only as far as the kinetic energy falls. Returns whether v has changed.
  template <ModelKind Model>
  bool damp_ringing(State<Dim>& state) {
    const detail::CommunicatorScope scope(state.mesh().communicator());
    return detail::damp_ringing<Model>(workspace(state.mesh()), state);
  }

  /// The time in which viscosity damps the roughest flow that this mesh can hold.
  [[nodiscard]] double viscous_time(const Mesh<Dim>& mesh) {
    const detail::CommunicatorScope scope(mesh.communicator());
    const auto& [inner, outer, tension, gravity] = problem_.fluids;
    const double diffusivity = std::max(inner.viscosity / inner.density, outer.viscosity / outer.density);
    return workspace(mesh).operators.least_area() / (10.3 * diffusivity);
  }

  /// The problem.
  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// The iterations so far, those of failed solves aside.
  [[nodiscard]] const SolverEffort& effort() const { return effort_; }

  /// @cond
  detail::Workspace<Dim>& workspace(const Mesh<Dim>& mesh);
  /// @endcond

 private:
  Problem problem_;
  SolverOptions options_;
  SolverEffort effort_;
  std::unique_ptr<detail::Workspace<Dim>> work_;
};

template <int Dim>
StepSolver<Dim>::StepSolver(Problem problem, SolverOptions options)
    : problem_(std::move(problem)), options_(std::move(options)) {
  validate(problem_);
  detail::validate_options(options_);
}

template <int Dim>
StepSolver<Dim>::~StepSolver() = default;

/// @cond
template <int Dim>
detail::Workspace<Dim>& StepSolver<Dim>::workspace(const Mesh<Dim>& mesh) {
  if (!work_ || work_->space.mesh() != mesh) {
    const detail::CommunicatorScope scope(mesh.communicator());
    work_.reset();
    work_ = std::make_unique<detail::Workspace<Dim>>(problem_, mesh, options_);
  }
  return *work_;
}
/// @endcond

template <int Dim>
template <ModelKind Model>
Ledger StepSolver<Dim>::advance_model(State<Dim>& state, double tau,
                                      const std::type_identity_t<std::function<Power(Step<Dim, Model>&)>>& equations,
                                      StepOptions options) {
  const detail::CommunicatorScope scope(state.mesh().communicator());
  detail::with_model(problem_, Model);
  if (const auto name = options.real_walls ? std::nullopt : detail::find_wall(problem_, detail::real_feature)) {
    throw InputError(fmt::format(
        "this scheme cannot take the wall `{}`, which has {}; use a built-in one, or see StepOptions::real_walls",
        *name, detail::real_feature(std::get<Wall>(problem_.boundaries.at(*name)))));
  }
  detail::require_positive(tau, "the length of a step");
  detail::require(state.time + tau > state.time, "a step of {} is too short to change the time {}", tau, state.time);
  const auto check = [&](const Level<Dim>& level) {
    const auto check_field = [&](const auto& field) {
      detail::require(field.mesh() == state.mesh() && field.values.size() == field.space().size(),
                      "the fields of the state and of its past must lie on one mesh, and have its size");
    };
    detail::for_fields(check_field, level);
  };
  check(state);
  std::for_each(state.past.begin(), state.past.end(), check);
  detail::require(state.past.empty() || state.past[0].time < state.time,
                  "the state is no later than its past; after setting its time back, clear State::past");
  detail::AdaptiveTolerance tolerance(state.notes);
  Step<Dim, Model> step(workspace(state.mesh()), state, tau, options, options_.tolerance / tolerance.factor(), effort_);
  auto [level, ledger] = step.outcome(equations(step));
  const bool judged = options.energy_stable && !detail::has_through_flow(work_->problem);
  while (judged && tolerance.asks_for_more(ledger)) {
    step.tolerance_ = options_.tolerance / tolerance.factor();
    ++effort_.repeated_solves;
    detail::notify(options_.observer,
                   {EventKind::repeated, state.time, tau, fmt::format("to a tolerance of {:.2g}", step.tolerance_)});
    std::tie(level, ledger) = step.outcome(equations(step));
  }

  std::swap<Level<Dim>>(state, level);
  state.past.insert(state.past.begin(), std::move(level));
  if (state.past.size() > detail::kept_levels) state.past.pop_back();
  std::move(step.lagging_).store(state);
  std::move(step.middles_).store(state);
  std::erase_if(state.notes, [](const auto& note) { return note.first.starts_with(detail::grip_note); });
  state.notes.merge(step.grip_notes_);
  tolerance.store(state.notes);
  ++state.step;
  return ledger;
}

}  // namespace meniscus
