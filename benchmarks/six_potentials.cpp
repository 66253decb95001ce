// A user's file that checks six potentials of six types. compile_time.py times its compilation.
#include <meniscus/meniscus.hpp>
#include <numbers>

namespace {

// W′ = φ^(Degree − 1) − φ
template <int Degree>
struct Power {
  template <class T>
  T convex(T phi) const {
    return (pow(phi, Degree) - 1) / Degree;
  }
  template <class T>
  T concave(T phi) const {
    return (1 - phi * phi) / 2;
  }
};

struct Hyperbolic {
  template <class T>
  T convex(T phi) const {
    return ((exp(phi) + exp(-phi)) / 2 - std::cosh(1.0)) / std::sinh(1.0);
  }
  template <class T>
  T concave(T phi) const {
    return (1 - phi * phi) / 2;
  }
};

struct Gaussian {
  template <class T>
  T convex(T phi) const {
    return (exp(phi * phi - 1) - 1) / 2;
  }
  template <class T>
  T concave(T phi) const {
    return (1 - phi * phi) / 2;
  }
};

struct Cosine {
  template <class T>
  T convex(T phi) const {
    return (1 + cos(std::numbers::pi * phi)) / 8 + phi * phi;
  }
  template <class T>
  T concave(T phi) const {
    return -phi * phi;
  }
};

// W = ½(√(3φ² + 1) − 2)²
struct Rounded {
  template <class T>
  T convex(T phi) const {
    return (3 * phi * phi + 5) / 2;
  }
  template <class T>
  T concave(T phi) const {
    return -2 * sqrt(3 * phi * phi + 1);
  }
};

template <class Potential>
bool passes(const Potential& potential) {
  const meniscus::Verdict verdict = meniscus::check_energy_stability(potential);
  fmt::print("{}\n", verdict.explanation());
  return static_cast<bool>(verdict);
}

}  // namespace

int main() try {
  const bool polynomial = passes(Power<4>{}) && passes(Power<6>{});
  return polynomial && passes(Hyperbolic{}) && passes(Gaussian{}) && passes(Cosine{}) && passes(Rounded{}) ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
