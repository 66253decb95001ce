/// @file
/// Runs a scheme, and checks its ledger against the states that it leaves.
#pragma once

#include <meniscus/measure/guarantee.hpp>
#include <meniscus/schemes/concept.hpp>
#include <meniscus/testing/trials.hpp>
#include <meniscus/testing/verdict.hpp>

namespace meniscus::detail {

/// A scheme on one problem, with its type erased.
template <int Dim>
struct Contender {
  std::function<Ledger(State<Dim>&, double)> advance{};
  Guarantee guarantee{};
  std::function<double(const State<Dim>&)> correction{};  // of the energy
};

template <int Dim>
using ContenderFactory = std::function<Contender<Dim>(const Problem&)>;

/// A scheme that refuses a problem promises nothing for it, and one without guarantee() promises all.
template <int Dim, class Factory>
ContenderFactory<Dim> erased_factory(const Factory& make) {
  return [&make](const Problem& problem) -> Contender<Dim> {
    try {
      using S = std::remove_cvref_t<decltype(make(problem))>;
      const std::shared_ptr<S> scheme(new S(make(problem)));  // NOLINT(modernize-make-shared): S need not be movable
      Contender<Dim> contender{[scheme](State<Dim>& state, double tau) { return scheme->advance(state, tau); }};
      contender.correction = [scheme](const State<Dim>& state) { return detail::energy_correction_of(*scheme, state); };
      if constexpr (requires { Guarantee(scheme->guarantee()); }) contender.guarantee = scheme->guarantee();
      return contender;
    } catch (const InputError& error) {
      return {.guarantee = {false, error.what()}};
    }
  };
}

/// The least and the most that the Power of a step can be, over the time levels at which a scheme may take it.
/// @param moving If false, only diffusion counts.
template <int Dim>
std::pair<Power, Power> power_range(const Problem& problem, const Level<Dim>& old, const Level<Dim>& now,
                                    bool moving = true) {
  const Terms<Dim> terms(problem, now.mesh(), now.time);
  const auto between = [](const auto& from, const auto& to, double share, double factor = 1) {
    return Field(from.space(), Vector(factor * (from.values + share * (to.values - from.values))));
  };
  const double motion = moving ? 1 : 0;
  const ScalarField<Dim, 1> rate(now.phase.space(),
                                 motion / (now.time - old.time) * (now.phase.values - old.phase.values));
  Power least{infinity(), infinity()}, most{-infinity(), -infinity()};
  // The levels of v, μ and φ.
  using Shares = std::array<double, 3>;
  for (const Shares& at : {Shares{1, 1, 0}, {1, 1, 1}, {0.5, 1, 0.5}, {0.5, 0.5, 0.5}, {0, 0, 0}}) {
    const Power each = power(terms, between(old.velocity, now.velocity, at[0], motion),
                             between(old.chemical_potential, now.chemical_potential, at[1]),
                             between(old.phase, now.phase, at[2]), rate);
    least = {std::min(least.dissipation, each.dissipation), std::min(least.gravity, each.gravity)};
    most = {std::max(most.dissipation, each.dissipation), std::max(most.gravity, each.gravity)};
  }
  return {least, most};
}

[[gnu::cold]] inline Violation breach(Condition condition, double size, std::string message) {
  return {.condition = condition, .size = abs(size), .message = std::move(message)};
}

inline const char* content_name(const Problem& problem) { return problem.interface.precise ? "∫Q(φ)" : "∫φ"; }

/// What is untrue in the ledger of a step in a closed box with walls at rest, or wrong with the state after it.
template <int Dim>
[[gnu::cold]] std::optional<Violation> audit_step(const Problem& problem, const Contender<Dim>& scheme,
                                                  const State<Dim>& old, const State<Dim>& now, double tau,
                                                  const Ledger& ledger) {
  if (!all_finite(now.phase.values) || !all_finite(now.velocity.values) || !all_finite(now.chemical_potential.values) ||
      !is_finite(ledger.numerical_dissipation())) {
    return breach(Condition::solvable, infinity(), "the fields or the ledger are not finite");
  }
  if (const double passed = now.time - old.time; !is_at_most(abs(passed - tau), 1e-9 * tau + round_off * now.time)) {
    return breach(Condition::consistency, passed - tau,
                  fmt::format("the time of the state advances by {:.3g}", passed));
  }
  if (const double drift = content(problem, now) - content(problem, old); !is_at_most(abs(drift), 1e-8)) {
    return breach(Condition::conservation, drift,
                  fmt::format("{} is not conserved: it changes by {:.3g}", content_name(problem), drift));
  }

  const bool same_mesh = now.mesh() == old.mesh(),
             weightless = norm(problem.fluids.gravity) == 0 && !problem.unsteady_gravity;
  const double before = energy(problem, old).total() + scheme.correction(old);
  const double after = energy(problem, now).total() + scheme.correction(now);
  struct Entry {
    const char* name;
    double stated, real;
  };
  for (const Entry& entry : {Entry{"the energy before the step", ledger.before.total(), before},
                             {"the energy after the step", ledger.after.total(), after},
                             {"the work of the boundaries", ledger.boundary_work, 0},
                             {"the work of gravity", weightless ? ledger.gravity_work : 0, 0},
                             {"the energy of remeshing", same_mesh ? ledger.remesh_energy : 0, 0}}) {
    if (abs(entry.stated - entry.real) <= 1e-9 * (1 + abs(before) + abs(after))) continue;
    return breach(
        Condition::true_ledger, entry.stated - entry.real,
        fmt::format("the ledger gives {} as {:.10g}, but it is {:.10g}", entry.name, entry.stated, entry.real));
  }
  // In a long step, the velocity that dissipates may be far from those at its ends, so only diffusion is certain.
  const double least =
      same_mesh && !problem.interface.precise
          ? tau * power_range<Dim>(problem, old, MiddleValues<Dim>::as_solved(now), tau < 0.1).first.dissipation
          : 0;
  if (ledger.physical_dissipation >= least / 2 - round_off) return std::nullopt;
  return breach(
      Condition::true_ledger, least - ledger.physical_dissipation,
      fmt::format("the ledger gives the physical dissipation as {:.3g}, but the fields dissipate {:.3g} or more",
                  ledger.physical_dissipation, least));
}

/// What became of some steps.
struct RunRecord {
  int tried = 0, taken = 0;
  double longest = 0;
  std::optional<Violation> violation{};
};

/// Takes the steps from the start of the trial, until one is at fault, and adds to the record.
/// @param audited Whether to distrust the ledger.
template <int Dim>
[[gnu::cold]] void run_steps(const Trial<Dim>& trial, const Contender<Dim>& scheme, const std::vector<double>& steps,
                             bool audited, RunRecord& record) {
  const PotentialParts& potential = trial.problem.interface.potential.parts();
  const double noise = 100 * round_off * potential.size.value * pow(potential.tension_factor.value_or(1), 2);
  State<Dim> state = trial.start;
  double most_dissipation = 0;
  for (long step = 1; step <= std::ssize(steps) && !record.violation; ++step) {
    const double tau = steps[step - 1];
    if (tau > trial.longest_step) return;
    const State<Dim> old = state;
    ++record.tried;
    try {
      const Ledger ledger = scheme.advance(state, tau);
      if (audited) record.violation = audit_step(trial.problem, scheme, old, state, tau, ledger);
      most_dissipation = std::max(most_dissipation, ledger.physical_dissipation);
      const double rest = ledger.numerical_dissipation();
      if (!record.violation && rest < -1e-5 * most_dissipation - round_off * abs(ledger.before.total()) - noise) {
        record.violation = breach(Condition::energy_inequality, rest,
                                  fmt::format("the energy inequality is broken: Δn = {:.3g}, where Δp = {:.3g}", rest,
                                              ledger.physical_dissipation));
      }
      ++record.taken;
      record.longest = std::max(record.longest, tau);
    } catch (const SolverError& error) {
      record.violation = breach(Condition::solvable, infinity(), error.what());
    } catch (const std::exception& error) {
      record.violation = breach(Condition::solvable, infinity(), fmt::format("it throws \"{}\"", error.what()));
    }
    if (!record.violation) continue;
    record.violation->step = step;
    record.violation->message =
        fmt::format("in step {} (τ = {:g}) of {}, {}", step, tau, trial.name, record.violation->message);
  }
}

/// Runs each series of steps on each trial for which the scheme has a theorem. Returns the counts over all of them.
template <int Dim>
[[gnu::cold]] RunRecord judge_runs(std::string_view name, const ContenderFactory<Dim>& make,
                                   const std::vector<Trial<Dim>>& trials,
                                   const std::vector<std::vector<double>>& series, bool audited, Verdict& verdict) {
  RunRecord all;
  std::string covered, last_reason;
  for (const Trial<Dim>& trial : trials) {
    RunRecord record;
    for (const std::vector<double>& steps : series) {
      const Contender<Dim> scheme = make(trial.problem);
      if (scheme.guarantee.holds) {
        run_steps(trial, scheme, steps, audited, record);
      } else if (std::exchange(last_reason, scheme.guarantee.reason) != scheme.guarantee.reason) {
        verdict.not_covered.push_back(fmt::format("{} where there is no theorem: {}", name, last_reason));
      }
    }
    if (record.violation) {
      record.violation->message = fmt::format("with {}, {}", name, record.violation->message);
      verdict.violations.push_back(*record.violation);
      return record;
    }
    if (record.taken > 0) covered += (covered.empty() ? "" : "; ") + trial.name;
    all = {all.tried + record.tried, all.taken + record.taken, std::max(all.longest, record.longest)};
  }
  if (all.taken > 0) {
    verdict.covered.push_back(
        fmt::format("Δn ≥ 0{} in {} steps of {}, up to τ = {:g}, on: {}",
                    audited ? fmt::format(", a true ledger and a constant {}", content_name(trials[0].problem)) : "",
                    all.taken, name, all.longest, covered));
  }
  return all;
}

}  // namespace meniscus::detail
