#include <meniscus/fem/integrate.hpp>
#include <meniscus/fem/solve.hpp>
#include <meniscus/linalg/cholesky.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;
using std::numbers::pi;

namespace {

/// The unit square or cube, with its inner vertices moved so that no rate profits from a regular grid.
template <int Dim>
Mesh<Dim> warped_box(int cells, bool axisymmetric = false, bool periodic = false) {
  Box<Dim> box{.axisymmetric = axisymmetric, .periodic = {periodic}};
  box.cells.fill(cells);
  for (int axis = 0; axis < Dim; ++axis) box.max[axis] = 1;
  MeshData<Dim> data = box_mesh(box).data();
  for (Point<Dim>& x : data.vertices) {
    double bump = 0.06;
    for (int axis = 0; axis < Dim; ++axis) bump *= 4 * x[axis] * (1 - x[axis]);
    for (int axis = 0; axis < Dim; ++axis) x[axis] += bump / (axis + 1);
  }
  return Mesh<Dim>(data);
}

/// Two errors on a mesh, and on one with cells of half the size, must fall at these rates.
template <class Errors>
void expect_rates(const char* name, int cells, double first, double second, const Errors& errors) {
  INFO(name);
  const Point<2> coarse = errors(cells), fine = errors(2 * cells);
  CHECK_THAT(std::log2(coarse[0] / fine[0]), WithinAbs(first, 0.2));
  CHECK_THAT(std::log2(coarse[1] / fine[1]), WithinAbs(second, 0.2));
}

/// The errors in L² and H¹ for −Δu = f, with ∂u/∂n + u given on `ymax` and u on the other boundaries.
/// The solution is cos(kx) exp(y), times exp(z/2) in 3D.
template <int Degree, int Dim>
Point<2> poisson_errors(const Mesh<Dim>& mesh, double k) {
  const auto growth = [](auto x) { return exp(x[1] + (Dim == 3 ? 0.5 : 0.0) * x[Dim - 1]); };
  const auto exact = [&](auto x) { return cos(k * x[0]) * growth(x); };
  const auto gradient = [&](const Vec<Pack, Dim>& x) {
    Vec<Pack, Dim> result;
    result[Dim - 1] = exact(x) / 2;
    result[0] = -k * sin(k * x[0]) * growth(x);
    result[1] = exact(x);
    return result;
  };
  const auto source = [&](auto w, auto at) {
    const Pack around = mesh.axisymmetric() ? gradient(at.x)[0] / at.x[0] : 0.0;
    return ((k * k - (Dim == 3 ? 1.25 : 1)) * exact(at.x) - around) * w;
  };
  const auto flux = [&](auto w, auto at) { return (dot(gradient(at.x), at.normal) + exact(at.x)) * w; };

  const ScalarSpace<Dim, Degree> space(mesh);
  const auto matrix = assemble_matrix(space, over_cells([](auto u, auto w, auto) { return dot(grad(u), grad(w)); }) +
                                                 over_boundary("ymax", [](auto u, auto w, auto) { return u * w; }));
  BoundaryNames given = all_boundaries(mesh);
  std::erase(given.names, "ymax");
  const Field u(space, solve(matrix, assemble_vector(space, over_cells(source) + over_boundary("ymax", flux)),
                             Constraints(space).fix(given, exact), CholeskySolver()));

  const auto squares = [&](auto at, auto value) {
    const auto slope = grad(value) - gradient(at.x);
    return Vec{(value - exact(at.x)) * (value - exact(at.x)), dot(slope, slope)};
  };
  const auto sums = integrate(mesh, over_cells(squares, u).with_degree(6));
  return {sqrt(sums[0]), sqrt(sums[1])};
}

template <int Degree>
void expect_poisson_rates() {
  const auto expect = [](const char* name, int cells, const auto& errors) {
    expect_rates(name, cells, Degree + 1, Degree, errors);
  };
  expect("2D", 8, [](int cells) { return poisson_errors<Degree>(warped_box<2>(cells), 3); });
  expect("axisymmetric", 8, [](int cells) { return poisson_errors<Degree>(warped_box<2>(cells, true), 3); });
  expect("periodic", 12, [](int cells) { return poisson_errors<Degree>(warped_box<2>(cells, false, true), 2 * pi); });
  expect("3D", 8 / Degree, [](int cells) { return poisson_errors<Degree>(warped_box<3>(cells), 3); });
}

}  // namespace

