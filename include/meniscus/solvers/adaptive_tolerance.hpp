/// @file
/// How much more accurately than usual a step must be solved, so that the solvers do not show in its ledger.
#pragma once

#include <meniscus/measure/ledger.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/model/records.hpp>

namespace meniscus::detail {

/// Whether fluid passes through the boundary.
inline bool has_through_flow(const Problem& problem) {
  return std::any_of(problem.boundaries.begin(), problem.boundaries.end(),
                     [](const auto& entry) { return is_end(entry.second); });
}

/// An error of the solvers enters Δn in proportion to the energy that a step moves about, which may be far more than it
/// dissipates. So no fixed tolerance is both safe and cheap. This one is tightened while that changes a negative Δn,
/// and eases off again over the next steps.
class AdaptiveTolerance {
 public:
  explicit AdaptiveTolerance(const Notes& notes)
      : usual_(find_record<ToleranceRecord>(notes).value_or(ToleranceRecord{})), factor_(usual_.factor) {}

  [[nodiscard]] double factor() const { return factor_; }

  [[nodiscard]] bool asks_for_more(const Ledger& ledger) {
    const Energy& energy = ledger.after;
    const double round_off =
        4e-15 * (energy.kinetic + energy.interface + std::abs(energy.wall) + std::abs(energy.stored));
    const double allowed = 2e-6 * std::max(usual_.dissipation, ledger.physical_dissipation) + round_off;
    const double deficit = -ledger.numerical_dissipation();
    // A deficit that two rounds have not changed belongs to the scheme.
    const bool real = rounds_ >= 2 && std::abs(deficit - first_deficit_) < 0.1 * deficit;
    if (deficit <= allowed || real || factor_ >= 1e7) {
      usual_.dissipation = std::max(usual_.dissipation, ledger.physical_dissipation);
      usual_.factor = deficit <= allowed ? std::max(1.0, 0.85 * std::sqrt(usual_.factor * factor_)) : 1;
      return false;
    }
    if (rounds_++ == 0) first_deficit_ = deficit;
    factor_ *= std::clamp(10 * deficit / allowed, 10.0, 100.0);
    return true;
  }

  void store(Notes& notes) const { store_record(notes, usual_); }

 private:
  ToleranceRecord usual_;
  double factor_;
  double first_deficit_ = 0;
  int rounds_ = 0;
};

}  // namespace meniscus::detail
