#include <meniscus/energy/curve.hpp>
#include <meniscus/fem/matrix_assembly.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

Mesh<2> square(int cells) { return box_mesh(Box<2>{.max = {1, 1}, .cells = {cells, cells}}); }

const auto mass = [](auto u, auto w, auto) { return u * w; };

}  // namespace

TEST_CASE("assemble_matrix refuses a form that is not linear in the unknown") {
  const ScalarSpace<2, 1> space(square(GENERATE(1, 30)));
  const auto refuses = [&](const auto& form) {
    CHECK_THROWS_WITH(assemble_matrix(space, form), Contains("not linear in") && Contains("solve_nonlinear"));
  };
  refuses([](auto u, auto w, auto) { return u * u * w; });
  refuses([](auto u, auto w, auto) { return (1 + 1e-12 * u) * dot(grad(u), grad(w)); });
  refuses([](auto u, auto w, auto) { return norm(grad(u)) * w; });
  refuses([](auto u, auto w, auto) { return (u + select(u < 0.0, Pack(1.0), Pack(0.0))) * w; });
  refuses([](auto u, auto w, auto at) { return (u + select(at.x[0] < 0.2, Pack(1.0), Pack(0.0)) * u * u) * w; });

  const std::vector<Curve> laws{[](auto x) { return abs(x); },
                                [](auto x) { return max(x, 0.0); },
                                [](auto x) { return min(x, 1e5); },
                                [](auto x) { return sin(x); },
                                [](auto x) { return x + x * x * exp(-x * x); },
                                [](auto x) { return log(x); },
                                [](auto x) { return sqrt(x); }};
  for (const Curve& law : laws) refuses(over_cells([&](auto u, auto w, auto) { return law(u) * w; }).with_degree(0));
}

TEST_CASE("assemble_matrix refuses a load, says where it stands, and keeps the matrix") {
  const ScalarSpace<2, 1> space(square(3));
  const double load = GENERATE(5.0, 1e-30);
  const auto affine = [load](auto u, auto w, auto) { return u * w - load * w; };
  SparseMatrix matrix = assemble_matrix(space, mass);
  CHECK_THROWS_WITH(assemble_matrix(space, affine, matrix), Contains("over the cells") && Contains("assemble_vector"));
  CHECK_THROWS_AS(assemble_matrix(space, affine, matrix), InputError);
  CHECK_THROWS_WITH(assemble_matrix(space, over_cells(mass) + over_boundary("xmax", affine)),
                    Contains("over `xmax` has a term without the unknown"));
  CHECK_THAT(matrix.sum(), WithinRel(1.0, 1e-13));
  CHECK(assemble_jacobian(space, affine, Vector::Zero(space.size())).isApprox(matrix));

  Field spike(space);
  spike.values[5] = load;
  const auto sourced = [](auto u, auto w, auto, auto source) { return dot(grad(u) - grad(source), grad(w)); };
  CHECK_THROWS_WITH(assemble_matrix(space, over_cells(sourced, spike)), Contains("without the unknown"));
}

TEST_CASE("assemble_matrix tells Oseen's equations from those of Navier and Stokes") {
  const auto mesh = box_mesh(Box<2>{.max = {1e-3, 2e-3}, .cells = {3, 4}, .axisymmetric = GENERATE(false, true)});
  const Mixed space{VectorSpace<2, 2>(mesh), ScalarSpace<2, 1>(mesh)};
  const auto wind = interpolate(space.part<0>(), [](Point<2> x) { return Point<2>{x[1], -x[0]}; });
  const auto water = [&](double implicit) {
    const auto integrand = [implicit](auto u, auto test, auto, auto b) {
      const auto [v, p] = u;
      const auto [w, q] = test;
      return 1e3 * dot(grad(v) * (b + implicit * v), w) + 2e-3 * inner(strain(v), strain(w)) - p * div(w) - div(v) * q;
    };
    return over_cells(integrand, wind);
  };
  CHECK_THROWS_WITH(assemble_matrix(space, water(1)), Contains("not linear in"));
  const Vector x = Vector::LinSpaced(space.size(), -1, 2);
  CHECK((assemble_matrix(space, water(0)) * x).isApprox(assemble_residual(space, water(0), x)));
}

TEST_CASE("A bilinear form may have any coefficient, and any type of number") {
  const ScalarSpace<2, 1> space(square(4));
  const Curve square_law = [](auto x) { return x * x; };
  const auto x = interpolate(space, [](Point<2> at) { return at[0]; });
  const double scale = GENERATE(1e-40, 0.0, 1e40);
  const auto integrand = [&](auto u, auto w, auto at, auto k) {
    Dual<Pack> sum = 0.0;
    sum += u / Dual<Pack>(3.0);
    sum += select(at.x[1] < 0.5, Dual<Pack>(square_law(k) * u), Dual<Pack>(0.0));
    return scale * sum * w;
  };
  CHECK_THAT(assemble_matrix(space, over_cells(integrand, x)).sum(), WithinRel(scale * (1.0 / 3 + 1.0 / 6), 1e-13));
}
