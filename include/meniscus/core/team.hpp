/// @file
/// The seam for MPI: all that the solvers need to know of other processes.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <valarray>

namespace meniscus::detail {

class Halo;
class SharedSolver;

/// What a SharedSolver is for.
enum class Unknowns { velocity, pressure, phase };

/// The processes that share a mesh. All of them must make the same calls in the same order, so every branch on the way
/// to one must rest on a global sum or maximum.
class Team {
 public:
  virtual ~Team() = default;
  [[nodiscard]] virtual int rank() const = 0;
  virtual void sum(std::span<double> values) const = 0;
  [[nodiscard]] virtual double max(double value) const = 0;
  /// Trades the numbers from width · starts[k] up to width · starts[k + 1] with the process ranks[k].
  virtual void trade(std::span<const int> ranks, std::span<const int> starts, int width, const double* out,
                     double* in) const = 0;
  [[nodiscard]] virtual std::unique_ptr<SharedSolver> solver(Unknowns unknowns, const Halo& halo, int width) const = 0;
};

/// While it lives, the global sums of this thread run over a team.
class TeamScope {
 public:
  explicit TeamScope(const Team* team) : outer_(std::exchange(current(), team)) {}
  TeamScope(const TeamScope&) = delete;
  TeamScope& operator=(const TeamScope&) = delete;
  ~TeamScope() { current() = outer_; }

  static const Team*& current() {
    thread_local const Team* team = nullptr;
    return team;
  }

 private:
  const Team* outer_;
};

/// `Sum` is a valarray, or else holds nothing but doubles.
template <class Sum>
Sum team_sum(Sum value) {
  const Team* team = TeamScope::current();
  if (team == nullptr) return value;
  if constexpr (std::is_same_v<Sum, std::valarray<double>>) {
    team->sum({std::begin(value), value.size()});
  } else {
    team->sum({reinterpret_cast<double*>(&value), sizeof(Sum) / sizeof(double)});  // NOLINT(bugprone-sizeof-expression)
  }
  return value;
}

inline double team_max(double value) {
  return TeamScope::current() != nullptr ? TeamScope::current()->max(value) : value;
}
inline bool team_all(bool condition) { return team_max(condition ? 0 : 1) == 0; }

}  // namespace meniscus::detail
