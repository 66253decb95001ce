/// @file
/// The frame of every scheme.
#pragma once

#include <meniscus/solvers/adaptive_tolerance.hpp>
#include <meniscus/solvers/step_solves.hpp>

namespace meniscus {

/// Takes steps for a scheme: it prepares the Step, keeps the preconditioners, and writes the result and its Ledger.
/// It follows the State from one mesh to the next.
template <int Dim>
class StepSolver {
 public:
  /// Throws InputError if the problem or the options are wrong.
  explicit StepSolver(Problem problem, SolverOptions options = {})
      : problem_(std::move(problem)), options_(std::move(options)) {
    validate(problem_);
    detail::validate_options(options_);
  }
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
                 StepOptions options = {});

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

/// @cond
template <int Dim>
detail::Workspace<Dim>& StepSolver<Dim>::workspace(const Mesh<Dim>& mesh) {
  if (!work_ || work_->space.mesh() != mesh) {
    work_.reset();
    work_ = std::make_unique<detail::Workspace<Dim>>(problem_, mesh, options_);
  }
  return *work_;
}
/// @endcond

template <int Dim>
Ledger StepSolver<Dim>::advance(State<Dim>& state, double tau, const std::function<Power(Step<Dim>&)>& equations,
                                StepOptions options) {
  detail::require_positive(tau, "the length of a step");
  detail::require(state.time + tau > state.time, "a step of {} is too short to change the time {}", tau, state.time);
  const auto check = [&](const Level<Dim>& level) {
    const auto fits = [&](const auto&... field) {
      return ((field.mesh() == state.mesh() && field.values.size() == field.space().size()) && ...);
    };
    detail::require(fits(level.velocity, level.pressure, level.phase, level.chemical_potential),
                    "the fields of the state and of its past must lie on one mesh, and have its size");
  };
  check(state);
  std::for_each(state.past.begin(), state.past.end(), check);
  detail::require(state.past.empty() || state.past[0].time < state.time,
                  "the state is no later than its past; after setting its time back, clear State::past");
  detail::AdaptiveTolerance tolerance(state.notes);
  Step<Dim> step(workspace(state.mesh()), state, tau, options, options_.tolerance / tolerance.factor(), effort_);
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
  tolerance.store(state.notes);
  ++state.step;
  return ledger;
}

}  // namespace meniscus
