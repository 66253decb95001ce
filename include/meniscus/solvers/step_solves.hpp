/// @file
/// How a Step starts, solves and ends.
#pragma once

#include <meniscus/solvers/adaptive_tolerance.hpp>
#include <meniscus/solvers/companion_step.hpp>
#include <meniscus/solvers/quadratic_phase_solver.hpp>
#include <meniscus/solvers/solenoidal.hpp>
#include <meniscus/solvers/step.hpp>
#include <meniscus/solvers/step_system.hpp>
#include <meniscus/solvers/wall_account.hpp>

namespace meniscus {

template <int Dim, ModelKind Model>
Step<Dim, Model>::Step(detail::Workspace<Dim>& work, const State<Dim>& old, double tau, StepOptions options,
                       double tolerance, SolverEffort& effort)
    : work_(work),
      old_(old),
      effort_(effort),
      tau_(tau),
      tolerance_(tolerance),
      options_(options),
      space_(detail::step_space<Dim, Model>(old.mesh())),
      blocks_(detail::Blocks::of(space_)),
      old_phase_(phase_of<Model>(old)),
      terms_(terms_at(work, old, tau, centre())),
      extras_(space_, {work.problem, terms_, old, old_phase_, centre(), tau, coefficient_share()}),
      lagging_(old, work.options.flow_preconditioner.lagging),
      before_(space_.join(old.velocity, old.pressure, old_phase_, old.chemical_potential)) {
  if (!detail::is_finite(detail::sum_of(before_.size(), before_.data())))
    throw InputError("a field of the state is not finite");
  energy_before_ = work.energy_of(terms_, old, old_phase_.values);
  guess(tau);
  if (middle()) {
    middles_.correct_guess(work.shift, old, unknowns_.data() + blocks_.pressure,
                           unknowns_.data() + blocks_.chemical_potential);
  }
  find_pure_fluid();
  if constexpr (precise) terms_.follow(coefficient_phase());
}

template <int Dim, ModelKind Model>
Terms<Dim, Model> Step<Dim, Model>::terms_at(detail::Workspace<Dim>& work, const State<Dim>& old, double tau,
                                             double time) {
  std::shared_ptr<detail::Layers<Dim>> layers;
  if constexpr (precise) layers = work.template part<detail::Layers<Dim>>(work.problem);
  Terms<Dim, Model> terms(work.problem, old.mesh(), time, &old.velocity, detail::saturation(work.problem, old),
                          std::move(layers));
  if (detail::find_wall(work.problem, detail::has_hysteresis))
    terms.take_grip(std::make_shared<detail::Grip<Dim>>(work.problem, old, tau, time));
  return terms;
}

template <int Dim, ModelKind Model>
void Step<Dim, Model>::guess(double tau) {
  unknowns_ = detail::first_guess(space_, work_.shift, old_, old_phase_, tau, middle() && tau > 0);
  if (!precise || work_.problem.interface.precise.value().phase_degree == 2) return;
  const Vector linear = detail::at_vertices(phase()).values;
  detail::set_zero(blocks_.phase_nodes(), unknowns_.data() + blocks_.phase);
  detail::node_ends(old_.mesh()).add(1, linear.data(), unknowns_.data() + blocks_.phase);
}

template <int Dim, ModelKind Model>
void Step<Dim, Model>::find_pure_fluid() {
  const std::vector<Term>& terms = work_.problem.terms;
  const auto keeps_it = [](const Term& term) { return term.options.keeps_pure_fluid; };
  if (!options_.keeps_pure_fluid || !std::all_of(terms.begin(), terms.end(), keeps_it)) return;
  const double* phase = old_phase_.values.data();
  const double well = detail::max_over_ranks(phase[0]) > 0 ? 1 : -1;
  const auto at_well = [well](double phi) { return std::abs(phi - well) < 1e-13; };
  pure_ = detail::on_all_ranks(terms_.data().lets_in_only(well) &&
                               std::all_of(phase, phase + blocks_.phase_nodes(), at_well));
  if (!pure_) return;
  std::fill_n(unknowns_.data() + blocks_.phase, blocks_.phase_nodes(), well);
  std::fill_n(unknowns_.data() + blocks_.chemical_potential, blocks_.vertices(), 0.0);
}

template <int Dim, ModelKind Model>
detail::PhaseSolver& Step<Dim, Model>::phase_solver() {
  if constexpr (precise) {
    const bool bubbles = work_.problem.interface.precise.value().phase_degree == 2;
    return *work_.template part<detail::QuadraticPhaseSolver<Dim>>(old_.mesh(), bubbles);
  } else {
    return work_.phase;
  }
}

template <int Dim, ModelKind Model>
detail::NewtonOutcome Step<Dim, Model>::iterate(const detail::Equations& equations,
                                                detail::FlowPreconditioner<Dim>* flow,
                                                const detail::Newton::Limits& limits) {
  const char* what = !equations.flow() ? "the phase field" : equations.phase() ? "the coupled system" : "the flow";
  detail::NewtonOutcome outcome;
  try {
    outcome = detail::StepSystem<Dim>({work_, constraints(), &phase_solver(), flow, before_, tolerance_, pure_,
                                       options_.coefficients == Moment::start},
                                      equations, unknowns_)
                  .solve(limits);
  } catch (const SolverError& error) {
    throw SolverError(fmt::format("{} could not be solved in the step of {:.3g} from t = {:.6g}: {}", what, tau_,
                                  old_.time, error.what()));
  }
  extras_.note_solution(equations, unknowns_);
  detail::notify(work_.options.observer,
                 {EventKind::solved, old_.time, tau_, what, outcome.iterations, outcome.linear_iterations});
  return outcome;
}

template <int Dim, ModelKind Model>
void Step<Dim, Model>::solve_for_phase(const detail::Equations& equations) {
  constraints().impose(unknowns_.data());
  if (pure_) return;
  const Vector guess = chemical_potential().values;
  const NewtonLimits& limits = work_.options.phase;
  const auto outcome =
      iterate(equations, nullptr,
              {.iterations = limits.iterations, .linear_iterations = limits.linear_iterations, .contracts = !precise});
  effort_.newton_iterations += outcome.iterations;
  effort_.phase_iterations += outcome.linear_iterations;
  // Within a pure fluid the pressure takes up all of the capillary force, so a change of μ says how its guess must
  // change.
  const Vector carried = work_.shift.carried(detail::at_vertices(phase()).values);
  double* pressure = unknowns_.data() + blocks_.pressure;
  const double* mu = unknowns_.data() + blocks_.chemical_potential;
  for (int i = 0; i < guess.size(); ++i) pressure[i] -= carried[i] * (mu[i] - guess[i]);
}

template <int Dim, ModelKind Model>
void Step<Dim, Model>::solve_for_flow(const detail::Equations& equations) {
  constraints().impose(unknowns_.data());
  // What a term does to the viscosity is known for this step alone.
  const auto& thickening = extras_.context().thickening;
  if (thickening) lagging_.forget();
  const auto [lagged, inertia] = lagging_.choose(detail::at_vertices(coefficient_phase()), options_.inertia / tau_);
  auto& flow = work_.flow(terms_.data(), constraints());
  if constexpr (precise) {
    if (!flow.is_built_for(lagged, inertia) || thickening) {
      // With layers of its own, so that the preconditioner depends on nothing but what the State keeps of it.
      const Terms<Dim, Model> then = terms_.with_layers(work_.template part<LaggedLayers>(work_.problem));
      then.follow(detail::with_profile(lagged));
      flow.build(then, lagged, inertia, thickening ? &*thickening : nullptr);
    }
  } else {
    flow.build(terms_, lagged, inertia, thickening ? &*thickening : nullptr);
  }
  const bool linear = equations.trusted && !equations.phase();
  const NewtonLimits& limits = work_.options.flow;
  // In a linear system, further steps only make up for round-off.
  const int iterations = linear ? std::min(limits.iterations, 8) : limits.iterations;
  const auto outcome = iterate(
      equations, &flow, {.iterations = iterations, .linear_iterations = limits.linear_iterations, .linear = linear});
  if (!linear) effort_.newton_iterations += outcome.iterations;
  effort_.flow_iterations += outcome.linear_iterations;
  lagging_.record(outcome);
  reaction_ = detail::reaction_work(constraints(), [&] {
    Vector residual = Vector::Zero(unknowns_.size());
    equations.residual(unknowns_.data(), residual.data());
    return residual;
  });
}

template <int Dim, ModelKind Model>
double Step<Dim, Model>::end_with_momentum(const Vector& momentum, VectorField<Dim, 2> guess) {
  detail::require(guess.mesh() == old_.mesh() && momentum.size() == blocks_.pressure,
                  "the momentum or the guess lies on another mesh than the state");
  const double time = old_.time + tau_;
  double work = detail::project_momentum(work_, terms_, phase(), time, momentum, old_.velocity.values, 1e-7, guess);
  if (detail::has_through_flow(work_.problem) && old_.step % 8 == 7) {
    work += detail::shed_divergence(work_, terms_, phase(), time, guess);
  }
  end_with(std::move(guess));
  return work;
}

template <int Dim, ModelKind Model>
void Step<Dim, Model>::solve_gradually(const std::function<void(double)>& solve_over) {
  const double whole = tau_;
  std::exception_ptr failure;
  try {
    return solve_over(whole);
  } catch (const SolverError&) {
    failure = std::current_exception();
  }
  guess(0);
  Vector known = unknowns_;
  double reached = 0, stride = 0.5;
  for (int failures = 0; reached < 1;) {
    const double share = std::min(reached + stride, 1.0);
    unknowns_ = known, tau_ = share * whole;
    lagging_.forget();
    try {
      solve_over(tau_);
      known = unknowns_, reached = share;
    } catch (const SolverError&) {
      if (++failures == 5) std::rethrow_exception(failure);
      stride /= 2;
    }
  }
}

template <int Dim, ModelKind Model>
Power Step<Dim, Model>::advance_companions(Level<Dim>& level) {
  level.companions = old_.companions;
  if (work_.problem.terms.empty()) return {};
  CompanionStep<Dim> step(work_, old_, level, tau_);
  for (const Term& term : work_.problem.terms) term.plugin<Dim>()->advance(step);
  return step.power;
}

template <int Dim, ModelKind Model>
std::pair<Level<Dim>, Ledger> Step<Dim, Model>::outcome(const Power& power) {
  Level<Dim> level(old_.mesh());
  level.time = old_.time + tau_;
  level.velocity = final_velocity_ ? *std::exchange(final_velocity_, std::nullopt) : velocity();
  level.pressure = part<1>();
  auto new_phase = phase();
  level.chemical_potential = chemical_potential();
  // The copies of a node on several processes differ by round-off, which extrapolation would blow up in time.
  detail::halo_of<2>(level.mesh()).average(level.velocity.values.data(), Dim);
  detail::halo_of<detail::phase_degree_of(Model)>(level.mesh()).average(new_phase.values.data());
  for (auto* field : {&level.pressure, &level.chemical_potential}) {
    detail::halo_of<1>(level.mesh()).average(field->values.data());
  }
  set_phase(level, std::move(new_phase));
  if (middle()) middles_.extrapolate(work_.shift, old_, level);
  level.pressure.values = work_.shift.physical(level);
  work_.pressure_level.remove_mean(level.pressure.values.data());
  const Power more = advance_companions(level);

  Ledger ledger{.before = energy_before_,
                .after = work_.energy_of(terms_, level, phase_of<Model>(level).values),
                .physical_dissipation = tau_ * (power.dissipation + more.dissipation),
                .gravity_work = tau_ * (power.gravity + more.gravity),
                .boundary_work = tau_ * (power.boundary + more.boundary)};
  if (detail::find_wall(work_.problem, detail::has_unsteady_angle))
    detail::book_changing_angles(work_.problem, terms_, old_, level, options_.energy_stable, ledger);
  if (terms_.grip()) grip_notes_ = detail::book_grip(work_.problem, *terms_.grip(), old_, level, ledger);
  ledger.before.interface += corrections_[0];
  ledger.after.interface += corrections_[1];
  if (!detail::is_finite(ledger.numerical_dissipation())) {
    throw SolverError(
        fmt::format("the energy is not finite after the step of {:.3g} from t = {:.6g}", tau_, old_.time));
  }
  return {std::move(level), ledger};
}

}  // namespace meniscus
