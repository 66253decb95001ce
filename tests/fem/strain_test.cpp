// The ways in which people write the same form must give the same numbers.
#include <meniscus/fem/vector_assembly.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

Mesh<2> four_squares(bool axisymmetric) {
  return box_mesh(Box<2>{.max = {1, 1}, .cells = {2, 2}, .axisymmetric = axisymmetric});
}

Vector wavy(int size, double frequency) { return Vector::LinSpaced(size, 0, frequency * size).array().sin(); }

/// Both integrands take (u, w, at, u0). Compares their residuals and their derivatives.
template <class S, class A, class B>
void expect_same(const S& space, const A& short_way, const B& long_way) {
  const Field old(space, wavy(space.size(), 1));
  const Vector x = wavy(space.size(), 2), direction = wavy(space.size(), 3);
  const auto a = over_cells(short_way, old);
  const auto b = over_cells(long_way, old);
  CHECK(assemble_residual(space, a, x).isApprox(assemble_residual(space, b, x)));
  CHECK(apply_jacobian(space, a, x, direction).isApprox(apply_jacobian(space, b, x, direction)));
}

}  // namespace

TEST_CASE("Strains add up and scale, with their hoop entries") {
  expect_same(
      VectorSpace<2, 2>(four_squares(GENERATE(false, true))),
      [](auto v, auto w, auto, auto v0) { return inner(strain(v) * 3 - strain(v0) / 4, strain(w) + strain(w)); },
      [](auto v, auto w, auto, auto v0) {
        return 6 * inner(strain(v), strain(w)) - inner(0.5 * strain(v0), strain(w));
      });
}

TEST_CASE("A strain mixes with a gradient, except where only one of them has a hoop entry") {
  const auto mixed = [](auto v, auto w, auto at, auto) {
    return inner(strain(v) + grad(v), grad(w)) + inner(grad(v) - strain(v), grad(w) + strain(w)) +
           inner(strain(v), grad(w)) + inner(grad(v), strain(w)) + dot(strain(w) * at.x, strain(v) * at.x);
  };
  const auto plain = [](auto v, auto w, auto at, auto) {
    return inner(2.0 * grad(v) + 2.0 * sym(grad(v)), grad(w)) + dot(sym(grad(w)) * at.x, sym(grad(v)) * at.x);
  };
  expect_same(VectorSpace<2, 1>(four_squares(false)), mixed, plain);
  const VectorSpace<2, 1> rings(four_squares(true));
  CHECK_THROWS_WITH(assemble_residual(rings, over_cells(mixed, Field(rings)), wavy(rings.size(), 1)),
                    Contains("hoop entry"));
}