TEST_CASE("P1 converges at the rates 2 and 1") { expect_poisson_rates<1>(); }

TEST_CASE("P2 converges at the rates 3 and 2") { expect_poisson_rates<2>(); }

TEST_CASE("Taylor–Hood converges in the plane and around an axis") {
  for (const double around : {0, 1}) {
    // v = (x cos y, −(1 + around) sin y) has no divergence, and its Laplacian is −v.
    const auto velocity = [=](auto x) { return Vec{x[0] * cos(x[1]), -(1 + around) * sin(x[1])}; };
    const auto pressure = [](auto x) { return x[0] * x[0] * exp(x[1]); };
    expect_rates(around == 0 ? "plane" : "axisymmetric", 8, 3, 2, [&](int cells) {
      const auto mesh = warped_box<2>(cells, around == 1);
      const Mixed space{VectorSpace<2, 2>(mesh), ScalarSpace<2, 1>(mesh)};
      const auto matrix = assemble_matrix(space, [](auto u, auto test, auto) {
        const auto [v, p] = u;
        const auto [w, q] = test;
        return 2 * inner(strain(v), strain(w)) - p * div(w) - div(v) * q;
      });
      const auto load = assemble_vector(space, [&](auto test, auto at) {
        return dot(velocity(at.x) + Vec{2 * at.x[0] * exp(at.x[1]), pressure(at.x)}, get<0>(test));
      });
      const auto [v, p] =
          space.split(solve(matrix, load, Constraints(space).fix<0>(all_boundaries(mesh), velocity).pin<1>()));
      const auto moments = [&](auto at, auto v_h, auto p_h) {
        const Pack gap = p_h - pressure(at.x);
        return Vec{dot(v_h - velocity(at.x), v_h - velocity(at.x)), gap * gap, gap, 1};
      };
      const auto sums = integrate(mesh, over_cells(moments, v, p).with_degree(6));
      return Point<2>{sqrt(sums[0]), sqrt(sums[1] - sums[2] * sums[2] / sums[3])};
    });
  }
}

TEST_CASE("Newton's method finds a minimal surface") {
  const auto scherk = [](auto x) { return log(cos(x[0]) / cos(x[1])); };
  const auto area = [](auto u, auto w, auto) { return dot(grad(u), grad(w)) / sqrt(1 + dot(grad(u), grad(u))); };
  const auto solution = [&](int cells, const NewtonOptions& options) {
    const ScalarSpace<2, 2> space(warped_box<2>(cells));
    const auto constraints = Constraints(space).fix(all_boundaries(space.mesh()), scherk);
    return Field(space, solve_nonlinear(space, area, Vector::Zero(space.size()), constraints, options));
  };
  expect_rates("Scherk", 8, 3, 2, [&](int cells) {
    const auto squares = [&](auto at, auto u) {
      return Vec{pow(u - scherk(at.x), 2), pow(norm(grad(u) - Vec{-tan(at.x[0]), tan(at.x[1])}), 2)};
    };
    const auto u = solution(cells, {});
    const auto sums = integrate(u.mesh(), over_cells(squares, u).with_degree(6));
    return Point<2>{sqrt(sums[0]), sqrt(sums[1])};
  });
  CHECK_THROWS_WITH(solution(4, {.max_iterations = 1}), Contains("did not converge in 1 iteration"));
}

TEST_CASE("Newton's method searches along its line, and says when it fails") {
  const ScalarSpace<2, 1> space(warped_box<2>(2));
  const auto root = [&](double value, double guess) {
    const auto form = [=](auto u, auto w, auto) { return (atan(u) - value) * w; };
    return solve_nonlinear(space, form, Vector::Constant(space.size(), guess));
  };
  CHECK(((root(pi / 4, 20).array() - 1).abs() < 1e-9).all());  // full steps diverge from there
  CHECK_THROWS_AS(root(2, 0), SolverError);
  CHECK_THROWS_WITH(root(0, NAN), Contains("not finite"));
}
