/// @file
/// The sparse matrices of the library, and what a solver for them offers.
#pragma once

#include <concepts>
#include <meniscus/linalg/vector.hpp>
// After vector.hpp, which guards the first inclusion of Eigen.
#include <Eigen/SparseCore>

namespace meniscus {

/// A sparse matrix, stored by rows.
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Solves A x = b: `factor(A)` prepares, and `solve(b)` returns x. Both throw SolverError when they cannot.
template <class S>
concept LinearSolver = requires(S& solver, const SparseMatrix& matrix, const Vector& right_side) {
  solver.factor(matrix);
  { solver.solve(right_side) } -> std::convertible_to<Vector>;
};

}  // namespace meniscus
