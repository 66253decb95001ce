/// @file
/// What goes into the solvers of a step, and what they report.
#pragma once

namespace meniscus {

/// How well the equations of a step are solved.
struct SolverOptions {
  double tolerance = 1e-3;  ///< The error of a step, relative to how much the fields change in it.
};

/// What the solvers have done so far.
struct SolverEffort {
  long newton_iterations = 0;  ///< Of the phase field, or of the coupled system.
  long phase_iterations = 0;   ///< Of GMRES on the phase field alone.
  long flow_iterations = 0;    ///< Of GMRES on the flow, or on the coupled system.
};

}  // namespace meniscus
