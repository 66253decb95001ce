/// @file
/// How much more accurately than usual a step must be solved, so that the solvers do not show in its ledger.
#pragma once

#include <map>
#include <meniscus/diagnostics/ledger.hpp>
#include <meniscus/model/problem.hpp>

namespace meniscus::detail {

/// Whether fluid passes through the boundary.
inline bool has_ends(const Problem& problem) {
  return std::any_of(problem.boundaries.begin(), problem.boundaries.end(), [](const auto& entry) {
    return std::holds_alternative<Inflow>(entry.second) || std::holds_alternative<Open>(entry.second);
  });
}

/// An error of the solvers enters Δn in proportion to the energy that a step moves about, which may be far more than it
/// dissipates. So no fixed tolerance is both safe and cheap. This one is tightened while that changes a negative Δn,
/// and eases off again over the next steps.
class Strictness {
 public:
  using Notes = std::map<std::string, std::vector<double>>;

  explicit Strictness(const Notes& notes) {
    const auto found = notes.find(key);
    if (found == notes.end() || found->second.size() != 2) return;
    factor_ = usual_ = found->second[0], dissipation_ = found->second[1];
  }

  [[nodiscard]] double factor() const { return factor_; }

  [[nodiscard]] bool asks_for_more(const Ledger& ledger) {
    const Energy& energy = ledger.after;
    const double round_off = 4e-15 * (energy.kinetic + energy.interface + std::abs(energy.wall));
    const double allowed = 2e-6 * std::max(dissipation_, ledger.physical_dissipation) + round_off;
    const double deficit = -ledger.numerical_dissipation();
    // A deficit that two rounds have not changed belongs to the scheme.
    const bool real = rounds_ >= 2 && std::abs(deficit - first_deficit_) < 0.1 * deficit;
    if (deficit <= allowed || real || factor_ >= 1e7) {
      dissipation_ = std::max(dissipation_, ledger.physical_dissipation);
      usual_ = deficit <= allowed ? std::max(1.0, 0.85 * std::sqrt(usual_ * factor_)) : 1;
      return false;
    }
    if (rounds_++ == 0) first_deficit_ = deficit;
    factor_ *= std::clamp(10 * deficit / allowed, 10.0, 100.0);
    return true;
  }

  void store(Notes& notes) const { notes[key] = {usual_, dissipation_}; }

 private:
  static constexpr const char* key = "strictness";
  double factor_ = 1, usual_ = 1;
  double dissipation_ = 0;  // the largest Δp so far
  double first_deficit_ = 0;
  int rounds_ = 0;
};

}  // namespace meniscus::detail
