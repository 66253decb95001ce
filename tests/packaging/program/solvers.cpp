// This needs both UMFPACK and CHOLMOD to be linked.
#include <meniscus/meniscus.hpp>

double error_of_the_solvers() {
  meniscus::SparseMatrix matrix(2, 2);
  for (int row = 0; row < 2; ++row) {
    for (int column = 0; column < 2; ++column) matrix.insert(row, column) = row == column ? 2 : -1;
  }
  matrix.makeCompressed();
  const meniscus::Vector ones = meniscus::Vector::Ones(2);
  return (meniscus::LuSolver(matrix).solve(ones) - ones).norm() +
         (meniscus::CholeskySolver(matrix).solve(ones) - ones).norm();
}
