#include <meniscus/energy/potentials.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// Hides the closed forms of a potential.
template <class P>
struct Unaided {
  P potential;
  template <class T>
  T convex(T phi) const {
    return potential.convex(phi);
  }
  template <class T>
  T concave(T phi) const {
    return potential.concave(phi);
  }
};

/// W = scale · ½|1 − φ²|^power (1 + skew φ)² + offset + tilt φ. Nothing here depends on the split.
struct PowerWell {
  double power = 2, skew = 0, scale = 1, offset = 0, tilt = 0;
  template <class T>
  T convex(T phi) const {
    return scale / 2 * pow(abs(1 - phi * phi), power) * pow(1 + skew * phi, 2) + offset + tilt * phi;
  }
  template <class T>
  T concave(T /*phi*/) const {
    return 0.0;
  }
};

/// The TruncatedQuartic, with a bump on its slope that is narrower than any grid.
struct Spiked : Unaided<TruncatedQuartic> {
  template <class T>
  T concave(T phi) const {
    const T x = (phi - 0.3137) / 1e-7;
    return potential.concave(phi) + (abs(x) < 1 ? 1e-14 * pow(1 - x * x, 4) : 0.0);
  }
};

/// Any W, with `middle + half * phi` for phi.
template <class F>
struct Rescaled {
  F w;
  double middle = 0, half = 1;
  template <class T>
  T convex(T phi) const {
    return w(middle + half * phi);
  }
  template <class T>
  T concave(T /*phi*/) const {
    return 0.0;
  }
};

/// The refusal must name the wells, and the substitution that it gives must be accepted.
template <class F>
void follow_advice(const F& w, const std::string& wells) {
  std::string message;
  try {
    const AnyPotential refused = Rescaled<F>{w};
  } catch (const InputError& error) {
    message = error.what();
  }
  REQUIRE_THAT(message, Contains("its wells lie at φ = " + wells + "; write "));
  const std::string formula = message.substr(message.find("write ") + 6);
  const std::size_t plus = formula.find(" + ");
  const bool shifted = plus != std::string::npos;
  const Rescaled<F> cured{w, shifted ? std::stod(formula) : 0, std::stod(formula.substr(shifted ? plus + 3 : 0))};
  CHECK_NOTHROW(AnyPotential(cured));
}

template <class Profile>
double profile_error(const AnyPotential& potential, const Profile& exact) {
  double worst = 0;
  for (int i = -900; i <= 900; ++i) {
    const double z = sinh(i / 100.0), error = std::abs(potential.profile(z) - exact(z));
    if (!(error <= worst)) worst = std::isnan(error) ? HUGE_VAL : error;
  }
  return worst;
}

}  // namespace

TEST_CASE("The built-in potentials are the paper's") {
  const AnyPotential quartic = Quartic{}, truncated = TruncatedQuartic{}, obstacle = RelaxedObstacle{.penalty = 10};
  for (const double phi : {-1.7, -1.0, -0.95, -0.2, 0.0, 0.6, 1.0, 1.3}) {
    const double well = std::pow(1 - phi * phi, 2) / 4, x = phi * 10 / 9, beyond = std::max(std::abs(x) - 1, 0.0);
    CHECK_THAT(quartic.whole()(phi), WithinAbs(well, 1e-14));
    CHECK_THAT(truncated.whole()(phi), WithinAbs(std::abs(phi) <= 1 ? well : std::pow(std::abs(phi) - 1, 2), 1e-14));
    CHECK_THAT(truncated.concave()(phi), WithinAbs((1 - phi * phi) / 2, 1e-14));
    CHECK_THAT(obstacle.convex()(phi), WithinAbs(5 * beyond * beyond + 1.0 / 18, 1e-14));
    CHECK_THAT(obstacle.concave()(phi), WithinAbs((1 - x * x) / 2, 1e-14));
  }
  CHECK_THAT(1 / obstacle.tension_factor(), WithinAbs(1.582379, 1e-6));
  CHECK_THAT(1 / RelaxedObstacle{}.tension_factor(), WithinAbs(1.571133, 1e-6));
}

TEST_CASE("Quadrature reproduces the closed forms, which solve Φ″ = W′(Φ)") {
  const auto compare = [](const auto& potential) {
    const AnyPotential closed = potential, derived = Unaided<std::decay_t<decltype(potential)>>{potential};
    CHECK_THAT(derived.tension_factor(), WithinRel(closed.tension_factor(), 1e-9));
    CHECK(profile_error(derived, [&](double z) { return closed.profile(z); }) < 1e-7);
    CHECK_THAT(derived.max_curvature().value_or(-1), WithinRel(closed.max_curvature().value_or(-1), 1e-9));
    CHECK(derived.profile(-HUGE_VAL) == -1);
    for (const double z : {-2.0, -0.4, 0.1, 0.9, 1.6}) {
      const double h = 1e-4, bend = (closed.profile(z + h) - 2 * closed.profile(z) + closed.profile(z - h)) / (h * h);
      CHECK_THAT(bend, WithinAbs(closed.whole().slope(closed.profile(z)), 1e-5));
    }
  };
  compare(Quartic{});
  compare(TruncatedQuartic{});
  for (const double penalty : {1.5, 10.0, 100.0, 1e5}) compare(RelaxedObstacle{.penalty = penalty});
}

