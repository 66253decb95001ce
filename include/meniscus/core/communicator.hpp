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

/// What a SharedSolver should know of its matrices.
struct SolverHints {
  const char* name;         // the prefix of its options
  bool definite = true;     // whether they are symmetric and positive definite, or nearly so
  bool fixed_graph = true;  // whether the aggregates may follow the graph alone, and so serve all of them
};

/// The processes that share a mesh. All of them must make the same calls in the same order, so every branch on the way
/// to one must rest on a global sum or maximum.
class Communicator {
 public:
  virtual ~Communicator() = default;
  [[nodiscard]] virtual int rank() const = 0;
  virtual void sum(std::span<double> values) const = 0;
  [[nodiscard]] virtual double max(double value) const = 0;
  /// Trades the numbers from width · starts[k] up to width · starts[k + 1] with the process ranks[k].
  virtual void trade(std::span<const int> ranks, std::span<const int> starts, int width, const double* out,
                     double* in) const = 0;
  [[nodiscard]] virtual std::unique_ptr<SharedSolver> solver(SolverHints hints, const Halo& halo, int width) const = 0;
};

/// While it lives, the global sums of this thread run over a communicator.
class CommunicatorScope {
 public:
  explicit CommunicatorScope(const Communicator* communicator) : outer_(std::exchange(current(), communicator)) {}
  CommunicatorScope(const CommunicatorScope&) = delete;
  CommunicatorScope& operator=(const CommunicatorScope&) = delete;
  ~CommunicatorScope() { current() = outer_; }

  static const Communicator*& current() {
    thread_local const Communicator* communicator = nullptr;
    return communicator;
  }

 private:
  const Communicator* outer_;
};

/// `Sum` is a valarray, or else holds nothing but doubles.
template <class Sum>
Sum sum_over_ranks(Sum value) {
  const Communicator* communicator = CommunicatorScope::current();
  if (communicator == nullptr) return value;
  if constexpr (std::is_same_v<Sum, std::valarray<double>>) {
    communicator->sum({std::begin(value), value.size()});
  } else {
    communicator->sum(
        {reinterpret_cast<double*>(&value), sizeof(Sum) / sizeof(double)});  // NOLINT(bugprone-sizeof-expression)
  }
  return value;
}

inline double max_over_ranks(double value) {
  return CommunicatorScope::current() != nullptr ? CommunicatorScope::current()->max(value) : value;
}
inline bool on_all_ranks(bool condition) { return max_over_ranks(condition ? 0 : 1) == 0; }

}  // namespace meniscus::detail
