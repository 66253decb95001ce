/// @file
/// Whether a scheme solves the equations at all. One that does nothing would meet the energy inequality.
#pragma once

#include <meniscus/schemes/decoupled.hpp>
#include <meniscus/testing/audit.hpp>

namespace meniscus::detail {

/// Compares two steps with those of the Decoupled scheme, and the ledger of the second with the power of its fields.
template <int Dim>
[[gnu::cold]] std::optional<Violation> short_step_fault(const Problem& problem, const State<Dim>& start,
                                                        const Contender<Dim>& scheme, double tau) {
  Decoupled<Dim> reference(problem);
  State<Dim> expected = start, state = start;
  for (int step = 0; step < 2; ++step) reference.advance(expected, tau);
  scheme.advance(state, tau);
  const State<Dim> old = state;
  const Ledger ledger = scheme.advance(state, tau);
  if (state.mesh() != start.mesh()) return std::nullopt;

  // The bound is loose, since a scheme may treat space differently too.
  const auto strays = [](const char* name, const auto& from, const auto& to,
                         const auto& aim) -> std::optional<Violation> {
    const double error = (to.values - aim.values).norm() / (aim.values - from.values).norm();
    if (error < 0.4) return std::nullopt;
    return breach(Condition::consistency, error,
                  fmt::format("{} does not follow the equations: its change is off by {:.0f}%", name, 100 * error));
  };
  if (auto fault = strays("φ", start.phase, state.phase, expected.phase)) return fault;
  if (auto fault = strays("v", start.velocity, state.velocity, expected.velocity)) return fault;

  // Otherwise a correction could swallow any gain of energy.
  const double drift = scheme.correction(state) - scheme.correction(old);
  if (!is_at_most(abs(drift), 0.01 * ledger.physical_dissipation + round_off)) {
    return breach(
        Condition::consistency, drift,
        fmt::format("its modified energy does not follow the true one: they part by {:.3g}, where Δp = {:.3g}", drift,
                    ledger.physical_dissipation));
  }

  const auto outside = [&](const char* name, double stated, double least, double most) -> std::optional<Violation> {
    const double real = std::clamp(stated, tau * least, tau * most);
    if (abs(stated - real) <= 0.01 * abs(real) + round_off) return std::nullopt;
    return breach(Condition::true_ledger, stated - real,
                  fmt::format("the ledger gives {} as {:.4g}, but the fields give {:.4g}", name, stated, real));
  };
  const auto [least, most] = power_range(problem, old, state);
  if (auto fault =
          outside("the physical dissipation", ledger.physical_dissipation, least.dissipation, most.dissipation)) {
    return fault;
  }
  return outside("the work of gravity", ledger.gravity_work, least.gravity, most.gravity);
}

/// Shortens the step until the scheme agrees with the equations, from a state whose rough start has died away.
template <int Dim>
[[gnu::cold]] void judge_consistency(const ContenderFactory<Dim>& make, const Trial<Dim>& trial, Verdict& verdict) {
  if (!make(trial.problem).guarantee.holds) return;
  State<Dim> start = trial.start;
  Decoupled<Dim> reference(trial.problem);
  for (int step = 0; step < 5; ++step) reference.advance(start, 0.02);
  start.past.clear();
  start.notes.clear();
  start.lagged.clear();
  start.step = 0;

  std::optional<Violation> fault;
  constexpr double shortest = 1e-6;
  for (const double tau : {1e-3, 1e-4, 1e-5, shortest}) {
    try {
      fault = short_step_fault(trial.problem, start, make(trial.problem), tau);
    } catch (const std::exception& error) {
      fault = breach(Condition::solvable, infinity(), fmt::format("it throws \"{}\"", error.what()));
    }
    if (fault) continue;
    verdict.covered.push_back(
        fmt::format("steps of τ = {:g} follow the equations, and their ledger the fields, on: {}", tau, trial.name));
    return;
  }
  if (!fault) return;
  fault->step = 2;
  fault->message = fmt::format("in step 2 of {}, even with τ = {:g}, {}", trial.name, shortest, fault->message);
  verdict.violations.push_back(*fault);
}

}  // namespace meniscus::detail
