/// @file
/// Where a sparse matrix has entries.
#pragma once

#include <meniscus/core/threads.hpp>
#include <vector>

namespace meniscus::detail {

/// Compressed rows, with the columns of each row in rising order.
struct Pattern {
  std::vector<int> starts{0};
  std::vector<int> columns;

  [[nodiscard]] int rows() const { return static_cast<int>(starts.size()) - 1; }
  [[nodiscard]] int length(int row) const { return starts[row + 1] - starts[row]; }
  [[nodiscard]] int find(int row, int column) const {
    return std::lower_bound(columns.data() + starts[row], columns.data() + starts[row + 1], column) - columns.data();
  }

  /// visit(row, add) calls add(column) for the entries of a row, in any order and any number of times.
  template <class Visit>
  static Pattern build(int rows, int width, const Visit& visit) {
    Pattern pattern;
    std::vector<int> seen_in(width, -1);
    for (int row = 0; row < rows; ++row) {
      visit(row, [&](int column) {
        if (std::exchange(seen_in[column], row) != row) pattern.columns.push_back(column);
      });
      require(pattern.columns.size() < (1U << 31U), "a matrix has more than 2^31 entries; use a smaller mesh");
      std::sort(pattern.columns.data() + pattern.starts.back(), pattern.columns.data() + pattern.columns.size());
      pattern.starts.push_back(pattern.columns.size());
    }
    return pattern;
  }
};

}  // namespace meniscus::detail
