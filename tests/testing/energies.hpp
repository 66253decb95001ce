// Potentials and wall energies to try the check on.
#pragma once

#include <meniscus/energy/potentials.hpp>
#include <meniscus/energy/wall_energies.hpp>

namespace energies {

/// An energy from two generic lambdas.
template <class Convex, class Concave>
struct TwoParts {
  Convex first;
  Concave second;
  template <class T>
  T convex(T phi) const {
    return first(phi);
  }
  template <class T>
  T concave(T phi) const {
    return second(phi);
  }
};

template <class Convex, class Concave>
TwoParts<Convex, Concave> parts(Convex convex, Concave concave) {
  return {convex, concave};
}

/// Adds ½ stiffness · φ² to W to make the convex part.
template <class Whole>
auto stabilised(double stiffness, Whole whole) {
  return parts([=](auto x) { return whole(x) + stiffness / 2 * x * x; },
               [=](auto x) { return -stiffness / 2 * x * x; });
}

template <class F>
struct OnlyShape {
  F function;
  template <class T>
  T shape(T phi) const {
    return function(phi);
  }
};

template <class F>
OnlyShape<F> shaped(F function) {
  return {function};
}

enum class Flaw { bump, bump_by_square, gaussian, ripple, kink, soft_kink, jump, notch, hole, root, exception };

/// A flaw around `at`. The smooth ones have a second derivative of about −size in their middle.
struct Blemish {
  Flaw flaw = Flaw::bump;
  double at = 0, width = 1, size = 0;

  template <class T>
  T operator()(T phi) const {
    const T x = (phi - at) / width;
    const double height = size * width * width;
    switch (flaw) {
      case Flaw::bump:
        return abs(x) < 1 ? height / 6 * pow(1 - x * x, 3) : 0.0;
      case Flaw::bump_by_square:
        return height / 6 * pow(max(1 - (phi * phi - 2 * at * phi + at * at) / (width * width), 0.0), 3);
      case Flaw::gaussian:
        return height / 2 * exp(-x * x);
      case Flaw::ripple:
        return height * cos(x);
      case Flaw::kink:
        return -size / 2 * abs(phi - at);
      case Flaw::soft_kink:
        return -height * sqrt(1 + x * x);
      case Flaw::jump:
        return phi > at ? size : 0.0;
      case Flaw::notch:
        return phi > at - width && phi < at + width ? size : 0.0;
      case Flaw::hole:
        return abs(x) < 1 ? std::nan("") : 0.0;
      case Flaw::root:
        return 0 * sqrt(x * x - 1);
      case Flaw::exception:
        return abs(x) < 1 ? throw std::domain_error("not here") : 0.0;
    }
    return 0.0;
  }
};

/// A right energy with a blemish in either part, and a line that is moved from one part to the other.
template <class Right = meniscus::TruncatedQuartic>
struct Altered {
  Blemish in_convex{}, in_concave{};
  double scale = 1, constant = 0, moved_slope = 0;

  template <class T>
  T convex(T phi) const {
    return scale * (Right{}.convex(phi) + in_convex(phi) + constant + moved_slope * phi);
  }
  template <class T>
  T concave(T phi) const {
    return scale * (Right{}.concave(phi) - in_concave(phi) - moved_slope * phi);
  }
};

/// The Flory–Huggins energy, with its wells moved to ±1 and its logarithm continued by a parabola below `cut`.
struct Logarithmic {
  double well = 0.9, cut = 1e-2;

  template <class T>
  T entropy(T x) const {
    if (x >= cut) return x * log(x);
    return x * std::log(cut) + (x * x - cut * cut) / (2 * cut);
  }
  template <class T>
  T convex(T phi) const {
    return (entropy(1 + well * phi) + entropy(1 - well * phi)) / 2;
  }
  template <class T>
  T concave(T phi) const {
    return -well * std::atanh(well) / 2 * phi * phi;
  }
};

}  // namespace energies
