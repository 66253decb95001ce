/// @file
/// Linear and nonlinear systems under constraints, with a direct solver or any other LinearSolver.
#pragma once

#include <meniscus/fem/constraints.hpp>
#include <meniscus/fem/matrix_assembly.hpp>
#include <meniscus/linalg/lu.hpp>

namespace meniscus {
namespace detail {

/// P A P on the free directions, and a diagonal of A's own size on the others. It keeps symmetry and definiteness.
/// A template only so that programs that do not call it are spared the compile time of Eigen's sparse products.
template <std::same_as<SparseMatrix> Matrix>
Matrix constrained(const Matrix& matrix, const Matrix& projector) {
  require(matrix.rows() == projector.rows() && matrix.cols() == projector.rows(),
          "the constraints are for {} unknowns, but the matrix is {} × {}", projector.rows(), matrix.rows(),
          matrix.cols());
  Vector sizes(matrix.rows());  // equal within a node, whose columns are those of the projector's row
  for (int row = 0; row < matrix.rows(); ++row) {
    double largest = 0;
    for (SparseMatrix::InnerIterator entry(projector, row); entry; ++entry) {
      largest = std::max(largest, std::abs(matrix.coeff(entry.index(), entry.index())));
    }
    sizes[row] = largest > 0 ? largest : 1;
  }
  Matrix fixed = projector;
  for (int row = 0; row < matrix.rows(); ++row) {
    for (SparseMatrix::InnerIterator entry(projector, row); entry; ++entry) {
      fixed.coeffRef(row, entry.index()) = sizes[row] * ((entry.index() == row ? 1 : 0) - entry.value());
    }
  }
  const Matrix half = matrix * projector, free = projector * half;
  return free + fixed;
}

}  // namespace detail

/// The x that meets the constraints, and A x = b in all directions that they leave free.
template <FunctionSpace S, LinearSolver Solver = LuSolver>
Vector solve(const SparseMatrix& matrix, const Vector& right_side, const Constraints<S>& constraints,
             Solver&& solver = {}) {
  detail::require_size(right_side, constraints.size());
  const SparseMatrix projector = constraints.projector();
  solver.factor(detail::constrained(matrix, projector));
  Vector x = constraints.imposed_on(Vector::Zero(constraints.size()));
  for (int pass = 0; pass < 2; ++pass) {  // the second wins back what the pivots of a saddle point lost
    x += projector * solver.solve(Vector(projector * (right_side - matrix * x)));
  }
  return x;
}

/// The x with A x = b.
template <LinearSolver Solver = LuSolver>
Vector solve(const SparseMatrix& matrix, const Vector& right_side, Solver&& solver = {}) {
  solver.factor(matrix);
  const Vector x = solver.solve(right_side);
  return x + solver.solve(Vector(right_side - matrix * x));
}

/// When solve_nonlinear() stops.
struct NewtonOptions {
  double tolerance = 1e-10;  ///< Of the last correction, relative to the solution.
  int max_iterations = 50;   ///< Then it throws SolverError.
};

/// The unknowns at which the residual of a form vanishes, by Newton's method with a line search, from a guess.
/// The Jacobian comes from automatic differentiation.
template <FunctionSpace S, class F, LinearSolver Solver = LuSolver>
Vector solve_nonlinear(const S& space, const F& form, const Vector& guess, const Constraints<S>& constraints,
                       const NewtonOptions& options = {}, Solver&& solver = {}) {
  detail::require_positive(options.tolerance, "the tolerance of Newton's method");
  const SparseMatrix projector = constraints.projector();
  Vector x = constraints.imposed_on(guess);
  const double start = x.norm();
  Vector residual = projector * assemble_residual(space, form, x);
  if (!detail::all_finite(residual)) throw SolverError("the residual is not finite at the guess");
  SparseMatrix jacobian;
  for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
    assemble_jacobian(space, form, x, jacobian);
    solver.factor(detail::constrained(jacobian, projector));
    const Vector step = projector * solver.solve(residual);
    const double tolerance = options.tolerance * std::max(start, (x - step).norm());
    if (step.norm() <= tolerance) return x - step;
    // Deuflhard's test: the correction that the same factors would make next must be shorter.
    double length = 2;
    Vector next;
    do {
      length /= 2;
      if (length < 1e-6) throw SolverError("Newton's method finds no way down; try a better guess or a shorter step");
      residual = projector * assemble_residual(space, form, x - length * step);
      next = detail::all_finite(residual) ? Vector(projector * solver.solve(residual)) : step;
    } while (next.norm() > (1 - length / 4) * step.norm());
    x -= length * step;
    if (next.norm() <= tolerance) return x - next;
  }
  throw SolverError(
      fmt::format("Newton's method did not converge in {} iterations; try a better guess", options.max_iterations));
}

/// The same with natural conditions on all boundaries.
template <FunctionSpace S, class F, LinearSolver Solver = LuSolver>
Vector solve_nonlinear(const S& space, const F& form, const Vector& guess, const NewtonOptions& options = {},
                       Solver&& solver = {}) {
  return solve_nonlinear(space, form, guess, Constraints(space), options, solver);
}

}  // namespace meniscus
