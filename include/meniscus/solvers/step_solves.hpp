/// @file
/// How a Step starts, solves and ends.
#pragma once

#include <meniscus/solvers/reaction.hpp>
#include <meniscus/solvers/step.hpp>
#include <meniscus/solvers/step_system.hpp>

namespace meniscus {

template <int Dim>
Step<Dim>::Step(detail::Workspace<Dim>& work, const State<Dim>& old, double tau, StepOptions options, double tolerance,
                SolverEffort& effort)
    : work_(work),
      old_(old),
      effort_(effort),
      tau_(tau),
      tolerance_(tolerance),
      options_(options),
      terms_(work.problem, old.mesh(), old.time + (middle() ? tau / 2 : tau), &old.velocity, work.saturation(old)),
      extras_(work, {terms_, old, old.time + (middle() ? tau / 2 : tau), tau}),
      lagging_(old, work.options.flow_preconditioner.lagging),
      before_(work.space.join(old.velocity, old.pressure, old.phase, old.chemical_potential)),
      unknowns_(detail::first_guess(work.space, old, tau, middle())) {
  if (!detail::is_finite(detail::sum_of(before_.size(), before_.data())))
    throw InputError("a field of the state is not finite");
  energy_before_ = work.energy_of(terms_, old);
  if (middle())
    middles_.correct_guess(old, unknowns_.data() + work.space.offset(1), unknowns_.data() + work.space.offset(3));
  if (!options.keeps_pure_fluid || !work.problem.terms.empty()) return;
  const double* phase = old.phase.values.data();
  const detail::Index nodes = old.phase.values.size();
  const double well = detail::max_over_ranks(phase[0]) > 0 ? 1 : -1;
  const auto at_well = [well](double phi) { return std::abs(phi - well) < 1e-13; };
  pure_ = detail::on_all_ranks(terms_.data().lets_in_only(well) && std::all_of(phase, phase + nodes, at_well));
  if (!pure_) return;
  std::fill_n(unknowns_.data() + work.space.offset(2), nodes, well);
  std::fill_n(unknowns_.data() + work.space.offset(3), nodes, 0.0);
}

template <int Dim>
detail::NewtonOutcome Step<Dim>::iterate(const detail::Equations& equations, detail::FlowPreconditioner<Dim>* flow,
                                         const detail::Newton::Limits& limits) {
  const char* what = !equations.flow() ? "the phase field" : equations.phase() ? "the coupled system" : "the flow";
  detail::NewtonOutcome outcome;
  try {
    outcome = detail::StepSystem<Dim>(
                  {work_, constraints(), flow, before_, tolerance_, pure_, options_.coefficients == Moment::start},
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

template <int Dim>
void Step<Dim>::solve_for_phase(const detail::Equations& equations) {
  constraints().impose(unknowns_.data());
  if (pure_) return;
  const Vector guess = chemical_potential().values;
  const NewtonLimits& limits = work_.options.phase;
  const auto outcome =
      iterate(equations, nullptr,
              {.iterations = limits.iterations, .linear_iterations = limits.linear_iterations, .contracts = true});
  effort_.newton_iterations += outcome.iterations;
  effort_.phase_iterations += outcome.linear_iterations;
  // Within a pure fluid the pressure takes up all of φ∇μ, so a change of μ says how its guess must change.
  double* pressure = unknowns_.data() + work_.space.offset(1);
  const double *phi = pressure + guess.size(), *mu = phi + guess.size();
  for (int i = 0; i < guess.size(); ++i) pressure[i] -= phi[i] * (mu[i] - guess[i]);
}

template <int Dim>
void Step<Dim>::solve_for_flow(const detail::Equations& equations) {
  constraints().impose(unknowns_.data());
  const auto [lagged, inertia] = lagging_.choose(coefficient_phase(), options_.inertia / tau_);
  auto& flow = work_.flow(terms_, constraints());
  flow.build(terms_, lagged, inertia);
  const bool linear = equations.built_in && !equations.phase();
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

/// @cond
template <int Dim>
void Step<Dim>::solve_gradually(detail::FunctionRef<void(double)> solve_over) {
  const double whole = tau_;
  std::exception_ptr failure;
  try {
    return solve_over(whole);
  } catch (const SolverError&) {
    failure = std::current_exception();
  }
  Vector known = detail::first_guess(work_.space, old_, 0.0, false);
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
/// @endcond

template <int Dim>
std::pair<Level<Dim>, Ledger> Step<Dim>::outcome(const Power& power) {
  Level<Dim> level(old_.mesh());
  level.time = old_.time + tau_;
  level.velocity = final_velocity_ ? *std::exchange(final_velocity_, std::nullopt) : velocity();
  level.pressure = part<1>();
  level.phase = phase();
  level.chemical_potential = chemical_potential();
  // The copies of a node on several processes differ by round-off, which extrapolation would blow up in time.
  detail::halo_of<2>(level.mesh()).average(level.velocity.values.data(), Dim);
  for (auto* field : {&level.pressure, &level.phase, &level.chemical_potential}) {
    detail::halo_of<1>(level.mesh()).average(field->values.data());
  }
  if (middle()) middles_.extrapolate(old_, level);
  Vector& pressure = level.pressure.values;
  const detail::Index nodes = pressure.size();
  for (int i = 0; i < nodes; ++i) pressure[i] += level.chemical_potential.values[i] * level.phase.values[i];
  work_.pressure_level.remove_mean(pressure.data());

  Ledger ledger{.before = energy_before_,
                .after = work_.energy_of(terms_, level),
                .physical_dissipation = tau_ * power.dissipation,
                .gravity_work = tau_ * power.gravity,
                .boundary_work = tau_ * power.boundary};
  ledger.before.interface += corrections_[0];
  ledger.after.interface += corrections_[1];
  if (!detail::is_finite(ledger.numerical_dissipation())) {
    throw SolverError(
        fmt::format("the energy is not finite after the step of {:.3g} from t = {:.6g}", tau_, old_.time));
  }
  return {std::move(level), ledger};
}

}  // namespace meniscus
