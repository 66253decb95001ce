#include <meniscus/mesh/box.hpp>
#include <meniscus/mesh/distance.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

// The largest error within reach, as a fraction of it. Further out, only the sign and the reach count.
template <int Dim, class Level, class Exact>
double distance_error(const Mesh<Dim>& mesh, double reach, const Level& level, const Exact& exact) {
  const auto distances = detail::signed_distance(mesh, level, reach);
  double error = 0;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    const double expected = std::clamp(exact(mesh.vertices()[i]), -reach, reach);
    const double difference = std::abs(std::clamp(distances[i], -reach, reach) - expected) / reach;
    error = std::isnan(difference) ? HUGE_VAL : std::max(error, difference);
  }
  return error;
}

template <int Dim>
void check_ball_distances(const Mesh<Dim>& mesh, double unit) {
  const auto center = unit * resized<Dim>(Point<3>{0.2, 0.45, 0.5});  // The ball sticks out of the box.
  const auto ball = [&](const Point<Dim>& x) { return 0.3 * unit - norm(x - center); };
  const auto quadratic = [&](const Point<Dim>& x) { return 1e-9 * (0.09 * unit * unit - dot(x - center, x - center)); };
  const auto skewed = [&](const Point<Dim>& x) { return ball(x) * std::exp(3 * x[0] / unit); };
  const auto jump = [&](const Point<Dim>& x) { return ball(x) > 0 ? 1.0 : -1.0; };
  const auto truth = [&](const Point<Dim>& x) { return ball(x) > 0 ? 1.0 : 0.0; };
  CHECK(distance_error(mesh, 0.2 * unit, ball, ball) < 1e-9);
  CHECK(distance_error(mesh, 0.2 * unit, quadratic, ball) < 1e-9);
  CHECK(distance_error(mesh, 0.2 * unit, skewed, ball) < 1e-6);
  CHECK(distance_error(mesh, 0.2 * unit, jump, ball) < 1e-6);
  CHECK(distance_error(mesh, 0.2 * unit, truth, ball) < 1e-6);
}

}  // namespace

TEST_CASE("any function with the same sign gives the distance to a ball") {
  for (const double unit : {1e-6, 1e3})
    check_ball_distances(box_mesh<2>({.max = {unit, unit}, .cells = {20, 20}}), unit);
  check_ball_distances(box_mesh<3>({.max = {1, 1, 1}, .cells = {7, 7, 7}}), 1);
}

TEST_CASE("distances to awkward shapes") {
  const auto mesh = box_mesh<2>({.max = {1, 1}, .cells = {20, 20}});
  SECTION("corners") {
    const auto excess = [](double x) { return std::abs(x - 0.5) - 0.23; };
    const auto square = [&](const Point<2>& x) { return -std::max(excess(x[0]), 5 * excess(x[1])); };
    const auto exact = [&](const Point<2>& x) {
      const double a = excess(x[0]), b = excess(x[1]);
      return a > 0 && b > 0 ? -std::hypot(a, b) : -std::max(a, b);
    };
    CHECK(distance_error(mesh, 0.2, square, exact) < 2e-3);
  }
  SECTION("no value outside the domain, and zeros at vertices") {
    const auto level = [](const Point<2>& x) { return (1 + std::sqrt(x[0])) * (std::sqrt(x[1]) - std::sqrt(0.1)); };
    CHECK(distance_error(mesh, 0.2, level, [](const Point<2>& x) { return x[1] - 0.1; }) < 1e-6);
  }
  SECTION("a zero set outside the domain") {
    const auto plane = [](const Point<2>& x) { return x[1] + 0.05; };
    CHECK(distance_error(mesh, 0.2, plane, plane) < 1e-9);
  }
  SECTION("a periodic seam") {
    const auto ring = box_mesh<2>({.max = {1, 1}, .cells = {4, 20}, .periodic = {false, true}});
    const auto exact = [](const Point<2>& x) { return 0.16 - std::abs(std::remainder(x[1] - 0.16, 1)); };
    const auto below = [](const Point<2>& x) { return 0.32 - x[1]; };
    CHECK(distance_error(ring, 0.2, below, exact) < 1e-6);
  }
  SECTION("constants cost one call a vertex") {
    for (const double value : {1.0, 0.0, -1.0}) {
      std::size_t calls = 0;
      const auto constant = [&](const Point<2>&) { return ++calls, value; };
      CHECK(detail::signed_distance(mesh, constant, 0.2)[7] == (value > 0 ? HUGE_VAL : -HUGE_VAL));
      CHECK(calls == mesh.vertices().size());
    }
  }
  SECTION("no value at a vertex") {
    const auto level = [](const Point<2>& x) { return std::sqrt(x[0] - 0.5); };
    CHECK_THROWS_WITH(detail::signed_distance(mesh, level, 0.2), Contains("not a number at (0, 0)"));
  }
}
