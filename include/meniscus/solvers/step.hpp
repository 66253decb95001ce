/// @file
/// One step under way: what a scheme works with.
#pragma once

#include <meniscus/solvers/extrapolation.hpp>
#include <meniscus/solvers/middle_values.hpp>
#include <meniscus/solvers/reaction.hpp>
#include <meniscus/solvers/renewal.hpp>
#include <meniscus/solvers/step_system.hpp>

namespace meniscus {

/// A time within a step.
enum class Moment { start, middle, end };

/// What the solvers need to know of a scheme.
struct StepOptions {
  double inertia = 1;  ///< The factor of ρv/τ in the momentum equation. Only the preconditioner uses it.
  /// When the φ in η(φ) and φ∇μ is taken. In the middle, v, p, μ and the boundary data belong to that time as well,
  /// and the State gets a p and a μ that are extrapolated from there.
  Moment coefficients = Moment::start;
  /// Whether the scheme should obey the energy inequality. A step that does not is then solved more accurately.
  bool energy_stable = true;
  /// Whether φ = ±1 and μ = 0 solve its equations, as they do without a source. One fluid alone then stays exactly
  /// pure, and the solvers leave φ and μ out. Otherwise a long step may blow up their round-off.
  bool keeps_pure_fluid = false;
};

template <int Dim>
class StepSolver;

/// The unknowns of a step, and the solvers for them. Forms are written on the TwoPhaseSpace, so that they take
/// `auto [v, p, phi, mu] = u;` and `auto [w, q, psi, chi] = test;`. Each solve starts from the latest values, at first
/// an extrapolation, and holds fixed the fields that it is not for. It throws SolverError if it fails.
template <int Dim>
class Step {
 public:
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;

  /// The terms, with the boundary data of this step.
  [[nodiscard]] const Terms<Dim>& terms() const { return terms_; }

  /// Solves the equations of ψ and χ for φ and μ. It solves their sum over all ψ exactly, which keeps ∫φ.
  template <class F>
  void solve_phase(const F& form) {
    solve_for_phase(detail::equations_of<detail::PhaseParts>(work_.space, form));
  }
  /// Solves the equations of w and q for v and p. They may be nonlinear.
  template <class F>
  void solve_flow(const F& form) {
    solve_for_flow(detail::equations_of<detail::FlowParts>(work_.space, form));
  }
  /// Solves all equations at once.
  template <class F>
  void solve_coupled(const F& form) {
    const auto near = coefficient_phase();
    const auto coupling = detail::coupling_form(terms_, near, tau_);
    auto equations = detail::equations_of<detail::AllParts>(work_.space, form);
    equations.coupling_phase = near.values.data();
    equations.coupling = [&](const double* corrections, double* result) {
      detail::add_vector<detail::VectorKind::residual, detail::FlowParts>(work_.space, coupling, corrections, nullptr,
                                                                          result);
    };
    solve_for_flow(equations);
  }

  /// The latest v.
  [[nodiscard]] VectorField<Dim, 2> velocity() const { return part<0>(); }
  /// The latest φ.
  [[nodiscard]] ScalarField<Dim, 1> phase() const { return part<2>(); }
  /// The latest μ.
  [[nodiscard]] ScalarField<Dim, 1> chemical_potential() const { return part<3>(); }

  /// The Power of the latest v and μ, with the work of the reaction where the velocity is given.
  /// @param phase The φ at which the scheme takes ρ, η, b and l.
  /// @param phase_rate What the scheme takes for ∂ₜφ.
  [[nodiscard]] Power power(const ScalarField<Dim, 1>& phase, const ScalarField<Dim, 1>& phase_rate) const {
    Power result = meniscus::power(terms_, velocity(), chemical_potential(), phase, phase_rate);
    result.boundary += reaction_;
    return result;
  }

  /// (φ − φ₀)/τ
  [[nodiscard]] ScalarField<Dim, 1> phase_rate() const {
    auto rate = phase();
    detail::combine(rate.values.size(), rate.values.data(), 1 / tau_, rate.values.data(), -1 / tau_,
                    old_.phase.values.data());
    return rate;
  }

  /// Sets the velocity that the step ends with, if that is not the v that it solved for.
  void end_with(VectorField<Dim, 2> velocity) {
    detail::require(velocity.mesh() == old_.mesh(), "the velocity lies on another mesh than the state");
    final_velocity_ = std::move(velocity);
  }

  /// @cond
  [[nodiscard]] detail::Workspace<Dim>& workspace() const { return work_; }
  // Newton's method may diverge in a step that is long against capillarity. If `solve_over(τ)` fails, this leads it
  // there through the solutions of ever longer steps from the same state, which only serve as its guesses.
  void solve_gradually(detail::FunctionRef<void(double)> solve_over);
  /// @endcond

 private:
  friend class StepSolver<Dim>;

  Step(detail::Workspace<Dim>& work, const State<Dim>& old, double tau, StepOptions options, double tolerance,
       SolverEffort& effort);
  void solve_for_phase(const detail::Equations& equations);
  void solve_for_flow(const detail::Equations& equations);  // alone, or with the phase field
  detail::NewtonOutcome iterate(const detail::Equations& equations, detail::FlowPreconditioner<Dim>* flow,
                                const detail::Newton::Limits& limits);
  std::pair<Level<Dim>, Ledger> outcome(const Power& power);

