#include <meniscus/linalg/chebyshev.hpp>
#include <meniscus/linalg/cholesky.hpp>
#include <meniscus/linalg/incomplete_lu.hpp>
#include <meniscus/linalg/lu.hpp>
#include <meniscus/linalg/multigrid.hpp>
#include <meniscus/linalg/newton.hpp>

#include "support/catch.hpp"

using namespace meniscus;
using namespace meniscus::detail;

namespace {

/// −Δu + wind · ∂ₓu by differences on a square grid, with u = 0 around it.
BlockMatrix<double, 1> grid_operator(int side, double wind = 0) {
  const auto stencil = [&](int row, const auto& add) {
    add(row, 4.0);
    if (row % side > 0) add(row - 1, -1 - wind);
    if (row % side < side - 1) add(row + 1, -1 + wind);
    if (row >= side) add(row - side, -1.0);
    if (row < side * (side - 1)) add(row + side, -1.0);
  };
  const auto entries = Interpolation::build(side * side, side * side, stencil);
  BlockMatrix<double, 1> matrix(std::make_shared<Pattern>(entries.pattern));
  for (std::size_t k = 0; k < entries.weights.size(); ++k) matrix.blocks[k][0][0] = entries.weights[k];
  return matrix;
}

Vector rough_vector(Index size) {
  Vector values(size);
  for (Index i = 0; i < size; ++i) values[i] = 1 + std::sin(double(i * i));
  return values;
}

SparseMatrix two_by_two(double a, double b, double c, double d) {
  SparseMatrix matrix(2, 2);
  for (int k = 0; const double value : {a, b, c, d}) matrix.insert(k / 2, k % 2) = value, ++k;
  return matrix;
}

void expect_solves(LinearSolver auto& solver, const SparseMatrix& matrix) {
  const Vector exact = rough_vector(matrix.rows());
  CHECK((solver.solve(matrix * exact) - exact).norm() < 1e-11 * exact.norm());
}

/// By how much one V-cycle reduces the error, on average over ten. The aggregates keep constants, so they are meant for
/// natural boundary conditions, such as those of a pressure.
template <class Smoother>
double contraction(int side) {
  BlockMatrix<double, 1> blocks = grid_operator(side);
  const Vector sums = blocks.to_sparse() * Vector::Ones(blocks.rows());
  for (int row = 0; row < blocks.rows(); ++row) {
    blocks.blocks[blocks.pattern->find(row, row)][0][0] += 1.0 / blocks.rows() - sums[row];
  }
  const SparseMatrix matrix = blocks.to_sparse();
  Multigrid<Smoother, LuSolver> multigrid;
  multigrid.setup(blocks, aggregation_hierarchy(blocks, 30), [](const auto&) { return false; });
  Vector error = rough_vector(matrix.rows()).normalized();
  for (int cycle = 0; cycle < 10; ++cycle) {
    Vector::Map(multigrid.right_side().flat(), error.size()) = matrix * error;
    error -= Vector::Map(multigrid.cycle().flat(), error.size());
  }
  return std::pow(error.norm(), 0.1);
}

/// atan(xᵢ) = value, on which full Newton steps diverge from far away.
struct Arctangent final : NonlinearSystem {
  double value = 0;
  Vector last, slopes, ones = Vector::Ones(3);

  void residual(const Vector& x, Vector& result) override { last = x, result = x.array().atan() - value; }
  void linearise() override { slopes = (1 + last.array().square()).inverse(); }
  void multiply(const Vector& direction, Vector& result) override { result = slopes.cwiseProduct(direction); }
  void precondition(const Vector& residual, Vector& result) override { result = residual; }
  [[nodiscard]] const Vector& scale() const override { return ones; }
  [[nodiscard]] std::pair<double, double> tolerances(const Vector& /*x*/) const override { return {1e-12, 1e-14}; }
};

}  // namespace

TEMPLATE_TEST_CASE("A direct solver follows changes of the values and of the pattern", "", LuSolver, CholeskySolver) {
  TestType solver;
  for (const auto& [side, factor] : {std::pair{9, 1.0}, {9, 1e-20}, {12, 1e20}, {1, 1.0}}) {
    const SparseMatrix matrix = factor * grid_operator(side).to_sparse();
    solver.factor(SparseMatrix(matrix));  // it must not keep a reference
    expect_solves(solver, matrix);
  }
}

TEMPLATE_TEST_CASE("A direct solver can be moved, and used again after that", "", LuSolver, CholeskySolver) {
  const SparseMatrix matrix = grid_operator(6).to_sparse();
  std::vector<TestType> solvers(2);
  solvers[0].factor(matrix);
  solvers[1].factor(2 * matrix);
  solvers[1] = std::move(solvers[0]);
  solvers.resize(50);
  expect_solves(solvers[1], matrix);
  CHECK_THROWS_AS(solvers[0].solve(rough_vector(36)), InputError);
  solvers[0].factor(matrix);
  expect_solves(solvers[0], matrix);
}

