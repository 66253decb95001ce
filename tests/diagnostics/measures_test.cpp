#include <meniscus/measure/level_set.hpp>
#include <meniscus/measure/measures.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;
using std::numbers::pi;

namespace {

template <int Dim, class Phase, class Velocity>
Measures<Dim> measure_fields(const Box<Dim>& box, const Phase& phase, const Velocity& velocity) {
  Level<Dim> level(box_mesh(box));
  level.phase = interpolate(level.phase.space(), phase);
  level.velocity = interpolate(level.velocity.space(), velocity);
  return measure(level);
}

auto to_round_off(double value) { return WithinAbs(value, 1e-13); }

}  // namespace

TEST_CASE("measures of a half plane are exact") {
  // The second cut runs through vertices.
  const double a = GENERATE(0.83, 0.8);
  const auto phase = [&](Point<2> x) { return a - x[0] - x[1]; };
  const auto velocity = [](Point<2> x) { return Point<2>{x[0] * x[1], x[1] * x[1]}; };
  // Over the triangle, ∫ xⁱ yʲ = i! j! a^(i+j+2) / (i+j+2)!.
  SECTION("planar") {
    const auto m = measure_fields<2>({.max = {1, 1}, .cells = {5, 10}}, phase, velocity);
    CHECK_THAT(m.drop_volume, to_round_off(a * a / 2));
    CHECK_THAT(m.drop_centroid[0], to_round_off(a / 3));
    CHECK_THAT(m.drop_velocity[0], to_round_off(a * a / 12));
    CHECK_THAT(m.drop_velocity[1], to_round_off(a * a / 6));
    CHECK_THAT(m.interface_area, to_round_off(a * std::sqrt(2)));
    CHECK_THAT(m.phase_integral, to_round_off(a - 1));
    CHECK_THAT(m.centroid[1], to_round_off(((1 + a) / 2 - 1.0 / 4 - 1.0 / 3) / a));
    CHECK_THAT(m.velocity[0], to_round_off(((1 + a) / 4 - 1.0 / 3) / a));
    CHECK_THAT(m.velocity[1], to_round_off(((1 + a) / 3 - 1.0 / 6 - 1.0 / 4) / a));
    CHECK_THAT(m.max_speed, to_round_off(std::sqrt(2)));
  }
  SECTION("a cone") {
    const auto m = measure_fields<2>({.max = {1, 1}, .cells = {5, 10}, .axisymmetric = true}, phase, velocity);
    CHECK_THAT(m.drop_volume, to_round_off(pi * a * a * a / 3));
    CHECK_THAT(m.drop_centroid[0], to_round_off(a / 2));
    CHECK_THAT(m.drop_centroid[1], to_round_off(a / 4));
    CHECK_THAT(m.drop_velocity[0], to_round_off(a * a / 10));
    CHECK_THAT(m.drop_velocity[1], to_round_off(a * a / 10));
    CHECK_THAT(m.interface_area, to_round_off(pi * a * a * std::sqrt(2)));
    CHECK_THAT(m.phase_integral, to_round_off(2 * pi * (a / 2 - 7.0 / 12)));
    const double weight = (1 + a) / 2 - 7.0 / 12;
    CHECK_THAT(m.centroid[0], to_round_off(((1 + a) / 3 - 1.0 / 4 - 1.0 / 6) / weight));
    CHECK_THAT(m.velocity[1], to_round_off(((1 + a) / 6 - 1.0 / 9 - 1.0 / 8) / weight));
  }
}

TEST_CASE("measures of a half space are exact") {
  const double a = GENERATE(0.83, 0.75);
  const auto m = measure_fields<3>(
      {.max = {1, 1, 1}, .cells = {4, 3, 4}}, [&](Point<3> x) { return a - x[0] - x[1] - x[2]; },
      [](Point<3> x) {
        return Point<3>{x[0] * x[1], x[2] * x[2], 1};
      });
  CHECK_THAT(m.drop_volume, to_round_off(a * a * a / 6));
  CHECK_THAT(m.drop_centroid[2], to_round_off(a / 4));
  CHECK_THAT(m.drop_velocity[0], to_round_off(a * a / 20));
  CHECK_THAT(m.drop_velocity[1], to_round_off(a * a / 10));
  CHECK_THAT(m.interface_area, to_round_off(a * a * std::sqrt(3) / 2));
  CHECK_THAT(m.phase_integral, to_round_off(a - 1.5));
  CHECK_THAT(m.centroid[0], to_round_off((a / 2 - 1.0 / 3) / (a - 0.5)));
  CHECK_THAT(m.velocity[1], to_round_off((a / 3 - 1.0 / 4) / (a - 0.5)));
}

TEST_CASE("without a drop, its place and speed are NaN") {
  const auto m = measure_fields<2>(
      {.max = {1, 1}, .cells = {3, 3}}, [](Point<2>) { return -1 + 1e-15; }, [](Point<2> x) { return x; });
  CHECK(m.drop_volume == 0);
  CHECK(m.interface_area == 0);
  for (const auto& mean : {m.centroid, m.velocity, m.drop_centroid, m.drop_velocity}) CHECK(std::isnan(mean[1]));
}

TEST_CASE("a drop across a periodic seam keeps its centroid") {
  // It is lopsided, and fills most of the period.
  const auto shifted = [](double shift) {
    const auto phase = [&](Point<2> x) {
      const double y = std::remainder(x[1] - shift - 2, 2);
      return 0.95 * std::tanh(8 * std::min(0.8 - std::abs(y), 0.4 + 0.3 * y - x[0]));
    };
    return measure_fields<2>({.min = {0, 1}, .max = {1, 3}, .cells = {10, 40}, .periodic = {false, true}}, phase,
                             [](Point<2> x) { return x; });
  };
  const auto middle = shifted(0);
  CHECK_THAT(middle.drop_centroid[1], WithinAbs(2.16, 0.01));  // that of the trapezoid
  for (const double shift : {0.3, 0.8, 1.0, 1.5}) {
    const auto m = shifted(shift);
    CHECK_THAT(m.drop_centroid[1], to_round_off(1 + std::fmod(middle.drop_centroid[1] + shift - 1, 2)));
    CHECK_THAT(m.centroid[1], to_round_off(1 + std::fmod(middle.centroid[1] + shift - 1, 2)));
    CHECK_THAT(m.drop_volume, to_round_off(middle.drop_volume));
  }
}

TEMPLATE_TEST_CASE_SIG("the zero level is closed and encloses the drop", "", ((int Dim), Dim), 2, 3) {
  Level<Dim> level(box_mesh<Dim>({.max = resized<Dim>(Point<3>{1, 1, 1}), .cells = [] {
                                    std::array<int, Dim> cells;
                                    cells.fill(7);
                                    return cells;
                                  }()}));
  const Point<Dim> center = resized<Dim>(Point<3>{0.5, 0.45, 0.52});
  level.phase = interpolate(level.phase.space(), [&](Point<Dim> x) { return 0.33 - norm(x - center); });
  double volume = 0;  // by the divergence theorem
  for (const auto& piece : level_set(level.phase)) {
    volume += dot(detail::area_vector<Dim>(piece.corners), piece.corners[0]) / Dim;
    CHECK(dot(piece.normal, piece.corners[0] - center) > 0);
  }
  CHECK_THAT(volume, to_round_off(measure(level).drop_volume));
  CHECK_THAT(volume, WithinRel(Dim == 2 ? pi * 0.33 * 0.33 : 4 * pi / 3 * std::pow(0.33, 3), 0.12));
}
