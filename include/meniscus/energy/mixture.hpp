/// @file
/// The density and the viscosity as functions of φ.
#pragma once

#include <algorithm>
#include <meniscus/core/error.hpp>
#include <meniscus/energy/curve.hpp>

namespace meniscus {

/// Linear in φ between the values of the pure fluids, and cut off smoothly beyond them so that it stays positive:
/// it levels out at a quarter of the smaller value, and at the larger value plus three quarters of the smaller.
///
/// If the values differ more than 20,000-fold, it rises again below the cut-off, with the square of the overshoot.
/// Capillarity pushes on that overshoot, and would otherwise stir a gas far faster than a thick liquid can follow.
class Mixture {
 public:
  /// The values in the pure fluids, which must be positive.
  struct Pure {
    double inner = 0;  ///< At φ = +1.
    double outer = 0;  ///< At φ = −1.
  };

  /// Throws InputError if a value is not positive.
  explicit Mixture(const Pure& pure)
      : mean_((pure.inner + pure.outer) / 2),
        slope_((pure.inner - pure.outer) / 2),
        low_knee_(std::min(pure.inner, pure.outer) / 2),
        high_knee_(std::max(pure.inner, pure.outer) + low_knee_),
        end_(pure.inner + pure.outer),
        bend_(1 / std::min(pure.inner, pure.outer)),
        slope_bend_(2 * slope_ * bend_),
        rebound_(rebound_of(pure)) {
    detail::require_positive(pure.inner, "the density or viscosity of the inner fluid");
    detail::require_positive(pure.outer, "the density or viscosity of the outer fluid");
  }

  /// With a law in place of the line, if there is one. Beyond [−1, 1] its value and its slope stay as they are there.
  Mixture(const Pure& pure, std::optional<Curve> law) : Mixture(pure) { law_ = std::move(law); }

  /// The value at φ.
  [[nodiscard]] MENISCUS_INLINE double operator()(double phi) const { return (*this)(Pack(phi)).raw[0]; }
  /// The value at φ.
  [[nodiscard]] MENISCUS_INLINE Pack operator()(const Pack& phi) const {
    if (has_law()) return (*law_)(clamp(phi, -1.0, 1.0));
    const Pack x = line(phi), beyond = beyond_knee(x);
    const Pack below = dip(phi);
    return x - bend_ * beyond * abs(beyond) + rebound_ * below * below;
  }
  /// The value at φ.
  [[nodiscard]] MENISCUS_INLINE Dual<Pack> operator()(const Dual<Pack>& phi) const {
    if (has_law()) return (*law_)(clamp(phi, -1.0, 1.0));
    return {(*this)(phi.value), slope(phi.value) * phi.slope};
  }

  /// The derivative with respect to φ.
  [[nodiscard]] MENISCUS_INLINE double slope(double phi) const { return slope(Pack(phi)).raw[0]; }
  /// The derivative with respect to φ.
  [[nodiscard]] MENISCUS_INLINE Pack slope(const Pack& phi) const {
    if (has_law()) return law_->slope(clamp(phi, -1.0, 1.0));
    return slope_ - slope_bend_ * abs(beyond_knee(line(phi))) + 2 * rebound_ * slope_ * dip(phi);
  }
  /// The derivative with respect to φ.
  [[nodiscard]] MENISCUS_INLINE Dual<Pack> slope(const Dual<Pack>& phi) const {
    if (has_law()) return law_->slope(clamp(phi, -1.0, 1.0));
    const Pack x = line(phi.value), bend = slope_bend_ * slope_;
    const Pack curvature = select(x > 0.0 && x < low_knee_, bend, select(x > high_knee_ && x < end_, -bend, 0.0));
    const Pack rise = select(dip(phi.value) < 0.0, Pack(2 * rebound_ * slope_ * slope_), 0.0);
    return {slope(phi.value), (curvature + rise) * phi.slope};
  }

 private:
  [[nodiscard]] MENISCUS_INLINE bool has_law() const { return __builtin_expect(law_.has_value(), false); }

  /// Zero up to a ratio of 20,000, and then rising to what adds about 4 d² times the larger value at a dip d of φ.
  static double rebound_of(const Pure& pure) {
    const double large = std::max(pure.inner, pure.outer), small = std::min(pure.inner, pure.outer);
    return 16 / large * std::max(1 - 2e4 * small / large, 0.0);
  }

  [[nodiscard]] MENISCUS_INLINE Pack dip(const Pack& phi) const { return min(slope_ * phi + mean_, 0.0); }
  [[nodiscard]] MENISCUS_INLINE Pack line(const Pack& phi) const { return min(max(slope_ * phi + mean_, 0.0), end_); }
  [[nodiscard]] MENISCUS_INLINE Pack beyond_knee(const Pack& x) const { return x - min(max(x, low_knee_), high_knee_); }

  double mean_, slope_, low_knee_, high_knee_, end_, bend_, slope_bend_, rebound_;
  std::optional<Curve> law_;
};

}  // namespace meniscus
