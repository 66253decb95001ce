/// @file
/// When the preconditioner of the flow is built anew. The decision rests on the State alone.
#pragma once

#include <meniscus/linalg/newton.hpp>
#include <meniscus/model/records.hpp>
#include <meniscus/model/state.hpp>
#include <meniscus/solvers/options.hpp>
#include <optional>

namespace meniscus::detail {

/// It is renewed once its age has cost as many iterations as building it does.
template <int Dim>
class Lagging {
 public:
  Lagging(const State<Dim>& state, const LaggingOptions& limits) : limits_(limits) {
    const auto phase = state.lagged.find(key);
    const auto record = find_record<FlowPreconditionerRecord>(state.notes);
    if (phase == state.lagged.end() || !record || phase->second.mesh() != state.mesh()) return;
    phase_ = phase->second;
    record_ = *record;
  }

  /// The φ and the inertia to build it for.
  std::pair<const ScalarField<Dim, 1>&, double> choose(const ScalarField<Dim, 1>& phase, double inertia) {
    if (!phase_ || record_.waste > limits_.wasted_iterations ||
        std::abs(std::log(inertia / record_.inertia)) > limits_.step_change ||
        largest_change(phase.values.size(), phase.values.data(), phase_->values.data()) > limits_.phase_change) {
      phase_ = phase;
      record_ = {.inertia = inertia};
    }
    return {*phase_, record_.inertia};
  }

  void forget() { phase_.reset(); }

  void record(const NewtonOutcome& outcome) {
    if (!is_below(0.5, outcome.decades)) return;
    const double rate = outcome.linear_iterations / outcome.decades;
    record_.best_rate = record_.best_rate == 0 ? rate : std::min(record_.best_rate, rate);
    record_.waste += (rate - record_.best_rate) * outcome.decades;
  }

  void store(State<Dim>& state) && {
    if (!phase_) return;
    state.lagged.insert_or_assign(key, std::move(*phase_));
    store_record(state.notes, record_);
  }

 private:
  static constexpr const char* key = "flow preconditioner";
  std::optional<ScalarField<Dim, 1>> phase_;
  LaggingOptions limits_;
  FlowPreconditionerRecord record_;
};

}  // namespace meniscus::detail
