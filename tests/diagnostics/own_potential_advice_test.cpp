// The advice of review() for potentials that are not built in.
#include <meniscus/advice/warnings.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// W = height · ¼(1 − φ²)^power
struct Tall {
  double height = 1, power = 2;
  template <class T>
  T convex(T phi) const {
    return height / 4 * pow(1 - phi * phi, power);
  }
  template <class T>
  T concave(T /*phi*/) const {
    return 0.0;
  }
};

std::vector<Warning> review_drop(const Interface& interface, double radius, double step = 1e-3) {
  const Problem problem{.fluids = {.inner = {1, 1}, .outer = {1, 1}, .surface_tension = 1}, .interface = interface};
  const Initial initial{.drops = {{{1, 1}, radius}}, .velocity = {1.0}};
  return review(problem, box_mesh<2>({.max = {2, 2}, .cells = {10, 10}}), initial,
                {.end = 1, .step = step, .finest = 1e-3});
}

std::string message_on(Concern concern, const std::vector<Warning>& warnings) {
  for (const Warning& warning : warnings) {
    if (warning.concern == concern) return warning.message;
  }
  return "";
}

}  // namespace

TEST_CASE("A drop that is narrower than a wide interface is advised a lower thickness, which cures that") {
  Interface interface = {.thickness = 0.04, .mobility = 1e-3, .potential = Tall{.height = GENERATE(1e-2, 1e-4, 1e-8)}};
  const std::string message = message_on(Concern::dissolving, review_drop(interface, 0.72));
  REQUIRE_THAT(message, Contains("no wider than its interface") && Contains("lower interface.thickness to"));
  const double advised = std::stod(message.substr(message.rfind(' ')));
  CHECK(advised < interface.thickness);
  // The profile is tanh(z√(height/2)), and the advice for height 1 is a sixth of the radius.
  CHECK_THAT(advised / std::sqrt(4 * interface.potential.whole()(0.0)), WithinRel(0.72 / 6, 0.05));
  interface.thickness = advised;
  CHECK_THAT(message_on(Concern::dissolving, review_drop(interface, 0.72)), !Contains("no wider"));
}

TEST_CASE("The warnings are the same when a factor k in W makes up for a factor √k in the thickness") {
  const double height = GENERATE(1e-4, 1e4);
  const auto concerns = [](double k, double mobility, double step) {
    std::vector<Concern> list;
    const Interface interface = {.thickness = 0.02 * std::sqrt(k), .mobility = mobility, .potential = Tall{k}};
    for (const Warning& warning : review_drop(interface, 0.72, step)) list.push_back(warning.concern);
    return list;
  };
  for (const double k : {1.0, height}) {
    CAPTURE(k);
    CHECK(concerns(k, 2e-4, 0.01).empty());
    CHECK(concerns(k, 2e-4, 0.2) == std::vector{Concern::long_step});
    CHECK(concerns(k, 1e-7, 0.01) == std::vector{Concern::mobility});
  }
}

TEST_CASE("A large drop is not told that it dissolves because its wells are flat") {
  const Interface interface = {.thickness = 0.002, .mobility = 2e-6, .potential = Tall{.power = 4}};
  CHECK(message_on(Concern::dissolving, review_drop(interface, 0.72)).empty());
}