  [[nodiscard]] bool middle() const { return options_.coefficients == Moment::middle; }
  [[nodiscard]] const detail::NodeConstraints& constraints() const {
    return work_.constraints(middle() ? old_.time : old_.time + tau_, old_.time + tau_);
  }
  [[nodiscard]] ScalarField<Dim, 1> coefficient_phase() const {
    auto result = phase();
    const double share = static_cast<int>(options_.coefficients) / 2.0;
    detail::combine(result.values.size(), result.values.data(), share, result.values.data(), 1 - share,
                    old_.phase.values.data());
    return result;
  }

  template <std::size_t I>
  [[nodiscard]] auto part() const {
    const auto& space = work_.space.template part<I>();
    Vector values(space.size());
    detail::copy_scaled(space.size(), values.data(), 1, unknowns_.data() + work_.space.offset(I));
    return Field(space, std::move(values));
  }

  detail::Workspace<Dim>& work_;
  const State<Dim>& old_;
  SolverEffort& effort_;
  double tau_, tolerance_;
  StepOptions options_;
  Terms<Dim> terms_;
  detail::Renewal<Dim> renewal_;
  detail::MiddleValues<Dim> middles_;
  Vector before_, unknowns_;
  std::optional<VectorField<Dim, 2>> final_velocity_;
  Energy energy_before_;
  double reaction_ = 0;
  bool pure_ = false;  // whether one fluid is alone, and stays so
};

template <int Dim>
Step<Dim>::Step(detail::Workspace<Dim>& work, const State<Dim>& old, double tau, StepOptions options, double tolerance,
                SolverEffort& effort)
    : work_(work),
      old_(old),
      effort_(effort),
      tau_(tau),
      tolerance_(tolerance),
      options_(options),
      terms_(work.problem, old.mesh(), old.time + (middle() ? tau / 2 : tau), &old.velocity),
      renewal_(old),
      before_(work.space.join(old.velocity, old.pressure, old.phase, old.chemical_potential)),
      unknowns_(detail::first_guess(work.space, old, tau, middle())) {
  if (!detail::is_finite(detail::sum_of(before_.size(), before_.data())))
    throw InputError("a field of the state is not finite");
  energy_before_ = work.energy_of(terms_, old);
  if (!options.keeps_pure_fluid) return;
  const double* phase = old.phase.values.data();
  const detail::Index nodes = old.phase.values.size();
  const double well = detail::team_max(phase[0]) > 0 ? 1 : -1;
  const auto at_well = [well](double phi) { return std::abs(phi - well) < 1e-13; };
  pure_ = detail::team_all(terms_.data().lets_in_only(well) && std::all_of(phase, phase + nodes, at_well));
  if (!pure_) return;
  std::fill_n(unknowns_.data() + work.space.offset(2), nodes, well);
  std::fill_n(unknowns_.data() + work.space.offset(3), nodes, 0.0);
}

template <int Dim>
detail::NewtonOutcome Step<Dim>::iterate(const detail::Equations& equations, detail::FlowPreconditioner<Dim>* flow,
                                         const detail::Newton::Limits& limits) {
  try {
    return detail::StepSystem<Dim>({work_, constraints(), flow, before_, tolerance_, pure_}, equations, unknowns_)
        .solve(limits);
  } catch (const SolverError& error) {
    const char* what = !equations.flow() ? "the phase field" : equations.phase() ? "the coupled system" : "the flow";
    throw SolverError(fmt::format("{} could not be solved in the step of {:.3g} from t = {:.6g}: {}", what, tau_,
                                  old_.time, error.what()));
  }
}

template <int Dim>
void Step<Dim>::solve_for_phase(const detail::Equations& equations) {
  constraints().impose(unknowns_.data());
  if (pure_) return;
  const Vector guess = chemical_potential().values;
  const auto outcome = iterate(equations, nullptr, {.iterations = 60, .patience = 60, .contracts = true});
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
  const auto [lagged, inertia] = renewal_.choose(coefficient_phase(), options_.inertia / tau_);
  auto& flow = work_.flow(terms_, constraints());
  flow.build(terms_, lagged, inertia);
  const bool linear = equations.built_in && !equations.phase();
  const auto outcome = iterate(equations, &flow, {.iterations = linear ? 8 : 60, .patience = 400, .linear = linear});
  if (!linear) effort_.newton_iterations += outcome.iterations;
  effort_.flow_iterations += outcome.linear_iterations;
  renewal_.record(outcome);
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
    renewal_.forget();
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

  const Ledger ledger{.before = energy_before_,
                      .after = work_.energy_of(terms_, level),
                      .physical_dissipation = tau_ * power.dissipation,
                      .gravity_work = tau_ * power.gravity,
                      .boundary_work = tau_ * power.boundary};
  if (!detail::is_finite(ledger.numerical_dissipation())) {
    throw SolverError(
        fmt::format("the energy is not finite after the step of {:.3g} from t = {:.6g}", tau_, old_.time));
  }
  return {std::move(level), ledger};
}

}  // namespace meniscus
