/// @file
/// A square matrix as SuiteSparse reads it.
#pragma once

#include <SuiteSparse_config.h>

#include <meniscus/core/error.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/linalg/sparse.hpp>
#include <vector>

namespace meniscus::detail {

/// SuiteSparse reads columns, so it sees the transpose. The long indices lift its limit of 2 GB.
struct Compressed {
  std::vector<SuiteSparse_long> starts, columns;
  std::vector<double> values;

  [[nodiscard]] SuiteSparse_long size() const { return starts.empty() ? 0 : std::ssize(starts) - 1; }

  /// Returns whether the pattern is the one that it had.
  bool assign(const SparseMatrix& matrix) {
    require(matrix.rows() == matrix.cols() && matrix.rows() > 0, "a direct solver needs a square matrix, not {} × {}",
            matrix.rows(), matrix.cols());
    const Compressed old{std::exchange(starts, {0}), std::exchange(columns, {}), {}};
    values.clear();
    for (int row = 0; row < matrix.rows(); ++row) {
      for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) {
        if (!is_finite(entry.value())) throw SolverError(fmt::format("row {} of the matrix is not finite", row));
        columns.push_back(entry.index());
        values.push_back(entry.value());
      }
      starts.push_back(std::ssize(columns));
    }
    return starts == old.starts && columns == old.columns;
  }

  void check_right_side(bool factored, const Vector& right_side) const {
    require(factored, "the solver has no factors; call factor() first, or pass the matrix to its constructor");
    require(right_side.size() == size(), "the matrix has {} rows, but the right side {}", size(), right_side.size());
    if (!is_finite(sum_of(right_side.size(), right_side.data()))) throw SolverError("the right side is not finite");
  }
};

}  // namespace meniscus::detail
