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

TEST_CASE("Sums and differences of functions have gradients") {
  const auto mesh = four_squares(true);
  expect_same(
      ScalarSpace<2, 2>(mesh),
      [](auto u, auto w, auto, auto u0) {
        auto sum = u + u0;
        sum *= 0.5;
        sum -= u0;
        return (u - u0) * dot(grad(u - u0 + (u + u)) + grad(sum), grad(w));
      },
      [](auto u, auto w, auto, auto u0) { return (1.0 * u - u0) * dot(3.5 * grad(u) - 1.5 * grad(u0), grad(w)); });
  expect_same(
      VectorSpace<2, 1>(mesh),
      [](auto v, auto w, auto, auto v0) { return inner(strain(v - v0), strain(w)) + div(v0 + v) * dot(v - v0, w); },
      [](auto v, auto w, auto, auto v0) {
        return inner(strain(v) - strain(v0), strain(w)) + (div(v0) + div(v)) * dot(1.0 * v - v0, w);
      });
}

TEST_CASE("A sum serves as a plain number, and never keeps a stale gradient") {
  const auto generic = []<class T>(T x) {
    using namespace std;
    using std::log, std::pow, std::max;
    T y = 0.0;
    y += x * x;
    x *= y;
    y = select(x > 0.0, x, T(0.0));
    return max(y, 0.1) + min(x, y) + log(2.0 + pow(x, 2)) + derivative([](auto z) { return z * z; }, x);
  };
  const ScalarSpace<2, 1> space(four_squares(false));
  expect_same(
      space, [&](auto u, auto w, auto, auto u0) { return generic(u - u0) * generic(u0 + u0) * w; },
      [&](auto u, auto w, auto, auto u0) { return generic(1.0 * u - u0) * generic(2.0 * u0) * w; });
  const auto stale = [](auto u, auto w, auto) {
    auto sum = u + u;
    sum *= u;
    return dot(grad(sum), grad(w));
  };
  CHECK(assemble_residual(space, stale, wavy(space.size(), 1)).hasNaN());
}
