/// @file
/// The base of a scheme that wraps another one.
#pragma once

#include <meniscus/schemes/any_scheme.hpp>

namespace meniscus {

/// Passes on all that the scheme within says of itself. The class that derives from it adds `advance`.
template <int Dim, Scheme<Dim> S>
class SchemeWrapper {
 public:
  static constexpr SchemeTraits traits = detail::traits_of<S>();  ///< Those of the scheme within.

  /// Takes the scheme over.
  explicit SchemeWrapper(S scheme) : scheme_(std::move(scheme)) {}

  /// The scheme within.
  [[nodiscard]] S& wrapped() { return scheme_; }
  /// That of the scheme within.
  [[nodiscard]] Guarantee guarantee() const { return detail::guarantee_of(scheme_); }
  /// That of the scheme within.
  [[nodiscard]] double energy_correction(const State<Dim>& state) const {
    return detail::energy_correction_of(scheme_, state);
  }
  /// That of the scheme within.
  [[nodiscard]] SolverEffort effort() const { return detail::effort_of(scheme_); }
  /// @cond
  [[nodiscard]] StepSolver<Dim>* shared_solver() { return detail::solver_of<Dim>(scheme_); }
  /// @endcond

 private:
  S scheme_;
};

}  // namespace meniscus