TEMPLATE_TEST_CASE("A direct solver refuses what it cannot solve, and recovers", "", LuSolver, CholeskySolver) {
  const SparseMatrix good = two_by_two(2, 1, 1, 2);
  TestType solver;
  CHECK_THROWS_WITH(solver.solve(rough_vector(2)), Contains("call factor()"));
  CHECK_THROWS_WITH(solver.factor(SparseMatrix(2, 3)), Contains("square"));

  // Without a boundary condition, round-off leaves the last pivot of a Laplacian near zero, with either sign.
  std::vector<SparseMatrix> bad{two_by_two(1, 2, 2, 4), two_by_two(1, 0, 0, 0), two_by_two(1, 0, 0, NAN)};
  for (int side = 3; side < 12; ++side) {
    SparseMatrix& floating = bad.emplace_back(0.1 * grid_operator(side).to_sparse());
    floating.diagonal() -= Vector(floating * Vector::Ones(floating.rows()));
  }
  for (const SparseMatrix& matrix : bad) {
    solver.factor(good);
    expect_solves(solver, good);
    CHECK_THROWS_AS(solver.factor(matrix), SolverError);
    CHECK_THROWS_WITH(solver.solve(rough_vector(2)), Contains("no factors"));
  }
  solver.factor(good);
  CHECK_THROWS_WITH(solver.solve(rough_vector(3)), Contains("has 2 rows"));
  CHECK_THROWS_WITH(solver.solve(Vector::Constant(2, NAN)), Contains("not finite"));
}

TEST_CASE("LU takes the matrices that Cholesky refuses") {
  const SparseMatrix saddle = two_by_two(1, 1, 1, 0), windy = grid_operator(8, 3).to_sparse();
  CHECK_THROWS_WITH(CholeskySolver(saddle), Contains("not positive definite"));
  CHECK_THROWS_WITH(CholeskySolver(windy), Contains("not symmetric"));
  for (const SparseMatrix& matrix : {saddle, windy, two_by_two(1e-30, 2e-30, 3e30, 1e30)}) {
    LuSolver solver(matrix);
    expect_solves(solver, matrix);
  }
}

TEST_CASE("GMRES needs one iteration for each distinct eigenvalue") {
  Vector diagonal(60), x;
  for (int i = 0; i < 60; ++i) diagonal[i] = 1 + i % 4;
  const Vector b = rough_vector(60);
  const auto apply = [&](const Vector& in, Vector& out) { out = diagonal.cwiseProduct(in); };
  CHECK(Gmres().solve(apply, b, Vector::Ones(60), 1e-10, 100, x).iterations == 4);
  CHECK((x - b.cwiseQuotient(diagonal)).norm() < 1e-10);
  CHECK(Gmres().solve(apply, Vector::Zero(60), Vector::Ones(60), 0, 100, x).iterations == 0);
  CHECK(x.norm() == 0);
}

TEST_CASE("GMRES reports its true weighted residual, also across restarts") {
  const SparseMatrix matrix = grid_operator(60, 0.02).to_sparse() / 4;
  const Vector b = rough_vector(matrix.rows()), scale = b.array() + 0.5;
  const auto apply = [&](const Vector& in, Vector& out) { out = matrix * in; };
  Vector x;
  const auto cut_short = Gmres().solve(apply, b, scale, 1e-7, 170, x);
  CHECK(cut_short.iterations == 170);
  CHECK_THAT(cut_short.residual, WithinRel(scale.cwiseProduct(b - matrix * x).norm(), 1e-6));

  // At its goal it adds the residual to x, which helps where |I − A| < 1.
  const auto finished = Gmres().solve(apply, b, scale, 1e-7, 1000, x);
  CHECK(finished.residual <= 1e-7);
  CHECK(scale.cwiseProduct(b - matrix * x).norm() < finished.residual);
}

TEST_CASE("Newton's method converges fast from near, and throws where there is no root") {
  Arctangent system;
  system.value = std::numbers::pi / 4;
  Vector x = Vector::LinSpaced(3, 0.5, 1.5);
  CHECK(Newton().solve(system, x, {}).iterations <= 7);
  CHECK((x - system.ones).norm() < 1e-11);

  system.value = 2;
  CHECK_THROWS_AS(Newton().solve(system, x, {}), SolverError);
  x.setConstant(NAN);
  CHECK_THROWS_WITH(Newton().solve(system, x, {}), Contains("not finite"));
}

TEST_CASE("Multigrid contracts about as well on a fine grid as on a coarse one") {
  for (const int side : {24, 96}) {
    INFO(side << " nodes a side");
    CHECK(contraction<Chebyshev<double, 1>>(side) < 0.5);
    CHECK(contraction<IncompleteLu<1>>(side) < 0.5);
  }
}
