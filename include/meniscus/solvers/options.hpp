/// @file
/// What goes into the solvers of a step, and what they report.
#pragma once

#include <functional>
#include <meniscus/core/bindings.hpp>
#include <meniscus/core/error.hpp>
#include <string>

namespace meniscus {

/// What a SolverEvent tells of.
enum class EventKind {
  solved,    ///< Newton's method has solved one system of a step.
  repeated,  ///< A step is solved again more accurately, since the error of the solvers showed in its ledger.
  rejected,  ///< Step control drops a step, and tries a shorter one.
  remeshed,  ///< The mesh has changed, for a step that may still be rejected.
};

/// Something that happened on the way through a step.
struct SolverEvent {
  EventKind kind = EventKind::solved;  ///< What happened.
  double time = 0;                     ///< The time at the start of the step.
  double tau = 0;                      ///< The length of the step.
  std::string detail{};                ///< Which system was solved, why the step was dropped, or the like.
  int iterations = 0;                  ///< Of Newton's method, if a system was solved.
  int linear_iterations = 0;           ///< Of GMRES, in all of those.
};

/// Is told of each SolverEvent, on the thread that takes the step. What it throws ends the step, without a trace.
using Observer = std::function<void(const SolverEvent&)>;

/// When Newton's method gives up.
struct NewtonLimits {
  int iterations = 60;  ///< Its steps, from 1 to 10⁶. Up to 300 that a steep potential cuts short do not count.
  int linear_iterations = 400;  ///< The iterations of GMRES in each, from 1 to 10⁶.
};

/// Chebyshev's smoother, on each level of a multigrid cycle.
struct SmootherOptions {
  int sweeps = 3;      ///< The degree of its polynomial, from 1 to 100.
  double range = 7.5;  ///< It damps the eigenvalues from the largest down to that over this number, from 1.1 to 1000.
};

/// The preconditioner of the flow serves several steps. It is built anew once any of these is exceeded.
struct LaggingOptions {
  double phase_change = 0.3;     ///< The largest change of φ since it was built. With zero, every step builds it.
  double step_change = 0.2;      ///< |ln| of the factor by which the length of the steps has changed.
  double wasted_iterations = 5;  ///< The iterations of GMRES that its age has cost.
};

/// An approximate inverse of the flow equations.
struct FlowPreconditionerOptions {
  SmootherOptions velocity{};             ///< For the equation of momentum.
  SmootherOptions pressure{.range = 10};  ///< For the Laplacian of the pressure.
  LaggingOptions lagging{};               ///< When it is built anew.
};

/// How well the equations of a step are solved, and by what means. Only the tolerance changes the result by more than
/// the tolerance.
struct SolverOptions {
  double tolerance = 1e-3;                      ///< The error of a step, relative to how much the fields change in it.
  NewtonLimits phase{.linear_iterations = 60};  ///< For φ and μ alone.
  NewtonLimits flow{};                          ///< For v and p, alone or together with those.
  FlowPreconditionerOptions flow_preconditioner{};  ///< What GMRES needs for the flow.
  Observer observer{};                              ///< Watches the solvers, if it is given.
};

/// What the solvers have done so far.
struct SolverEffort {
  long newton_iterations = 0;  ///< Of the phase field, or of the coupled system.
  long phase_iterations = 0;   ///< Of GMRES on the phase field alone.
  long flow_iterations = 0;    ///< Of GMRES on the flow, or on the coupled system.
  long repeated_solves = 0;    ///< How often a step was solved again more accurately.
  long rejected_steps = 0;     ///< The steps that step control dropped. Only a Simulation counts them.
  long remeshes = 0;           ///< The steps that ended on a new mesh. Only a Simulation counts them.
};

namespace detail {

inline void require_within(double value, double least, double most, const char* owner, const char* name) {
  require(is_at_most(least, value) && value <= most, "{}.{} must lie between {:g} and {:g}, but is {}", owner, name,
          least, most, value);
}

[[gnu::cold]] inline void validate_options(const SolverOptions& options) {
  require(is_below(0, options.tolerance) && options.tolerance < 1,
          "the tolerance of the solvers must lie between 0 and 1, but is {}", options.tolerance);
  const auto newton = [](const NewtonLimits& limits, const char* owner) {
    require_within(limits.iterations, 1, 1e6, owner, "iterations");
    require_within(limits.linear_iterations, 1, 1e6, owner, "linear_iterations");
  };
  const auto smoother = [](const SmootherOptions& smoothing, const char* owner) {
    require_within(smoothing.sweeps, 1, 100, owner, "sweeps");
    require_within(smoothing.range, 1.1, 1000, owner, "range");
  };
  newton(options.phase, "phase");
  newton(options.flow, "flow");
  smoother(options.flow_preconditioner.velocity, "flow_preconditioner.velocity");
  smoother(options.flow_preconditioner.pressure, "flow_preconditioner.pressure");
  const LaggingOptions& lagging = options.flow_preconditioner.lagging;
  require_not_negative(lagging.phase_change, "flow_preconditioner.lagging.phase_change");
  require_not_negative(lagging.step_change, "flow_preconditioner.lagging.step_change");
  require_not_negative(lagging.wasted_iterations, "flow_preconditioner.lagging.wasted_iterations");
}

inline void notify(const Observer& observer, const SolverEvent& event) {
  if (observer) observer(event);
}

}  // namespace detail
}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::SolverOptions> : meniscus::detail::BoundMembers<&meniscus::SolverOptions::tolerance> {
};
template <>
struct std::tuple_size<meniscus::SolverEffort>
    : meniscus::detail::BoundMembers<&meniscus::SolverEffort::newton_iterations,
                                     &meniscus::SolverEffort::phase_iterations,
                                     &meniscus::SolverEffort::flow_iterations> {};
/// @endcond
