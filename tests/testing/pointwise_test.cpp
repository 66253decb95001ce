#include <meniscus/testing/pointwise.hpp>
#include <random>

#include "energies.hpp"
#include "support/catch.hpp"

using namespace meniscus;
using namespace energies;

namespace {

template <class P>
Verdict judge_potential(const P& potential) {
  return detail::judge_pointwise(detail::potential_parts(potential));
}
template <class E>
Verdict judge_wall(const E& energy) {
  return detail::judge_pointwise(detail::wall_parts(energy));
}

/// The verdict names the condition, and the place to within `reach`.
Violation expect_fault(const Verdict& verdict, Condition condition, double phi = 0, double reach = HUGE_VAL) {
  INFO(verdict);
  Violation found = verdict.violation(condition).value_or(Violation{});
  CHECK_FALSE(verdict);
  CHECK(found.size > 0);
  CHECK(std::abs(found.phi.value_or(reach == HUGE_VAL ? 0 : HUGE_VAL) - phi) <= reach);
  CHECK_FALSE(found.message.empty());
  CHECK_THAT(verdict.explanation(), Contains(found.message));
  return found;
}

struct WithClosedForms {
  double factor = 1, stretch = 1, bound = 2;
  template <class T>
  T convex(T phi) const {
    return TruncatedQuartic{}.convex(phi);
  }
  template <class T>
  T concave(T phi) const {
    return TruncatedQuartic{}.concave(phi);
  }
  [[nodiscard]] double tension_factor() const { return factor * TruncatedQuartic{}.tension_factor(); }
  [[nodiscard]] double profile(double z) const { return TruncatedQuartic{}.profile(stretch * z); }
  [[nodiscard]] double max_curvature() const { return bound; }
};
struct QuarticWithBound : Quartic {
  [[nodiscard]] double max_curvature() const { return 1000; }
};
struct PublishedObstacle : RelaxedObstacle {
  [[nodiscard]] double max_curvature() const { return penalty; }
};
struct UnderstatedSine : SineWall {
  [[nodiscard]] double max_curvature() const { return 1.2; }
};

}  // namespace

TEST_CASE("A fault is found however narrow it is") {
  std::mt19937 random(3);
  const auto anywhere = [&] { return 2.9 * (double(random()) / double(std::mt19937::max()) - 0.5); };
  for (const double width : {1e-3, 1e-6, 1e-9}) {
    for (const Flaw flaw : {Flaw::bump, Flaw::gaussian, Flaw::soft_kink, Flaw::bump_by_square}) {
      if (flaw == Flaw::bump_by_square && width < 1e-7) continue;  // Its own round-off is wider.
      const Blemish blemish{flaw, anywhere(), width, 10};
      INFO("flaw " << int(flaw) << " of width " << width << " at " << blemish.at);
      expect_fault(judge_potential(Altered<>{.in_convex = blemish}), Condition::convex, blemish.at, width);
      const Verdict verdict = judge_potential(Altered<>{.in_concave = blemish});
      CHECK_THAT(expect_fault(verdict, Condition::concave, blemish.at, width).size, WithinRel(9, 0.01));
    }
    for (const Flaw flaw : {Flaw::hole, Flaw::root, Flaw::exception, Flaw::notch}) {
      const Blemish blemish{flaw, anywhere(), width, 1e-5};
      expect_fault(judge_potential(Altered<>{.in_convex = blemish}),
                   flaw == Flaw::notch ? Condition::continuous : Condition::finite, blemish.at, 1.1 * width);
    }
  }
}

TEST_CASE("Faint faults are found at any scale") {
  for (const double scale : {1e-15, 1.0, 1e15}) {
    const auto judge = [&](const Blemish& blemish) {
      return judge_potential(Altered<>{.in_concave = blemish, .scale = scale, .constant = 100, .moved_slope = 5});
    };
    CHECK_THAT(expect_fault(judge({Flaw::kink, 1.31, 1, 1e-6}), Condition::concave, 1.31, 1e-9).size,
               WithinRel(1e-6 * scale, 1e-3));
    CHECK_THAT(expect_fault(judge({Flaw::jump, -1.4, 1, 1e-7}), Condition::continuous, -1.4, 1e-9).size,
               WithinRel(1e-7 * scale, 1e-3));
    expect_fault(judge({Flaw::bump, 0.21, 1e-2, 1.0001}), Condition::concave, 0.21, 1e-3);
    expect_fault(judge({Flaw::ripple, 0, 1e-5, 2}), Condition::concave);
    CHECK(judge({Flaw::bump, 0.21, 1e-2, 0.9999}));
    CHECK(judge({Flaw::gaussian, 0.21, 1e-7, 0.9}));
  }
}

