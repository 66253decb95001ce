/// @file
/// When the preconditioner of the flow is built anew. The decision rests on the State alone.
#pragma once

#include <meniscus/linalg/newton.hpp>
#include <meniscus/model/state.hpp>
#include <optional>

namespace meniscus::detail {

/// It is renewed once its age has cost as many iterations as building it does.
template <int Dim>
class Renewal {
 public:
  explicit Renewal(const State<Dim>& state) {
    const auto phase = state.lagged.find(key);
    const auto numbers = state.notes.find(key);
    if (phase == state.lagged.end() || numbers == state.notes.end() || numbers->second.size() != 3) return;
    if (phase->second.mesh() != state.mesh()) return;
    phase_ = phase->second;
    inertia_ = numbers->second[0], best_rate_ = numbers->second[1], waste_ = numbers->second[2];
  }

  /// The φ and the inertia to build it for.
  std::pair<const ScalarField<Dim, 1>&, double> choose(const ScalarField<Dim, 1>& phase, double inertia) {
    if (!phase_ || waste_ > 5 || std::abs(std::log(inertia / inertia_)) > 0.2 ||
        largest_change(phase.values.size(), phase.values.data(), phase_->values.data()) > 0.3) {
      phase_ = phase;
      inertia_ = inertia, best_rate_ = waste_ = 0;
    }
    return {*phase_, inertia_};
  }

  void forget() { phase_.reset(); }

  void record(const NewtonOutcome& outcome) {
    if (!is_below(0.5, outcome.decades)) return;
    const double rate = outcome.linear_iterations / outcome.decades;
    best_rate_ = best_rate_ == 0 ? rate : std::min(best_rate_, rate);
    waste_ += (rate - best_rate_) * outcome.decades;
  }

  void store(State<Dim>& state) && {
    if (!phase_) return;
    state.lagged.insert_or_assign(key, std::move(*phase_));
    state.notes[key] = {inertia_, best_rate_, waste_};
  }

 private:
  static constexpr const char* key = "flow preconditioner";
  std::optional<ScalarField<Dim, 1>> phase_;
  double inertia_ = 0;
  double best_rate_ = 0;  // iterations for each decade
  double waste_ = 0;
};

}  // namespace meniscus::detail
