/// @file
/// The planar profile and c_W of any double well, by quadrature.
#pragma once

#include <algorithm>
#include <meniscus/energy/samples.hpp>
#include <vector>

namespace meniscus::detail {

/// Three-point Gauss quadrature.
template <class Function>
double gauss_integral(const Function& f, double from, double to) {
  const double middle = (from + to) / 2, half = (to - from) / 2, offset = half * sqrt(0.6);
  return half * (5 * f(middle - offset) + 8 * f(middle) + 5 * f(middle + offset)) / 9;
}

/// The solution of Φ′ = √(2W(Φ)), Φ(0) = 0, on the way to one of the wells.
class HalfProfile {
 public:
  /// `well` is ±1. W must vanish there and be positive on the way; `noise` is its round-off.
  template <class = void>
  [[gnu::cold]] HalfProfile(const Curve& potential, double well, double noise) {
    const auto speed = [&](double phi) { return sqrt(2 * std::max(potential(well * phi), noise)); };
    const auto slowness = [&](double phi) { return 1 / speed(phi); };
    // Closer to the well, round-off hides W. From there on W ∝ (1 − φ)^p, which has a closed solution.
    const double floor = std::min(1e4 * noise, 1e-4 * potential(0.0));
    double last = 1 - 1e-10;
    while (last > 0.5 && potential(well * last) < floor) last = 1 - 1.1 * (1 - last);

    nodes_.push_back({0, 0, speed(0)});
    for (int i = 1; nodes_.back().phi < last; ++i) {
      // Bisect where Simpson's rule disagrees with Gauss's: at kinks, and where W comes close to a third well.
      std::vector<double> pending{tanh(i / 64.0)};
      for (int spare = 200; !pending.empty(); --spare) {
        const Node from = nodes_.back();
        const double phi = pending.back(), h = phi - from.phi, middle = from.phi + h / 2, end_speed = speed(phi);
        const double way = gauss_integral(slowness, from.phi, phi);
        const double simpson = h * (1 / from.speed + 4 * slowness(middle) + 1 / end_speed) / 6;
        if (spare > 0 && abs(way - simpson) > way * (1e-10 / h + noise / (end_speed * end_speed))) {
          pending.push_back(middle);
          continue;
        }
        nodes_.push_back({from.z + way, phi, end_speed});
        area_ += gauss_integral(speed, from.phi, phi);
        pending.pop_back();
      }
    }
    const Node& end = nodes_.back();
    half_power_ = std::max(0.0, -(1 - end.phi) * well * potential.slope(well * end.phi) / (end.speed * end.speed));
    area_ += (1 - end.phi) * end.speed / (1 + half_power_);
  }

  /// ∫ √(2W) dφ between 0 and the well.
  [[nodiscard]] double area() const { return area_; }

  /// How far from the well the closed solution takes over. Its error is about the square of this.
  [[nodiscard]] double gap() const { return 1 - nodes_.back().phi; }

  /// |Φ| at the distance z ≥ 0.
  template <class = void>
  [[nodiscard]] double operator()(double z) const {
    if (!is_below(z, nodes_.back().z)) return tail(z);
    const auto next =
        std::upper_bound(nodes_.begin(), nodes_.end(), z, [](double x, const Node& n) { return x < n.z; });
    const Node &a = next[-1], &b = *next;
    const double h = b.z - a.z, t = (z - a.z) / h, rise = b.phi - a.phi;
    const double cubic = a.phi + t * rise + t * (1 - t) * ((1 - t) * (h * a.speed - rise) - t * (h * b.speed - rise));
    return std::clamp(cubic, a.phi, b.phi);
  }

 private:
  struct Node {
    double z, phi, speed;
  };

  [[nodiscard]] double tail(double z) const {
    const Node& end = nodes_.back();
    const double gap = 1 - end.phi, way = (z - end.z) * end.speed / gap, excess = half_power_ - 1;
    if (excess * way <= -1) return 1;
    return 1 - gap * exp(abs(excess) < 1e-12 ? -way : -log1p(excess * way) / excess);
  }

  std::vector<Node> nodes_;
  double area_ = 0, half_power_ = 1;
};

/// Φ(z) on the whole line.
class PlanarProfile {
 public:
  /// W must be a double well with W(±1) = 0.
  template <class = void>
  PlanarProfile(const Curve& potential, const Magnitude& size)
      : outer_(potential, -1, round_off * size.value), inner_(potential, 1, round_off * size.value) {}

  template <class = void>
  [[nodiscard]] double operator()(double z) const {
    return z < 0 ? -outer_(-z) : inner_(z);
  }
  [[nodiscard]] double tension_factor() const { return 1 / (outer_.area() + inner_.area()); }
  [[nodiscard]] double gap() const { return std::max(outer_.gap(), inner_.gap()); }

 private:
  HalfProfile outer_, inner_;
};

}  // namespace meniscus::detail
