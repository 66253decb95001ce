// A potential of one's own, with its unit test.
#include <meniscus/meniscus.hpp>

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

bool is_energy_stable() {
  const meniscus::Verdict verdict = meniscus::check_energy_stability(Sextic{});
  fmt::print("{}\n", verdict.explanation());
  return static_cast<bool>(verdict);
}

bool wrong_split_is_refused() {
  const meniscus::Verdict verdict = meniscus::check_energy_stability(WronglySplit{});
  fmt::print("{}\n", verdict.explanation());
  return verdict.violation(meniscus::Condition::concave).has_value();
}

// W = (1 − φ²)²(φ² + 2)/6, for which 1/c_W = ∫√(2W) dφ has a closed form.
bool library_works_out_the_rest() {
  meniscus::Problem problem;
  problem.interface = {.thickness = 0.02, .mobility = 1e-4, .potential = Sextic{}};
  const double factor = problem.interface.potential.tension_factor();

  const double exact = 1 / (std::sqrt(3.0) * std::asinh(std::sqrt(0.5)));
  fmt::print("c_W is {:.9f} by quadrature, and {:.9f} by hand\n", factor, exact);
  return std::abs(factor - exact) < 1e-9;
}

int main() try {
  return is_energy_stable() && wrong_split_is_refused() && library_works_out_the_rest() ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
