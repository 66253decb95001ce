/// @file
/// Cox's law for the viscous bending of an interface near a moving contact line (J. Fluid Mech. 168, 1986).
#pragma once

#include <algorithm>
#include <memory>
#include <meniscus/core/error.hpp>
#include <meniscus/energy/wall_law.hpp>
#include <numbers>
#include <vector>

namespace meniscus {
namespace detail {

/// Cox's f: dθ/d(ln r) = Ca f, where the angle and Ca belong to the inner fluid. `ratio` is η_outer/η_inner.
inline double cox_bending(double angle, double ratio) {
  const double rest = std::numbers::pi - angle, s = std::sin(angle), c = std::cos(angle);
  const double inner = angle * angle - s * s, outer = rest * rest - s * s;
  return 2 * s * (ratio * ratio * inner + 2 * ratio * (angle * rest + s * s) + outer) /
         (ratio * inner * (rest + s * c) + outer * (angle - s * c));
}

}  // namespace detail

/// What a CoxLaw needs.
struct CoxParameters {
  double inner_viscosity = 0;  ///< In Pa s.
  double outer_viscosity = 0;  ///< In Pa s.
  double surface_tension = 0;  ///< In N/m.
  double logarithm = 0;        ///< Of the ratio of the two lengths between which the law acts.
  /// The ζ, in Pa s, of a line friction that has changed the angle at the smaller length already. It is not part of the
  /// force.
  double line_friction = 0;
};

/// The WallLaw G(θ_d) = G(θ_s) + Ca · logarithm, with Cox's G for two fluids. A Wall with a `microscopic_length` has
/// it.
///
/// Within 3° of 0° and of 180° the cosine goes on linearly, and past ±1. A line that would need such an angle cannot
/// follow any more, and leaves a film.
class CoxLaw {
 public:
  /// Throws InputError if a number is out of range.
  explicit CoxLaw(const CoxParameters& parameters) : parameters_(parameters) {
    detail::require_positive(parameters.inner_viscosity, "the inner viscosity of Cox's law");
    detail::require_positive(parameters.outer_viscosity, "the outer viscosity of Cox's law");
    detail::require_positive(parameters.surface_tension, "the surface tension of Cox's law");
    detail::require_not_negative(parameters.logarithm, "the logarithm of Cox's law");
    detail::require_not_negative(parameters.line_friction, "the line friction of Cox's law");
    Table table;
    const double ratio = parameters.outer_viscosity / parameters.inner_viscosity, step = std::numbers::pi / 360;
    double sum = 0;
    for (int knot = 6; knot <= 354; ++knot) {
      table.falls.push_back(-std::cos(knot * step));
      table.integrals.push_back(sum);
      sum += step / detail::cox_bending((knot + 0.5) * step, ratio);
    }
    table_ = std::make_shared<const Table>(std::move(table));
  }

  /// cos θ_s − cos θ_d
  template <class T>
  [[nodiscard]] T force(const T& speed, double cosine) const {
    const T start = after_friction(speed, cosine);
    return start - bent(start, speed * parameters_.logarithm);
  }

  /// @cond
  // The cosine that the line friction leaves.
  template <class T>
  [[nodiscard]] T after_friction(const T& speed, double cosine) const {
    return cosine - parameters_.line_friction / parameters_.surface_tension * speed;
  }
  // What viscosity makes of a cosine, where `drive` is the speed times the logarithm.
  template <class T>
  [[nodiscard]] T bent(const T& cosine, const T& drive) const {
    const T integral = look_up(table_->falls, table_->integrals, T(-cosine));
    return -look_up(table_->integrals, table_->falls,
                    T(integral + parameters_.inner_viscosity / parameters_.surface_tension * drive));
  }
  /// @endcond

 private:
  struct Table {
    std::vector<double> falls, integrals;  // −cos θ and G(θ), which both rise
  };

  template <class T>
  static T look_up(const std::vector<double>& from, const std::vector<double>& to, const T& x) {
    const auto after = std::partition_point(from.begin() + 1, from.end() - 1, [&](double knot) { return x >= knot; });
    const auto i = after - from.begin() - 1;
    return to[i] + (to[i + 1] - to[i]) / (from[i + 1] - from[i]) * (x - from[i]);
  }

  CoxParameters parameters_;
  std::shared_ptr<const Table> table_;
};

}  // namespace meniscus
