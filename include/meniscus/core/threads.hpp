/// @file
/// Loops and sums over the threads. Without OpenMP they run on one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <exception>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/error.hpp>
#include <meniscus/core/function_ref.hpp>
#include <meniscus/core/thread_pool.hpp>
#include <vector>
#ifdef _OPENMP
#include <omp.h>
#endif

namespace meniscus {

/// How many threads assembly and the solvers use.
inline int thread_count() {
#ifdef _OPENMP
  return omp_in_parallel() != 0 || detail::ThreadPool::running() ? 1 : omp_get_max_threads();
#else
  return 1;
#endif
}

/// Sets thread_count(). It has no effect in a program built without OpenMP.
inline void set_thread_count(int count) {
  detail::require(count > 0, "the number of threads must be positive, but is {}", count);
#ifdef _OPENMP
  omp_set_num_threads(count);
#endif
}

namespace detail {

using Index = std::ptrdiff_t;

/// How many threads are worth waking for `size` items, if each should get at least `grain`.
inline int parts_for(Index size, Index grain) {
  return static_cast<int>(std::clamp<Index>(size / grain, 1, thread_count()));
}

/// Calls body(begin, end) on `parts` even shares of [0, size), at once. Exceptions reach the caller.
[[gnu::noinline]] inline void for_parts(Index size, int parts, FunctionRef<void(Index, Index)> body) {
  if (parts == 1) return body(Index{0}, size);
  std::vector<std::exception_ptr> failures(parts);
  const int threads = std::min(parts, thread_count());
  const auto work = [&](int thread) {
    for (int part = thread; part < parts; part += threads) {
      try {
        body(size * part / parts, size * (part + 1) / parts);
      } catch (...) {
        failures[part] = std::current_exception();
      }
    }
  };
  if (threads == 1) work(0);
#ifdef _OPENMP
  if (threads > 1) ThreadPool::run(thread_count(), threads, work);
#endif
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

[[gnu::noinline]] inline void for_ranges(Index size, Index grain, FunctionRef<void(Index, Index)> body) {
  for_parts(size, parts_for(size, grain), body);
}

/// The sum of body(begin, end) over pieces of [0, size) and over the communicator. Every global sum passes through
/// here. The pieces do not depend on the number of threads, so neither does the round-off.
template <class Sum>
[[gnu::noinline]] Sum global_sum(Index size, Index piece, FunctionRef<Sum(Index, Index)> body) {
  const Index count = std::max<Index>(1, (size + piece - 1) / piece);
  std::vector<Sum> sums(count);
  for_ranges(count, 2, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) sums[i] = body(i * piece, std::min(size, (i + 1) * piece));
  });
  for (Index i = 1; i < count; ++i) sums[0] += sums[i];
  return sum_over_ranks(sums[0]);
}

template <class Body>
auto global_sum(Index size, Index piece, const Body& body) {
  using Sum = decltype(body(Index{}, Index{}));
  return global_sum<Sum>(size, piece, FunctionRef<Sum(Index, Index)>(body));
}

}  // namespace detail
}  // namespace meniscus
