/// @file
/// How a Simulation goes through time.
#pragma once

#include <meniscus/schemes/adaptation.hpp>
#include <meniscus/solvers/options.hpp>
#include <optional>

namespace meniscus {

/// The built-in schemes.
enum class SchemeKind { coupled, decoupled, linear, bdf2, midpoint };

/// With a step and no tolerance the steps are fixed. Otherwise an estimate of the error chooses them.
struct Stepping {
  SchemeKind scheme = SchemeKind::bdf2;    ///< The scheme.
  std::optional<double> step{};            ///< τ, or the first τ if there is a tolerance.
  std::optional<double> tolerance{};       ///< See StepControlOptions.
  std::optional<Adaptation> adaptation{};  ///< Makes the mesh follow the interface.
  SolverOptions solver{};                  ///< How well each step is solved.
};

}  // namespace meniscus
