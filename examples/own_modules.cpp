// The `meniscus` command with a module of each kind, and with keys of their own. Its scheme, its term and its companion
// are for 2D.
#include <meniscus/app.hpp>

#include "drag.hpp"
#include "sav.hpp"
#include "temperature.hpp"

using namespace meniscus;

// W = φⁿ/n − φ²/2, for an even n.
struct PowerWell {
  int power;
  template <class T>
  T convex(T phi) const {
    return pow(phi, power) / power;
  }
  template <class T>
  T concave(T phi) const {
    return -phi * phi / 2;
  }
};

PowerWell read_power_well(const app::Keys& keys) {
  const double power = keys.number("power", 6);
  if (power < 4 || power > 20 || std::fmod(power, 2) != 0) keys.refuse("power", "must be an even number from 4 to 20");
  return {static_cast<int>(power)};
}

struct QuinticWall {
  template <class T>
  T shape(T phi) const {
    const T x = min(max(phi, T(-1.0)), T(1.0));
    return x * (15 - 10 * x * x + 3 * pow(x, 4)) / 16;
  }
};

struct LinearLaw {
  double per_speed;
  template <class T>
  T force(T speed, double /*cosine*/) const {
    return per_speed * speed;
  }
};

int main(int argc, char** argv) try {
  auto catalogue = app::Catalogue::builtin();
  catalogue.add_potential("power", read_power_well);
  catalogue.add_wall_energy("quintic", QuinticWall{});
  catalogue.add_wall_law("linear", [](const app::Keys& keys) { return LinearLaw{keys.positive("per_speed")}; });
  catalogue.add_scheme("sav", scheme_maker<Sav<2>>());
  catalogue.add_term("drag", [](const app::Keys& keys) { return drag<2>(keys.positive("coefficient")); });
  catalogue.add_companion("temperature", [](const app::Keys& keys) {
    return make_term<2>(Temperature{.first = keys.expression("initial"),
                                    .diffusivity = keys.positive("diffusivity"),
                                    .slope = keys.number("tension_slope", 0),
                                    .held = {}});
  });
  return app::main(argc, argv, catalogue);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
