/// @file
/// What a scheme is, and what it guarantees.
#pragma once

#include <meniscus/diagnostics/guarantee.hpp>
#include <meniscus/solvers/step_solver.hpp>

namespace meniscus {

/// `advance(state, tau)` takes a step of length τ and returns its Ledger. If it throws, the state is as it was.
template <class S, int Dim>
concept Scheme = requires(S& scheme, State<Dim>& state, double tau) {
  { scheme.advance(state, tau) } -> std::same_as<Ledger>;
};

namespace detail {

/// What the built-in schemes share.
template <int Dim>
class SchemeBase {
 public:
  /// Throws InputError if the problem or the options are wrong.
  explicit SchemeBase(Problem problem, SolverOptions options = {}) : solver_(std::move(problem), options) {}
  /// The problem.
  [[nodiscard]] const Problem& problem() const { return solver_.problem(); }
  /// The iterations so far.
  [[nodiscard]] const SolverEffort& effort() const { return solver_.effort(); }
  /// @cond
  StepSolver<Dim>& solver() { return solver_; }
  /// @endcond

 private:
  StepSolver<Dim> solver_;
};

inline Guarantee closed_guarantee(const Problem& problem) {
  if (!has_ends(problem)) return {};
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
