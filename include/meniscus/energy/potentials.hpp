/// @file
/// The potentials of Bonart, Kahle and Repke, and that of the precise model.
#pragma once

#include <meniscus/energy/potential.hpp>
#include <numbers>

namespace meniscus {

/// W^poly = ¼(1 − φ²)². Its W″ has no bound, so the linear scheme refuses it.
struct Quartic {
  static constexpr bool branch_free = true;  ///< See BulkPotential.

  /// W₊
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T convex(const T& phi) const {
    const T square = phi * phi;
    return 0.25 * (square * square) - 0.25;
  }
  /// W₋
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T concave(const T& phi) const {
    return 0.5 - 0.5 * (phi * phi);
  }
  /// c_W
  [[nodiscard]] double tension_factor() const { return 0.75 * std::numbers::sqrt2; }
  /// Φ(z)
  [[nodiscard]] double profile(double z) const { return tanh(z / std::numbers::sqrt2); }
  /// There is no bound on W″.
  [[nodiscard]] std::optional<double> max_curvature() const { return std::nullopt; }
};

/// W^poly2: the Quartic between the wells, and (|φ| − 1)² outside them.
struct TruncatedQuartic {
  static constexpr bool branch_free = true;  ///< See BulkPotential.

  /// W₊
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T convex(const T& phi) const {
    const T square = phi * phi;
    return select(square <= 1.0, 0.25 * (square * square) - 0.25, 1.5 * square - 2.0 * abs(phi) + 0.5);
  }
  /// W₋
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T concave(const T& phi) const {
    return Quartic{}.concave(phi);
  }
  /// c_W
  [[nodiscard]] double tension_factor() const { return Quartic{}.tension_factor(); }
  /// Φ(z)
  [[nodiscard]] double profile(double z) const { return Quartic{}.profile(z); }
  /// max|W″|
  [[nodiscard]] double max_curvature() const { return 2; }
};

/// W = ½ (0.6 (1 − φ²)(1 + 0.2φ² + 0.15φ⁴))², and a parabola outside the wells. Its profile is as wide as that of the
/// Quartic, but straighter in the middle. The two coefficients are those for which the energy of a profile in P2
/// depends least on where it lies, in cells of 0.7 ε to ε. It then sticks to the mesh some thirty times less.
struct BroadWell {
  static constexpr bool branch_free = true;  ///< See BulkPotential.

  /// W₊
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T convex(const T& phi) const {
    const T square = phi * phi;
    const T root =
        select(square <= 1.0, (1.0 - square) * (1.0 + square * (0.2 + 0.15 * square)), 2.7 * (abs(phi) - 1.0));
    return 0.18 * (root * root) - concave(phi);
  }
  /// W₋
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T concave(const T& phi) const {
    return Quartic{}.concave(phi);
  }
};

/// W^s, the Moreau–Yosida relaxation of the double obstacle. It keeps φ close to ±1 in the bulk, so small drops do not
/// shrink, but a large penalty drags on a coarse mesh.
struct RelaxedObstacle {
  static constexpr bool branch_free = true;  ///< See BulkPotential.
  double penalty = 100;                      ///< s, above 1.

  /// W₊
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T convex(const T& phi) const {
    const T beyond = stretch() * abs(phi) - 1.0;
    return select(beyond > 0.0, 0.5 * penalty * (beyond * beyond), T(0.0)) + 0.5 * (stretch() - 1);
  }
  /// W₋
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T concave(const T& phi) const {
    return 0.5 - 0.5 * stretch() * stretch() * (phi * phi);
  }
  /// c_W
  [[nodiscard]] double tension_factor() const { return 1 / (atan(root()) + 1 / root()); }
  /// Φ(z)
  [[nodiscard]] double profile(double z) const {
    const double angle = stretch() * abs(z), past_knee = angle - atan(root());
    return std::copysign(past_knee <= 0 ? sin(angle) / sqrt(stretch()) : 1 - exp(-root() * past_knee) / penalty, z);
  }
  /// max|W″|
  [[nodiscard]] double max_curvature() const { return std::max(root() * root(), 1.0) * stretch() * stretch(); }

 private:
  [[nodiscard]] MENISCUS_INLINE double stretch() const { return penalty / (penalty - 1); }  // ξ
  [[nodiscard]] double root() const {
    detail::require(penalty > 1 && detail::is_finite(penalty), "the penalty must be finite and above 1, but is {}",
                    penalty);
    return sqrt(penalty - 1);
  }
};

}  // namespace meniscus
