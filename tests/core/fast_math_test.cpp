// CMake compiles this file with -O2 -ffast-math, under which the compiler assumes that no number is NaN or infinite.
#include <meniscus/energy/potentials.hpp>
#include <meniscus/fem/solve.hpp>
#include <meniscus/linalg/cholesky.hpp>
#include <meniscus/linalg/newton.hpp>
#include <meniscus/mesh/box.hpp>
#include <meniscus/model/validation.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// From text, as a program gets such numbers from its input.
double each_bad_number() { return std::strtod(GENERATE(as<std::string>(), "nan", "inf", "-inf").c_str(), nullptr); }

/// F(x) = x − target
struct Shifted : detail::NonlinearSystem {
  Vector target = Vector::Ones(3), ones = Vector::Ones(3);
  void residual(const Vector& x, Vector& result) override { result = x - target; }
  void linearise() override {}
  void multiply(const Vector& direction, Vector& result) override { result = direction; }
  void precondition(const Vector& residual, Vector& result) override { result = residual; }
  [[nodiscard]] const Vector& scale() const override { return ones; }
  [[nodiscard]] std::pair<double, double> tolerances(const Vector& /*x*/) const override { return {1e-9, 1e-9}; }
};

/// The quartic, but not defined for |φ| < 0.1.
struct Holed : Quartic {
  template <class T>
  T concave(T phi) const {
    return Quartic::concave(phi) + 1e-30 * sqrt(phi * phi - 0.01);
  }
};

}  // namespace

TEST_CASE("The compiler does assume finite numbers here") { CHECK(__FINITE_MATH_ONLY__ == 1); }

TEST_CASE("Under -ffast-math, input that is not finite is refused") {
  const double bad = each_bad_number();
  const Problem good{.fluids = {.inner = {1, 1}, .outer = {1, 1}, .surface_tension = 1},
                     .interface = {.thickness = 0.1, .mobility = 1e-3}};
  const auto refuses = [&](const auto& spoil) {
    Problem problem = good;
    spoil(problem);
    CHECK_THROWS_AS(validate(problem), InputError);
  };
  CHECK_NOTHROW(validate(good));
  refuses([&](Problem& problem) { problem.fluids.inner.density = bad; });
  refuses([&](Problem& problem) { problem.fluids.gravity[1] = bad; });
  refuses([&](Problem& problem) { problem.interface.thickness = bad; });
  refuses([&](Problem& problem) { problem.interface.mobility = bad; });
  refuses([&](Problem& problem) { problem.boundaries["floor"] = Wall{.contact_angle = bad}; });
  refuses([&](Problem& problem) { problem.boundaries["floor"] = Wall{.relaxation = bad}; });
  CHECK_THROWS_AS(AnyPotential(RelaxedObstacle{.penalty = bad}), InputError);
  CHECK_THROWS_AS(box_mesh(Box<2>{.max = {1, bad}, .cells = {2, 2}}), InputError);
  MeshData<2> data = box_mesh(Box<2>{.max = {1, 1}, .cells = {2, 2}}).data();
  data.vertices[4][0] = bad;
  CHECK_THROWS_AS(Mesh<2>(data), InputError);
}

TEST_CASE("Under -ffast-math, the solvers return nothing that is not finite") {
  const double bad = each_bad_number();
  const ScalarSpace<2, 1> space(box_mesh(Box<2>{.max = {1, 1}, .cells = {2, 2}}));
  const auto mass = [](double factor) { return [factor](auto u, auto w, auto) { return factor * u * w; }; };
  SparseMatrix matrix = assemble_matrix(space, mass(1));
  Vector load = Vector::Ones(space.size());
  CHECK_THROWS_WITH(assemble_matrix(space, mass(bad)), Contains("not finite"));
  CHECK_THROWS_WITH(Constraints(space).fix("xmin", bad), Contains("not finite"));
  CHECK_THROWS_WITH(solve_nonlinear(space, mass(bad), load), Contains("not finite"));
  load[2] = bad;
  CHECK_THROWS_WITH(LuSolver(matrix).solve(load), Contains("not finite"));
  CHECK_THROWS_WITH(CholeskySolver(matrix).solve(load), Contains("not finite"));
  matrix.coeffRef(1, 1) = bad;
  CHECK_THROWS_AS(LuSolver(matrix), Error);

  Shifted system;
  system.target[1] = bad;
  Vector x = Vector::Zero(3);
  CHECK_THROWS_WITH(detail::Newton().solve(system, x, {}), Contains("not finite"));
}

TEST_CASE("Under -ffast-math, a curve is NaN where it is undefined, and only there") {
  CHECK_THROWS_WITH(AnyPotential(Holed{}), Contains("not finite"));
  const auto arc = [](auto phi) { return sqrt(max(1 - phi * phi, 0.0)); };
  for (const Curve& curve : {Curve(arc), Curve(BranchFree{arc})}) {
    const double slope = curve.slope(1.1), curvature = curve.curvature(1.1);
    CHECK((detail::is_finite(slope) && slope == 0));
    CHECK((detail::is_finite(curvature) && curvature == 0));
  }
  const Curve partial = [](auto x) { return x < 0 ? throw std::domain_error("negative") : x; };
  CHECK(detail::is_nan(partial(-2.0)));
}
