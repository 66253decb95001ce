/// @file
/// The seam for MPI: all that the solvers need to know of other processes.
#pragma once

#include <algorithm>
#include <memory>
#include <meniscus/core/function_ref.hpp>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <valarray>
#include <vector>

namespace meniscus::detail {

class Halo;
class SharedSolver;
struct Pattern;

/// What a SharedSolver should know of its matrices.
struct SolverHints {
  const char* name;         // the prefix of its options
  bool definite = true;     // whether they are symmetric and positive definite, or nearly so
  bool fixed_graph = true;  // whether the aggregates may follow the graph alone, and so serve all of them
  bool exact = false;       // whether to factor them, however large they are
};

/// The processes that share a mesh. All of them must make the same calls in the same order, so every branch on the way
/// to one must rest on a global sum or maximum.
class Communicator {
 public:
  virtual ~Communicator() = default;
  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  virtual void sum(std::span<double> values) const = 0;
  /// NaN counts as infinity.
  virtual void max(std::span<double> values) const = 0;
  /// Gives all processes the bytes of all, in the order of their ranks. room(count) says where to put them.
  virtual void gather(std::string_view own, FunctionRef<void*(std::size_t)> room) const = 0;
  /// Sends out[r] to process r. room(r, count) says where to put the bytes from process r.
  virtual void exchange(std::span<const std::string_view> out, FunctionRef<void*(int, std::size_t)> room) const = 0;
  /// Splits a graph into one piece for each process, with even weights and a light cut. Each process gives the next
  /// rows of the graph, with the weights of those vertices and of their edges, and gets the ranks for them.
  [[nodiscard]] virtual std::vector<int> partition(const Pattern& rows, int vertex_count,
                                                   const std::vector<int>& vertex_weights,
                                                   const std::vector<int>& edge_weights) const = 0;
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

/// For each entry of a list whose entries hold nothing but doubles.
template <class Sum>
void sum_each_over_ranks(std::vector<Sum>& values) {
  if (CommunicatorScope::current() == nullptr) return;
  const std::span bytes = std::as_writable_bytes(std::span(values));
  CommunicatorScope::current()->sum({reinterpret_cast<double*>(bytes.data()), bytes.size() / sizeof(double)});
}

inline void max_each_over_ranks(std::span<double> values) {
  if (CommunicatorScope::current() != nullptr) CommunicatorScope::current()->max(values);
}

inline double max_over_ranks(double value) {
  max_each_over_ranks({&value, 1});
  return value;
}
inline double min_over_ranks(double value) { return -max_over_ranks(-value); }
inline bool on_any_rank(bool condition) { return max_over_ranks(condition ? 1 : 0) != 0; }
inline bool on_all_ranks(bool condition) { return !on_any_rank(!condition); }

}  // namespace meniscus::detail
