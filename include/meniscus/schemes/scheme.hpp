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

/// Returns the problem, unless it has the precise model.
inline Problem classic_only(Problem problem, const char* scheme) {
  require(!problem.interface.precise,
          "the scheme `{}` is for the classic model; the precise one needs `bdf2` or `midpoint`", scheme);
  return problem;
}

}  // namespace detail

/// That of a scheme whose inequality holds in any closed domain, unless a term of the problem breaks it.
inline Guarantee closed_guarantee(const Problem& problem) {
  for (const Term& term : problem.terms) {
    if (!term.no_theorem.empty()) return {false, term.no_theorem};
  }
  if (!detail::has_through_flow(problem)) return {};
  return {false, "fluid passes through the boundary"};
}

/// That of a scheme which carries φ by the old velocity. It also needs that no wall has both slip and
/// relaxation or line friction.
inline Guarantee decoupled_guarantee(const Problem& problem) {
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    if (wall == nullptr || (wall->relaxation == 0 && wall->line_friction == 0) ||
        (detail::given_velocity(boundary) && detail::is_zero(wall->velocity)))
      continue;
    return {false, fmt::format("the wall `{}` has both {} and moving fluid, which a decoupled step couples "
                               "only through the old velocity",
                               name, wall->relaxation > 0 ? "relaxation" : "line friction")};
  }
  return closed_guarantee(problem);
}

}  // namespace meniscus
