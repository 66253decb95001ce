/// @file
/// How a Simulation goes through time.
#pragma once

#include <meniscus/adapt/adaptation.hpp>
#include <meniscus/core/bindings.hpp>
#include <meniscus/schemes/any_scheme.hpp>
#include <optional>

namespace meniscus {

/// The built-in schemes.
enum class SchemeKind { coupled, decoupled, linear, bdf2, midpoint };

/// How boldly adaptive steps change.
struct StepLimits {
  double growth = 1.5;        ///< The factor by which a step may outgrow the one before, from 1.01 to 2.5.
  double rejection = 0.7;     ///< A step is dropped if only this share of it was accurate, from 0.1 to 0.9.
  double longest_move = 0.7;  ///< How far the interface may move in a step, in units of ε, from 0.01 to 100.
  int attempts = 25;          ///< How often one step is tried before the run fails, from 1 to 1000.
};

/// With a step and no tolerance the steps are fixed. Otherwise an estimate of the error chooses them.
struct Stepping {
  SchemeKind scheme = SchemeKind::bdf2;    ///< The scheme.
  std::optional<double> step{};            ///< τ, or the first τ if there is a tolerance.
  std::optional<double> tolerance{};       ///< See StepControlOptions.
  std::optional<Adaptation> adaptation{};  ///< Makes the mesh follow the interface.
  SolverOptions solver{};  ///< How well each step is solved. Its observer hears of the steps and the mesh too.
  std::optional<SchemeMaker> own_scheme{};  ///< A scheme of one's own, which takes the place of `scheme`.
  StepLimits limits{};                      ///< For adaptive steps.
};

}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::Stepping>
    : meniscus::detail::BoundMembers<&meniscus::Stepping::scheme, &meniscus::Stepping::step,
                                     &meniscus::Stepping::tolerance, &meniscus::Stepping::adaptation,
                                     &meniscus::Stepping::solver> {};
/// @endcond
