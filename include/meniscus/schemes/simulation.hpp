/// @file
/// A scheme that is chosen at run time, with its control of the steps and of the mesh.
#pragma once

#include <meniscus/schemes/bdf2.hpp>
#include <meniscus/schemes/coupled.hpp>
#include <meniscus/schemes/decoupled.hpp>
#include <meniscus/schemes/linear.hpp>
#include <meniscus/schemes/mesh_control.hpp>
#include <meniscus/schemes/midpoint.hpp>
#include <meniscus/schemes/start.hpp>
#include <meniscus/schemes/step_control.hpp>
#include <meniscus/schemes/stepping.hpp>
#include <variant>

namespace meniscus {
namespace detail {

/// That of adaptive steps, or none if they are fixed.
inline std::optional<double> step_tolerance(const Stepping& stepping) {
  return stepping.step || stepping.tolerance ? stepping.tolerance : StepControlOptions{}.tolerance;
}

}  // namespace detail

/// All that the `meniscus` command runs. It holds every scheme, so it takes far longer to compile than one of them.
template <int Dim>
class Simulation {
 public:
  /// Throws InputError if the problem, the mesh and the stepping do not fit together.
  Simulation(const Problem& problem, const Mesh<Dim>& mesh, const Stepping& stepping);

  /// The state at t = 0.
  [[nodiscard]] State<Dim> initial_state(const Initial& initial);
  /// Takes one step, which does not pass `until` and lands on it exactly. If it throws, the state is as it was.
  Ledger advance_towards(State<Dim>& state, double until);
  /// Whether the energy inequality is a theorem here.
  [[nodiscard]] Guarantee guarantee() const;
  /// The iterations so far.
  [[nodiscard]] SolverEffort effort() const;

 private:
  using AnyScheme = std::variant<Coupled<Dim>, Decoupled<Dim>, Linear<Dim>, Bdf2<Dim>, Midpoint<Dim>>;
  static AnyScheme make_scheme(const Problem& problem, const Stepping& stepping);
  StepSolver<Dim>& solver();
  Ledger take(State<Dim>& state, double tau);

  Mesh<Dim> mesh_;
  AnyScheme scheme_;
  std::optional<double> step_;
  std::optional<StepControl<Dim>> control_;
  std::optional<MeshControl<Dim>> mesh_control_;
};

template <int Dim>
typename Simulation<Dim>::AnyScheme Simulation<Dim>::make_scheme(const Problem& problem, const Stepping& stepping) {
  // The estimate of the error must not see the noise of the solvers.
  SolverOptions solver = stepping.solver;
  if (const auto tolerance = detail::step_tolerance(stepping)) {
    solver.tolerance = std::min(solver.tolerance, std::max(*tolerance / 2, 1e-9));
  }
  if (stepping.scheme == SchemeKind::coupled) return Coupled<Dim>(problem, solver);
  if (stepping.scheme == SchemeKind::decoupled) return Decoupled<Dim>(problem, solver);
  if (stepping.scheme == SchemeKind::linear) return Linear<Dim>(problem, solver);
  if (stepping.scheme == SchemeKind::bdf2) return Bdf2<Dim>(problem, solver);
  return Midpoint<Dim>(problem, solver);
}

template <int Dim>
Simulation<Dim>::Simulation(const Problem& problem, const Mesh<Dim>& mesh, const Stepping& stepping)
    : mesh_(mesh), scheme_(make_scheme(detail::off_axis(problem, mesh), stepping)), step_(stepping.step) {
  validate(problem, mesh);
  if (step_) detail::require_positive(*step_, "the length of a step");
  if (const auto tolerance = detail::step_tolerance(stepping)) {
    const int order = stepping.scheme == SchemeKind::bdf2 || stepping.scheme == SchemeKind::midpoint ? 2 : 1;
    const StepControlOptions options{.tolerance = *tolerance,
                                     .order = order,
                                     .undamped = stepping.scheme == SchemeKind::midpoint,
                                     .first_step = step_};
    control_.emplace(problem, options);
  }
  if (stepping.adaptation) mesh_control_.emplace(problem, mesh, *stepping.adaptation);
  // Wrong boundary data show now, and not in the first step.
  const detail::BoundaryData<Dim> data(problem, mesh, 0);
  detail::velocity_constraints(solver().problem(), VectorSpace<Dim, 2>(mesh), 0, 0);
}

template <int Dim>
StepSolver<Dim>& Simulation<Dim>::solver() {
  return std::visit([](auto& scheme) -> StepSolver<Dim>& { return scheme.solver(); }, scheme_);
}

template <int Dim>
State<Dim> Simulation<Dim>::initial_state(const Initial& initial) {
  if (mesh_control_) return mesh_control_->initial_state(initial);
  State<Dim> state(mesh_);
  state.phase = initial_phase(solver().problem().interface, mesh_, initial);
  detail::complete_start(solver().workspace(state.mesh()), initial, state);
  return state;
}

template <int Dim>
Ledger Simulation<Dim>::take(State<Dim>& state, double tau) {
  const auto step = [&](auto& scheme) {
    return mesh_control_ ? mesh_control_->advance(scheme, state, tau) : scheme.advance(state, tau);
  };
  return std::visit(step, scheme_);
}

template <int Dim>
Ledger Simulation<Dim>::advance_towards(State<Dim>& state, double until) {
  if (control_) {
    struct {
      Simulation& simulation;
      Ledger advance(State<Dim>& from, double tau) { return simulation.take(from, tau); }
    } scheme{*this};
    return control_->advance_towards(scheme, state, until);
  }
  detail::require(detail::is_below(state.time, until), "cannot step from t = {} until {}", state.time, until);
  // Times are whole multiples of the step, not sums of steps, so that round-off does not pile up.
  const double step = step_.value_or(0), next = (std::floor(state.time / step + 1e-6) + 1) * step;
  const double time = next > until - 1e-6 * step ? until : next, tau = time - state.time;
  const Ledger ledger = take(state, std::abs(tau - step) <= 1e-6 * step ? step : tau);
  state.time = time;
  return ledger;
}

template <int Dim>
Guarantee Simulation<Dim>::guarantee() const {
  return std::visit([](const auto& scheme) { return scheme.guarantee(); }, scheme_);
}

template <int Dim>
SolverEffort Simulation<Dim>::effort() const {
  return std::visit([](const auto& scheme) { return scheme.effort(); }, scheme_);
}

}  // namespace meniscus
