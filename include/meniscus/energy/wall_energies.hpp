/// @file
/// The wall energies of Bonart, Kahle and Repke, and that of the precise model.
#pragma once

#include <array>
#include <meniscus/energy/potential.hpp>
#include <meniscus/energy/wall_energy.hpp>
#include <numbers>

namespace meniscus {

/// ϑ^cc: two parabolas, one convex and one concave, so that its split dissipates least.
struct ConvexConcaveWall {
  static constexpr bool branch_free = true;  ///< See BulkPotential.

  /// ϑ₊
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T convex(const T& phi) const {
    return select(phi <= -1.0, T(-0.5), select(phi < 0.0, phi + 0.5 * (phi * phi), phi));
  }
  /// ϑ₋
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T concave(const T& phi) const {
    return select(phi <= 0.0, T(0.0), select(phi < 1.0, -0.5 * (phi * phi), 0.5 - phi));
  }
  /// max|ϑ″|
  [[nodiscard]] double max_curvature() const { return 1; }
};

/// ϑ^sin = ½ sin(πφ/2)
struct SineWall {
  /// ϑ
  template <class T>
  [[nodiscard]] T shape(const T& phi) const {
    return 0.5 * sin(std::numbers::pi / 2 * phi);
  }
  /// max|ϑ″|
  [[nodiscard]] double max_curvature() const { return std::numbers::pi * std::numbers::pi / 8; }
};

/// ϑ^poly = ¼(3φ − φ³), held constant outside [−1, 1].
struct CubicWall {
  /// ϑ
  template <class T>
  [[nodiscard]] T shape(const T& phi) const {
    if (abs(phi) > 1.0) return phi > 0.0 ? 0.5 : -0.5;
    return 0.25 * phi * (3.0 - phi * phi);
  }
  /// max|ϑ″|
  [[nodiscard]] double max_curvature() const { return 1.5; }
};

/// ϑ′ ∝ (1 − φ¹⁶) √W for the BroadWell, held constant outside [−1, 1]. So nearly all level lines of φ meet the wall at
/// the same angle. But ϑ″ vanishes at ±1, so a wall does not draw on a pure fluid, and nothing condenses in a dry
/// corner.
struct FlatWall {
  static constexpr bool branch_free = true;  ///< See BulkPotential.

  /// ϑ
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T shape(const T& phi) const {
    return 0.5 / integral(1.0) * integral(min(max(phi, T(-1.0)), T(1.0)));
  }

 private:
  template <class T>
  static MENISCUS_INLINE T integral(const T& x) {
    const T s = x * x, fourth = (s * s) * (s * s);
    // Of x^(n − 1) (1 − 0.8x² − 0.05x⁴ − 0.15x⁶), over xⁿ.
    const auto part = [&](double n) {
      return 1 / n - s * (0.8 / (n + 2) + s * (0.05 / (n + 4) + s * (0.15 / (n + 6))));
    };
    return x * (part(1) - fourth * fourth * part(17));
  }
};

/// ϑ^W with ϑ′ = c_W √(2W), held constant outside [−1, 1]. All level lines of φ then meet the wall at the same angle.
class EquipartitionWall {
 public:
  /// For the potential that the interface uses.
  explicit EquipartitionWall(const AnyPotential& potential) {
    // A C¹ spline, so that ϑ and ϑ′ agree to round-off, as the energy inequality needs.
    const auto speed = [&](double phi) { return sqrt(2 * std::max(potential.whole()(phi), 0.0)); };
    const auto knot = [](int i) { return -cos(std::numbers::pi * i / piece_count); };
    std::vector<Piece> pieces;
    double total = 0;
    for (int i = 0; i < piece_count; ++i) {
      const double from = knot(i), to = knot(i + 1), h = to - from, mean = detail::gauss_integral(speed, from, to) / h;
      const double first = i == 0 ? 0 : speed(from), last = i + 1 == piece_count ? 0 : speed(to);
      pieces.push_back({from, {total, first, (3 * mean - 2 * first - last) / h, (first + last - 2 * mean) / (h * h)}});
      const auto& c = pieces.back().coefficients;
      max_curvature_ = std::max({max_curvature_, abs(2 * c[2]), abs(2 * c[2] + 6 * c[3] * h)});
      total += mean * h;
    }
    scale_ = 1 / total;
    max_curvature_ *= scale_;
    pieces_ = std::make_shared<const std::vector<Piece>>(std::move(pieces));
  }

  /// ϑ
  template <class T>
  [[nodiscard]] T shape(const T& phi) const {
    if (abs(phi) >= 1.0) return phi > 0.0 ? 0.5 : -0.5;
    const Piece& piece = std::partition_point(pieces_->begin() + 1, pieces_->end(),
                                              [&](const Piece& next) { return phi >= next.from; })[-1];
    const auto& c = piece.coefficients;
    const T x = phi - piece.from;
    return scale_ * (c[0] + x * (c[1] + x * (c[2] + x * c[3]))) - 0.5;
  }
  /// max|ϑ″|
  [[nodiscard]] double max_curvature() const { return max_curvature_; }

 private:
  struct Piece {
    double from;
    std::array<double, 4> coefficients;
  };
  static constexpr int piece_count = 512;

  std::shared_ptr<const std::vector<Piece>> pieces_;
  double scale_ = 0, max_curvature_ = 0;
};

}  // namespace meniscus
