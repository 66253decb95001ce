// A potential of one's own, with its unit test. Link it with Catch2's main.
#include <meniscus/meniscus.hpp>
#include <meniscus/testing/catch_matcher.hpp>

// W = convex + concave, with its wells at ±1.
struct Sextic {
  template <class T>
  T convex(T phi) const {
    return (pow(phi, 6) + 2) / 6;
  }
  template <class T>
  T concave(T phi) const {
    return -phi * phi / 2;
  }
};
static_assert(meniscus::BulkPotential<Sextic>);

TEST_CASE("The sextic potential is energy stable") { REQUIRE_THAT(Sextic{}, meniscus::IsEnergyStable()); }

TEST_CASE("The library works out the rest") {
  const meniscus::Interface interface {
    .thickness = 0.02, .mobility = 1e-4, .potential = Sextic {}
  };

  // W = (1 − φ²)²(φ² + 2)/6, for which 1/c_W = ∫√(2W) dφ has a closed form.
  const double area = std::sqrt(3.0) * std::asinh(std::sqrt(0.5));
  CHECK(std::abs(interface.potential.tension_factor() * area - 1) < 1e-9);
  CHECK_FALSE(interface.potential.max_curvature());
}

// The same W, split in a way that holds only near φ = 0.
struct WronglySplit {
  template <class T>
  T convex(T phi) const {
    return phi * phi;
  }
  template <class T>
  T concave(T phi) const {
    return (pow(phi, 6) + 2) / 6 - 1.5 * phi * phi;
  }
};

TEST_CASE("A wrong split is explained") {
  const meniscus::Verdict verdict = meniscus::check_energy_stability(WronglySplit{});
  if (!verdict) fmt::print("{}\n", verdict.explanation());
  CHECK(verdict.violation(meniscus::Condition::concave));
}
