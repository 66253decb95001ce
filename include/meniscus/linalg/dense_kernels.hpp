/// @file
/// Loops over long vectors, on all threads. Eigen's run on one, and each of its expressions adds to the compile time
/// of every program that takes a step.
#pragma once

#include <cmath>
#include <meniscus/core/pack.hpp>
#include <meniscus/core/threads.hpp>

namespace meniscus::detail {

/// As many numbers as stay in the first-level cache, several times over.
inline constexpr Index piece = 1024;

/// Calls body(i, lane) for independent i, in runs of fixed length, which compilers vectorise at -O2.
template <class Body>
MENISCUS_INLINE void in_runs(Index begin, Index end, const Body& body) {
  constexpr int run = 16;
  for (; begin + run <= end; begin += run) {
#ifdef __clang__
#pragma clang loop unroll(disable)
#else
#pragma GCC ivdep
#endif
    for (int lane = 0; lane < run; ++lane) body(begin + lane, lane);
  }
  for (; begin < end; ++begin) body(begin, 0);
}

template <class Term>
MENISCUS_INLINE double serial_sum(Index begin, Index end, const Term& term) {
  std::array<double, 16> sums{};
  in_runs(begin, end, [&](Index i, int lane) { sums[lane] += term(i); });
  for (int lane = 1; lane < 16; ++lane) sums[0] += sums[lane];
  return sums[0];
}

/// The body must capture by value, so that the compiler knows that its stores change nothing that it reads.
template <class Body>
void for_entries(Index size, const Body& body) {
  for_ranges(size, 4 * piece,
             [&](Index begin, Index end) { in_runs(begin, end, [body](Index i, int /*lane*/) { body(i); }); });
}

template <class Term>
double sum_entries(Index size, const Term& term) {
  return global_sum(size, 4 * piece, [&](Index begin, Index end) { return serial_sum(begin, end, term); });
}

/// to = a x + b y
inline void combine(Index size, double* to, double a, const double* x, double b, const double* y) {
  for_entries(size, [=](Index i) { to[i] = a * x[i] + b * y[i]; });
}
inline void copy_scaled(Index size, double* to, double factor, const double* from) {
  for_entries(size, [=](Index i) { to[i] = factor * from[i]; });
}
template <class Real>
void set_zero(Index size, Real* to) {
  for_ranges(size, 8 * piece, [=](Index begin, Index end) { std::fill(to + begin, to + end, Real{}); });
}
inline double sum_of(Index size, const double* x) {
  return sum_entries(size, [=](Index i) { return x[i]; });
}
inline double dot_of(Index size, const double* x, const double* y) {
  return sum_entries(size, [=](Index i) { return x[i] * y[i]; });
}
/// |scale ∘ (x − share · y)|
inline double distance(Index size, const double* scale, const double* x, double share, const double* y) {
  return std::sqrt(sum_entries(size, [=](Index i) {
    const double entry = scale[i] * (x[i] - share * y[i]);
    return entry * entry;
  }));
}
/// max|x − y|
inline double largest_change(Index size, const double* x, const double* y) {
  double largest = 0;
  for (Index i = 0; i < size; ++i) largest = std::max(largest, std::abs(x[i] - y[i]));
  return max_over_ranks(largest);
}

}  // namespace meniscus::detail
