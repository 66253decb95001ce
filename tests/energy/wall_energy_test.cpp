#include <meniscus/energy/potentials.hpp>
#include <meniscus/energy/wall_energies.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

struct PlainCubic {
  double height = 1, offset = 0, held_from = 1;
  template <class T>
  T shape(T phi) const {
    const T x = clamp(phi, -held_from, held_from);
    return offset + height * (3 * x - x * x * x) / 4;
  }
};

}  // namespace

TEST_CASE("Every wall energy splits for either sign of cos θ") {
  const std::vector<AnyWallEnergy> energies{ConvexConcaveWall{}, SineWall{}, CubicWall{}, PlainCubic{.offset = 7},
                                            EquipartitionWall{RelaxedObstacle{}}};
  for (const AnyWallEnergy& energy : energies) {
    INFO("energy " << &energy - energies.data());
    for (const double sign : {1.0, -1.0}) {
      CHECK_THAT(energy.whole()(sign), WithinAbs(sign / 2, 1e-14));
      CHECK_THAT(energy.whole().slope(sign), WithinAbs(0, 1e-14));
      const Split& split = energy.split(sign);
      double sharpest = 0;
      for (int i = -2000; i <= 2000; ++i) {
        const double phi = i / 1000.1;
        INFO("sign " << sign << ", φ = " << phi);
        REQUIRE_THAT(split.convex(phi) + split.concave(phi) - sign * energy.whole()(phi), WithinAbs(0, 1e-14));
        REQUIRE(split.convex.curvature(phi) > -1e-14);
        REQUIRE(split.concave.curvature(phi) < 1e-14);
        sharpest = std::max(sharpest, std::abs(energy.whole().curvature(phi)));
      }
      CHECK_THAT(energy.max_curvature().value_or(0), WithinRel(sharpest, 1e-2));
    }
  }
}

TEST_CASE("The splits are the paper's") {
  const AnyWallEnergy parabolas = ConvexConcaveWall{}, sine = SineWall{};
  CHECK(parabolas.split(1).convex(-0.5) == -0.375);
  CHECK(parabolas.split(-1).concave(-0.5) == 0.375);
  CHECK(parabolas.split(-1).convex(2.0) == 1.5);
  CHECK_THAT(sine.split(-1).concave(2.0), WithinRel(-std::numbers::pi * std::numbers::pi / 4, 1e-14));
  CHECK_THAT(sine.whole()(1.0 / 3), WithinRel(0.25, 1e-14));
}

TEST_CASE("The equipartition energy of the quartic is the cubic") {
  const AnyWallEnergy derived = EquipartitionWall{Quartic{}}, cubic = CubicWall{};
  for (const double phi : {-3.0, -0.99999, -0.4, 0.0, 0.77, 1.0, 1.2}) {
    CHECK_THAT(derived.whole()(phi), WithinAbs(cubic.whole()(phi), 1e-11));
    CHECK_THAT(derived.whole().slope(phi), WithinAbs(cubic.whole().slope(phi), 1e-9));
  }
  const AnyPotential obstacle = RelaxedObstacle{.penalty = 10};
  CHECK_THAT(AnyWallEnergy(EquipartitionWall{obstacle}).whole().slope(0.5),
             WithinRel(obstacle.tension_factor() * sqrt(2 * obstacle.whole()(0.5)), 1e-6));
}

TEST_CASE("AnyWallEnergy refuses a wrong angle and a shape that it cannot split") {
  CHECK_THROWS_WITH(AnyWallEnergy(PlainCubic{.height = 2}), Contains("must be 1"));
  CHECK_THROWS_WITH(AnyWallEnergy(PlainCubic{.held_from = HUGE_VAL}), Contains("no bound"));
  CHECK_THROWS_WITH(AnyWallEnergy(PlainCubic{.held_from = 1.1}), Contains("no bound"));
}