TEST_CASE("Wrong splits and wrong wells are named") {
  const auto quartic = [](auto x) { return pow(1 - x * x, 2) / 4; };
  expect_fault(judge_potential(stabilised(0.999, quartic)), Condition::convex, 0, 1e-3);
  const Verdict swapped =
      judge_potential(parts([](auto x) { return -x * x / 2; }, [](auto x) { return pow(x, 4) / 4; }));
  expect_fault(swapped, Condition::convex);
  expect_fault(swapped, Condition::concave);
  // Eyre's linear split holds only for |φ| < 1.29.
  expect_fault(judge_potential(parts([](auto x) { return 2 * x * x; }, [=](auto x) { return quartic(x) - 2 * x * x; })),
               Condition::concave, -1.5, 0.01);
  expect_fault(judge_potential(Logarithmic{.cut = 0}), Condition::finite, 0, 1.12);

  const auto well = [&](double shift, double tilt, double dip_at, double dip) {
    return judge_potential(stabilised(1e4, [=](auto x) {
      return quartic(x * (1 - shift)) + tilt * x * (3 - x * x) / 4 - dip * exp(-pow((x - dip_at) / 0.03, 2));
    }));
  };
  CHECK(well(0, 0, 0, 0.2));
  CHECK_THAT(expect_fault(well(0, 1e-6, 0, 0), Condition::wells).size, WithinRel(1e-6, 1e-3));
  expect_fault(well(1e-4, 0, 0, 0), Condition::wells, -1, 0);
  CHECK_THAT(expect_fault(well(0, 0, 0, 0.25), Condition::wells, 0, 1e-6).message, Contains("third well"));
  expect_fault(well(0, 0, 0.4, 0.25), Condition::wells, 0.4, 0.01);
  expect_fault(well(0, 0, -1.3, 0.25), Condition::wells, -1.3, 0.01);
  CHECK(judge_potential(Altered<>{.scale = 0}).violation(Condition::wells));

  // Flory and Huggins's energy of a concentration, with the χ for wells at 0.1 and 0.9.
  const Verdict mixing = judge_potential(parts([](auto c) { return c * log(c) + (1 - c) * log(1 - c); },
                                               [](auto c) { return std::log(9.0) / 0.8 * c * (1 - c); }));
  CHECK_THAT(expect_fault(mixing, Condition::wells).message, Contains("write 0.5 + 0.4 * phi for phi"));
}

TEST_CASE("Faults are found at the ends of the range, at single points, and where they cancel in W") {
  for (const double at : {-1.4999, 1.0, 1.4999}) {
    const Blemish blemish{Flaw::bump, at, 1e-5, 10};
    const Verdict verdict = judge_potential(Altered<>{.in_convex = blemish, .in_concave = blemish});
    expect_fault(verdict, Condition::convex, at, 1e-5);
    expect_fault(verdict, Condition::concave, at, 1e-5);
  }
  const auto spiked = stabilised(1, [](auto x) { return pow(1 - x * x, 2) / 4 + (x == 0.3 ? 1e-3 : 0.0); });
  expect_fault(judge_potential(spiked), Condition::continuous, 0.3, 1e-9);
}

TEST_CASE("A fault far outside the wells limits what is covered") {
  const Verdict verdict = judge_potential(Altered<>{.in_convex = {Flaw::bump, -4, 1e-4, 10}});
  CHECK(verdict);
  CHECK_THAT(verdict.explanation(), Contains("Not covered") && Contains("is -7 at φ = -4"));
}

TEST_CASE("Closed forms are checked") {
  CHECK(judge_potential(WithClosedForms{.bound = 3}));
  for (const Verdict& verdict :
       {judge_potential(WithClosedForms{.factor = 1.0001}), judge_potential(WithClosedForms{.stretch = 1.001}),
        judge_potential(WithClosedForms{.stretch = std::nan("")}), judge_potential(WithClosedForms{.bound = 1.999}),
        judge_potential(QuarticWithBound{}), judge_potential(PublishedObstacle{}), judge_wall(UnderstatedSine{})}) {
    expect_fault(verdict, Condition::closed_form);
  }
}

TEST_CASE("The built-in energies meet the pointwise conditions with nothing left out") {
  for (const Verdict& verdict :
       {judge_potential(Quartic{}), judge_potential(TruncatedQuartic{}),
        judge_potential(RelaxedObstacle{.penalty = 1.2}), judge_potential(RelaxedObstacle{.penalty = 1e6}),
        judge_wall(ConvexConcaveWall{}), judge_wall(SineWall{}), judge_wall(CubicWall{}),
        judge_wall(EquipartitionWall{RelaxedObstacle{}})}) {
    CHECK(verdict);
    CHECK(verdict.not_covered.empty());
  }
}

TEST_CASE("Wrong wall energies are named") {
  using Wall = Altered<ConvexConcaveWall>;
  expect_fault(judge_wall(Wall{.scale = 1.001}), Condition::wells);
  expect_fault(judge_wall(Wall{.scale = -1}), Condition::convex);
  expect_fault(judge_wall(Wall{.in_convex = {Flaw::bump, 0.6, 1e-6, 0.1}}), Condition::convex, 0.6, 1e-6);
  expect_fault(judge_wall(Wall{.in_concave = {Flaw::jump, 1.2, 1, 1e-4}}), Condition::continuous, 1.2, 1e-9);
  expect_fault(judge_wall(shaped([](auto x) { return x / 2; })), Condition::wells, -1, 0);
  expect_fault(judge_wall(shaped([](auto x) { return x * (3 - x * x) / 4; })), Condition::bounded_curvature);
  expect_fault(judge_wall(shaped([](auto x) { return clamp(x, -0.5, 0.5); })), Condition::bounded_curvature);
  expect_fault(judge_wall(shaped([](auto x) { return x < 0 ? -0.5 : 0.5; })), Condition::continuous, 0, 1e-9);
  expect_fault(judge_wall(shaped([](auto x) { return asin(x) / std::numbers::pi; })), Condition::finite);
}
