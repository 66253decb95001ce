// Cox's law against its closed forms, and the check of a wall's law.
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

double dynamic_angle(const CoxLaw& law, double angle, double speed) {
  return std::acos(std::cos(angle) - law.force(speed, std::cos(angle)));
}

template <class Force>
struct Law {
  Force of;
  [[nodiscard]] Dual<double> force(const Dual<double>& speed, double /*cosine*/) const { return of(speed); }
};
template <class Force>
Verdict check_force(Force force) {
  return check_energy_stability(Law<Force>{force});
}

struct Rough {
  double share;
  [[nodiscard]] double hold(double cosine) const { return share * (1 - cosine * cosine); }
};

}  // namespace

TEST_CASE("under a gas, Cox's law is Voinov's at small angles") {
  const CoxLaw law({.inner_viscosity = 2, .outer_viscosity = 1e-9, .surface_tension = 4, .logarithm = 10});
  for (const double capillary : {-5e-5, 1e-4, 1e-3}) {
    CHECK_THAT(dynamic_angle(law, 0.2, 2 * capillary), WithinRel(std::cbrt(0.008 + 90 * capillary), 5e-3));
  }
}

TEST_CASE("at 90° a slow line has the friction of Huh and Scriven") {
  const double pi = std::numbers::pi;
  const CoxLaw alone({.inner_viscosity = 3, .outer_viscosity = 1e-9, .surface_tension = 2, .logarithm = 5});
  CHECK_THAT(alone.force(1e-6, 0), WithinRel(4 / pi * 1.5e-6 * 5, 1e-2));
  const CoxLaw alike({.inner_viscosity = 3, .outer_viscosity = 3, .surface_tension = 2, .logarithm = 5});
  CHECK_THAT(alike.force(1e-6, 0), WithinRel(8 * pi / (pi * pi - 4) * 1.5e-6 * 5, 1e-3));
}

TEST_CASE("Cox's law does not care which fluid is called the inner one") {
  const CoxLaw law({1, 0.02, 1, 8, 0.5}), swapped({0.02, 1, 1, 8, 0.5});
  for (const double cosine : {-0.9, 0.1, 0.8}) {
    for (const double speed : {-0.01, 0.003, 0.2})
      CHECK_THAT(law.force(speed, cosine), WithinRel(-swapped.force(-speed, -cosine), 1e-8));
  }
}

TEST_CASE("with a line friction, Cox's law starts from the dynamic angle") {
  const CoxLaw plain({1, 0.02, 2, 8}), with_friction({1, 0.02, 2, 8, 30});
  CHECK_THAT(with_friction.force(0.02, 0.5), WithinRel(plain.force(0.02, 0.5 - 30 * 0.02 / 2), 1e-12));
  CHECK_THROWS_WITH(CoxLaw({1, 1, 1, -1}), Contains("logarithm"));
}

TEST_CASE("the force for a microscopic length rises with the speed, and has the slope that it states") {
  for (const double outer : {1e-4, 0.3, 50.0}) {
    for (const double length : {1e-9, 1e-3}) {
      const Problem problem{.fluids = {{1, 1}, {1, outer}, 1},
                            .interface = {.thickness = 0.05, .mobility = 1e-4, .precise = PreciseModel{}}};
      const detail::UnresolvedScales law(problem, {.microscopic_length = length});
      for (const double cosine : {-1.0, -0.6, 0.0, 0.75, 1.0}) {
        int falls = 0, wrong_slopes = 0;
        for (int step = -300; step < 300; ++step) {
          const double speed = 1e-6 * std::sinh(step / 20.0), shift = 1e-6 * (std::abs(speed) + 1e-6);
          const auto [force, slope] = law.force({speed, 1.0}, cosine);
          falls += law.force(1e-6 * std::sinh((step + 1) / 20.0), cosine).value < force - 1e-12 ? 1 : 0;
          const double rise = law.force(speed + shift, cosine).value - force;
          wrong_slopes += step != 0 && std::abs(rise - slope * shift) > 1e-2 * std::abs(rise) + 1e-13 ? 1 : 0;
        }
        CAPTURE(outer, length, cosine);
        CHECK(falls + wrong_slopes == 0);
      }
    }
  }
}

TEST_CASE("the check passes laws that dissipate") {
  for (const AnyWallLaw& law : {AnyWallLaw(CoxLaw({0.1, 0.05, 1, 5})), AnyWallLaw(Rough{0.3})}) {
    const Verdict verdict = check_energy_stability(law);
    INFO(verdict);
    CHECK(verdict);
    CHECK(verdict.covered.size() == 3);
  }
}

TEST_CASE("the check names what is wrong with a law") {
  CHECK(check_force([](auto u) { return u * u; }).violation(Condition::energy_inequality));
  CHECK(check_force([](auto u) { return u * (1 - u * u); }).violation(Condition::energy_inequality));
  CHECK(check_force([](auto u) { return sqrt(u); }).violation(Condition::finite));
  CHECK(check_force([](auto u) { return u + (u > 0 ? 0.1 : 0.0); }).violation(Condition::continuous));
  CHECK(check_energy_stability(Rough{-0.1}).violation(Condition::energy_inequality));
}
