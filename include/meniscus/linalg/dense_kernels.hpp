/// @file
/// Operations on long vectors, on all threads.
#pragma once

#include <meniscus/core/parallel.hpp>
#include <meniscus/linalg/vector.hpp>

namespace meniscus::detail {

/// As many numbers as stay in the first-level cache, several times over.
inline constexpr Index piece = 1024;

/// target = an Eigen expression that works entry by entry.
template <class Target, class Source>
void assign(Target&& target, const Source& source) {
  for_ranges(source.size(), 8 * piece,
             [&](Index begin, Index end) { target.segment(begin, end - begin) = source.segment(begin, end - begin); });
}

template <class Source>
double sum_of(const Source& source) {
  return global_sum(source.size(), 4 * piece,
                    [&](Index begin, Index end) { return source.segment(begin, end - begin).sum(); });
}

template <class Source>
double length_of(const Source& source) {
  return std::sqrt(sum_of(source.cwiseAbs2()));
}

}  // namespace meniscus::detail