TEST_CASE("Profiles of unusual wells") {
  SECTION("reached at a finite distance") {
    const AnyPotential well = PowerWell{.power = 1};
    CHECK_THAT(well.tension_factor(), WithinRel(2 / std::numbers::pi, 1e-9));
    CHECK(profile_error(
              well, [](double z) { return sin(std::clamp(z, -std::numbers::pi / 2, std::numbers::pi / 2)); }) < 1e-7);
    CHECK_FALSE(well.max_curvature());
  }
  SECTION("flat") {
    const AnyPotential well = PowerWell{.power = 3};
    CHECK_THAT(well.tension_factor(), WithinRel(8 / (3 * std::numbers::pi), 1e-9));
    CHECK(profile_error(well, [](double z) { return z / std::hypot(1, z); }) < 1e-6);
  }
  SECTION("asymmetric") {
    // z = ∫ dφ / ((1 − φ²)(1 + φ/2)), by partial fractions.
    const AnyPotential well = PowerWell{.skew = 0.5};
    for (const double phi : {-0.9999, -0.5, 0.0, 0.3, 0.999}) {
      CHECK_THAT(well.profile(log1p(phi) - log1p(-phi) / 3 - 2 * log1p(phi / 2) / 3), WithinAbs(phi, 1e-8));
    }
  }
  SECTION("scaled and shifted") {
    for (const double scale : {1e-20, 1e20}) {
      const AnyPotential well = PowerWell{.scale = scale, .offset = -1000 * scale};
      CHECK_THAT(well.whole()(0.0), WithinRel(scale / 2, 1e-10));
      CHECK_THAT(well.convex()(0.3) + well.concave()(0.3), WithinRel(well.whole()(0.3), 1e-10));
      CHECK_THAT(well.tension_factor(), WithinRel(0.75 / sqrt(scale), 1e-8));
      CHECK_THAT(well.profile(1 / sqrt(scale)), WithinAbs(tanh(1.0), 1e-8));
    }
  }
}

TEST_CASE("The bound on W″ sees a spike between any two grid points") {
  // At the top of the bump W″ = 3φ² − 1 − 8.
  CHECK_THAT(AnyPotential(Spiked{}).max_curvature().value_or(0), WithinRel(9 - 3 * 0.3137 * 0.3137, 1e-5));
}

TEST_CASE("AnyPotential refuses what is no double well") {
  CHECK_THROWS_WITH(AnyPotential(PowerWell{.tilt = 1e-4}), Contains("differ in depth"));
  CHECK_THROWS_WITH(AnyPotential(PowerWell{.skew = 3}), Contains("third well") && Contains("-0.33333"));
  CHECK_THROWS_WITH(AnyPotential(PowerWell{.scale = -1}), Contains("below its wells"));
  CHECK_THROWS_WITH(AnyPotential(PowerWell{.scale = 0}), Contains("no barrier"));
  CHECK_THROWS_WITH(AnyPotential(PowerWell{.power = -1}), Contains("not finite"));
  for (const double penalty : {1.0, 0.5, HUGE_VAL}) {
    CHECK_THROWS_WITH(AnyPotential(RelaxedObstacle{.penalty = penalty}), Contains("penalty"));
  }
}

TEST_CASE("A potential whose wells lie elsewhere is told where, and how to scale it") {
  const auto quartic = [](double a, double b) { return [=](auto c) { return (c - a) * (c - a) * (c - b) * (c - b); }; };
  follow_advice(quartic(0, 1), "0 and 1");
  follow_advice(quartic(-0.5, 0.5), "-0.5 and 0.5");
  follow_advice(quartic(-1.001, 1.001), "-1.001 and 1.001");
  follow_advice(quartic(-3, 3), "-3 and 3");
  follow_advice(quartic(-1e-3, 1e-3), "-0.001 and 0.001");
  follow_advice(quartic(1.2, 998), "1.2 and 998");
  // Flory and Huggins's wells solve ln(c/(1 − c)) = χ(2c − 1), so this χ puts them at 0.1 and 0.9.
  const auto mixing = [](auto c) { return c * log(c) + (1 - c) * log(1 - c) + std::log(9.0) / 0.8 * c * (1 - c); };
  follow_advice(mixing, "0.1 and 0.9");
  follow_advice([&](auto phi) { return mixing((1 + phi) / 2); }, "-0.8 and 0.8");

  CHECK_THROWS_WITH(AnyPotential(PowerWell{.tilt = 0.1}), Contains("common tangent"));
  const auto bowl = [](auto phi) { return (phi - 0.25) * (phi - 0.25); };
  CHECK_THROWS_WITH(AnyPotential(Rescaled<decltype(bowl)>{bowl}), Contains("only one well, at φ = 0.25"));
}
