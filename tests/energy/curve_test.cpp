#include <meniscus/energy/curve.hpp>
#include <meniscus/energy/mixture.hpp>
#include <meniscus/energy/mobility.hpp>

#include "support/catch.hpp"

using meniscus::Curve;
using meniscus::Dual;
using meniscus::Mixture;
using meniscus::Pack;

TEST_CASE("A Curve gives a function with two derivatives, or a constant") {
  // Unqualified abs() must not be that of the integers.
  const Curve cube = [](auto x) { return abs(x) * x * x; };
  CHECK(cube(-0.5) == 0.125);
  CHECK(cube.slope(-0.5) == -0.75);
  CHECK(cube.curvature(-0.5) == 3);
  CHECK_FALSE(cube.constant());
  CHECK(cube.slope(Dual<Pack>(2.0, 0.5)).slope.raw[1] == 6);

  const Curve three = 3.0;
  CHECK(three.constant() == 3.0);
  CHECK(three(7.0) == 3);
  CHECK(three.slope(7.0) == 0);
  CHECK(three.secant(1.0, 2.0) == 0);
}

TEST_CASE("A Curve that throws is undefined there") {
  const Curve partial = [](auto x) { return x < 0 ? throw std::domain_error("negative") : x; };
  CHECK(partial(2.0) == 2);
  CHECK(std::isnan(partial(-2.0)));
}

TEST_CASE("The secant stays accurate as its ends meet") {
  const Curve curve = [](auto x) { return exp(x); };
  for (const double h : {1.0, 1e-2, 1e-4, 1.1e-5, 0.9e-5, 1e-8, 1e-14, 0.0, -1e-7, -0.5}) {
    INFO(h);
    const double from = 0.75, x = from + h, gap = x - from;
    CHECK_THAT(curve.secant(from, x), WithinRel(exp(from) * (gap == 0 ? 1 : expm1(gap) / gap), 1e-10));
    const double growth = std::abs(gap) < 1e-3 ? 0.5 + gap / 3 : (gap * exp(gap) - expm1(gap)) / (gap * gap);
    CHECK_THAT(curve.secant(from, Dual<Pack>(x, 1.0)).slope.raw[0], WithinRel(exp(from) * growth, 1e-5));
  }
}

TEST_CASE("Mixture is the paper's cut-off law, whichever fluid is the heavier") {
  const auto paper = [](double light, double heavy, double phi) {
    const double half = (heavy - light) / 2, mean = (heavy + light) / 2, knee = 1 + light / (heavy - light);
    if (std::abs(phi) <= knee) return half * phi + mean;
    if (std::abs(phi) >= mean / half) return phi < 0 ? light / 4 : heavy + 0.75 * light;
    if (phi < 0) return std::pow(half * phi + mean, 2) / light + light / 4;
    return heavy + 0.75 * light - std::pow(half * phi - mean, 2) / light;
  };
  const Mixture heavy_inside({.inner = 7, .outer = 2}), light_inside({.inner = 2, .outer = 7});
  for (int i = -60; i <= 60; ++i) {
    const double phi = i / 23.0, h = 1e-6;
    INFO(phi);
    CHECK_THAT(heavy_inside(phi), WithinRel(paper(2, 7, phi), 1e-14));
    CHECK_THAT(light_inside(-phi), WithinRel(paper(2, 7, phi), 1e-14));
    for (const Mixture& law : {heavy_inside, light_inside}) {
      const Dual<Pack> varied(phi, 2.0);
      CHECK_THAT(law(varied).slope.raw[0], WithinAbs((law(phi + h) - law(phi - h)) / h, 1e-8));
      CHECK_THAT(law.slope(varied).slope.raw[0], WithinAbs((law.slope(phi + h) - law.slope(phi - h)) / h, 1e-7));
    }
  }
  CHECK(Mixture({.inner = 3, .outer = 3})(50.0) == 3);
  CHECK(Mixture({.inner = 3, .outer = 3}).slope(50.0) == 0);
  CHECK_THROWS_AS(Mixture({.inner = 1, .outer = 0}), meniscus::InputError);
}

TEST_CASE("A Mixture of honey and air keeps the pure values, and has the right derivatives where it rises again") {
  const double gas = GENERATE(-1.0, 1.0), h = 1e-6;
  const Mixture law({.inner = gas > 0 ? 1e-5 : 10, .outer = gas > 0 ? 10 : 1e-5});
  CHECK_THAT(law(gas), WithinRel(1e-5, 1e-9));
  CHECK_THAT(law(-gas), WithinRel(10, 1e-14));
  const double phi = 1.01 * gas;
  CHECK_THAT(law(phi), WithinRel(4e-3, 0.03));
  CHECK_THAT(law.slope(phi), WithinRel((law(phi + h) - law(phi - h)) / (2 * h), 1e-6));
  CHECK_THAT(law.slope(Dual<Pack>(phi, 2.0)).slope.raw[0],
             WithinRel((law.slope(phi + h) - law.slope(phi - h)) / h, 1e-6));
}

TEST_CASE("The degenerate mobility vanishes outside the interface") {
  const Curve mobility = meniscus::degenerate_mobility(2);
  CHECK(mobility(0.5) == 1.5);
  CHECK(mobility.slope(0.5) == -2);
  CHECK(mobility(-1.1) == 0);
  CHECK_THROWS_AS(meniscus::degenerate_mobility(-1), meniscus::InputError);
}

TEST_CASE("A branch-free curve has the derivatives of one that branches, also where its argument is clamped") {
  const auto compare = [](const auto& function) {
    const Curve plain = function, packed = meniscus::BranchFree{function};
    for (const double phi : {-3.0, -1.1, -0.6, 0.0, 0.3, 1.1}) {
      INFO(phi);
      CHECK_THAT(packed.slope(phi), WithinAbs(plain.slope(phi), 1e-13));
      CHECK_THAT(packed.curvature(phi), WithinAbs(plain.curvature(phi), 1e-13));
      CHECK_THAT(packed.secant(phi, phi), WithinAbs(plain.slope(phi), 1e-13));
    }
    CHECK(packed.slope(1.1) == 0);
    CHECK(packed.curvature(1.1) == 0);
  };
  compare([](auto phi) { return sqrt(max(1 - phi * phi, 0.0)); });
  compare([](auto phi) { return pow(max(1 - phi * phi, 0.0), 1.5) + cbrt(max(1 - phi * phi, 0.0)); });
  compare([](auto phi) { return asin(clamp(phi, -1.0, 1.0)) + 2 * acos(clamp(phi, -1.0, 1.0)); });

  // The same holds for a curve whose argument is clamped inside a form.
  const Curve root = [](auto x) { return sqrt(x); };
  CHECK(root(max(Dual<Pack>(-1.0, 1.0), 0.0)).slope.raw[0] == 0);
}
