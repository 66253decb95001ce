#include <meniscus/schemes/midpoint.hpp>
#include <meniscus/testing/catch_matcher.hpp>

#include "energies.hpp"
#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;
using namespace energies;

namespace {

/// It passes, and every step that has a theorem was solved.
void expect_full_pass(const char* name, const Verdict& verdict) {
  INFO(name);
  CHECK_THAT(verdict, IsEnergyStable());
  CHECK_THAT(verdict.explanation(), Contains("steps of the coupled scheme") && !Contains("could not be solved"));
}

struct Sextic {
  template <class T>
  T convex(T phi) const {
    return (phi * phi * phi * phi * phi * phi + 2.0) / 6.0;
  }
  template <class T>
  T concave(T phi) const {
    return -phi * phi / 2.0;
  }
};

}  // namespace

TEST_CASE("The sextic potential is energy stable") { REQUIRE_THAT(Sextic{}, meniscus::IsEnergyStable()); }

TEST_CASE("A pass says what was covered and what was not") {
  const Verdict verdict = check_energy_stability(Sextic{});
  expect_full_pass("sextic", verdict);
  const std::string text = verdict.explanation();
  const std::size_t rest = text.find("Not covered");
  CHECK_THAT(text.substr(0, rest),
             Contains("not proof") && Contains("6 steps of the decoupled") && !Contains("linear"));
  CHECK_THAT(text.substr(rest), Contains("linear scheme needs a bound") && Contains("relaxation") && Contains("bdf2"));
  CHECK_THAT(check_energy_stability(AnyPotential(RelaxedObstacle{})).explanation(), Contains("6 steps of the linear"));
}

TEST_CASE("Unusual potentials pass") {
  expect_full_pass("tiny", check_energy_stability(Altered<>{.scale = 1e-12, .constant = -1e3, .moved_slope = 30}));
  expect_full_pass("huge", check_energy_stability(Altered<>{.scale = 1e12}));
  expect_full_pass("logarithmic", check_energy_stability(Logarithmic{}));
  expect_full_pass("periodic",
                   check_energy_stability(stabilised(10, [](auto x) { return cos(std::numbers::pi * x); })));
  expect_full_pass("flat wells", check_energy_stability(stabilised(8, [](auto x) { return pow(1 - x * x, 4); })));
  expect_full_pass("asymmetric",
                   check_energy_stability(stabilised(12, [](auto x) { return pow(1 - x * x, 2) * exp(x / 2); })));
  expect_full_pass("exponential", check_energy_stability(parts([](auto x) { return cosh(4 * x); },
                                                               [](auto x) { return -2 * sinh(4.0) * x * x; })));
}

TEST_CASE("Stiff potentials pass, with every step solved") {
  for (const double penalty : {1e4, 1e9})
    expect_full_pass("obstacle", check_potential(RelaxedObstacle{.penalty = penalty}));
  expect_full_pass("power",
                   check_potential(parts([](auto x) { return pow(x, 60) / 60; }, [](auto x) { return -x * x / 2; })));
  for (const Logarithmic potential : {Logarithmic{0.96, 1e-4}, {0.997, 1e-5}, {0.9, 1e-9}}) {
    expect_full_pass("logarithmic", check_potential(potential));
  }
}

TEST_CASE("Potentials that are not smooth pass") {
  CHECK_THAT(parts([](auto x) { return x * x; }, [](auto x) { return -2 * abs(x); }), IsEnergyStable());
  CHECK_THAT(stabilised(4, [](auto x) { return pow(abs(1 - x * x), 1.5); }), IsEnergyStable());
  CHECK_THAT(stabilised(4, [](auto x) { return abs(x) > 1 ? 0.0 : pow(1 - x * x, 2); }), IsEnergyStable());
}

TEST_CASE("A kink that no scheme can solve is named") {
  const Verdict verdict = check_energy_stability(stabilised(2, [](auto x) { return abs(1 - x * x); }));
  const Violation found = verdict.violation(Condition::solvable).value_or(Violation{});
  CHECK_THAT(std::abs(found.phi.value_or(0)), WithinAbs(1, 1e-9));
  CHECK_THAT(found.size, WithinRel(4, 1e-6));
}

TEST_CASE("Wall energies pass, and are told from potentials") {
  const Verdict parabolas = check_energy_stability(Altered<ConvexConcaveWall>{.constant = 3, .moved_slope = -2});
  expect_full_pass("parabolas", parabolas);
  CHECK(parabolas.subject == "The wall energy");
  expect_full_pass("equipartition", check_energy_stability(EquipartitionWall{RelaxedObstacle{}}));
  expect_full_pass("steep", check_energy_stability(shaped([](auto x) { return tanh(10 * x - 1) / 2; })));

  // It has the values and slopes of a wall energy at ±1, but it is a double well with unequal wells.
  const auto tilted = stabilised(10, [](auto x) { return pow(1 - x * x, 2) + x * (3 - x * x) / 4; });
  CHECK_THAT(check_energy_stability(tilted).explanation(),
             Contains("The potential failed") && Contains("differ in depth"));
  CHECK_THAT(check_wall_energy(Quartic{}).explanation(), Contains("The wall energy failed"));
}

TEST_CASE("A wrong energy gives a verdict, not an exception") {
  CHECK_THAT(check_energy_stability(RelaxedObstacle{.penalty = 1}).explanation(),
             Contains("failed") && Contains("penalty"));
  const IsEnergyStable matcher;
  CHECK_FALSE(matcher.match(Altered<>{.in_convex = {Flaw::kink, 0.25, 1, 0.125}}));
  CHECK_THAT(matcher.toString(), Contains("not convex") && Contains("φ = 0.25") && Contains("-0.125"));
}

TEST_CASE("The built-in schemes pass where they have a theorem") {
  CHECK_THAT(check_energy_stability<Coupled<2>>(), IsEnergyStable());
  CHECK_THAT(check_energy_stability<Decoupled<2>>(), IsEnergyStable());
  CHECK_THAT(check_energy_stability<Midpoint<2>>(), IsEnergyStable());
  CHECK_THAT([](const Problem& problem) { return Linear<2>(problem, {.tolerance = 1e-7}); }, IsEnergyStable());
}
