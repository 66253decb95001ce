/// @file
/// The base of a scheme on a StepSolver, and what the built-in ones guarantee.
#pragma once

#include <meniscus/measure/guarantee.hpp>
#include <meniscus/schemes/concept.hpp>
#include <meniscus/solvers/step_solver.hpp>

namespace meniscus {

/// A base for a scheme that steps with a StepSolver. The control of the mesh then shares that solver's matrices.
template <int Dim>
class SchemeBase {
 public:
  /// Throws InputError if the problem or the options are wrong.
  explicit SchemeBase(Problem problem, SolverOptions options = {}) : solver_(std::move(problem), std::move(options)) {}
  /// The problem.
  [[nodiscard]] const Problem& problem() const { return solver_.problem(); }
  /// The iterations so far.
  [[nodiscard]] const SolverEffort& effort() const { return solver_.effort(); }
  /// What takes the steps.
  StepSolver<Dim>& solver() { return solver_; }
  /// @cond
  StepSolver<Dim>* shared_solver() { return &solver_; }
  /// @endcond

 private:
  StepSolver<Dim> solver_;
};

namespace detail {

inline Guarantee closed_guarantee(const Problem& problem) {
  if (!has_through_flow(problem)) return {};
  return {false, "fluid passes through the boundary"};
}

inline Guarantee decoupled_guarantee(const Problem& problem) {
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    if (wall == nullptr || wall->relaxation == 0 || (given_velocity(boundary) && is_zero(wall->velocity))) continue;
    return {false, fmt::format("the wall `{}` has both relaxation and moving fluid, which a decoupled step couples "
                               "only through the old velocity",
                               name)};
  }
  return closed_guarantee(problem);
}

}  // namespace detail
}  // namespace meniscus
