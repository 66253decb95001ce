/// @file
/// The concept of a wall's law, and the class that holds any.
#pragma once

#include <functional>
#include <meniscus/core/dual.hpp>
#include <meniscus/core/finite.hpp>

namespace meniscus {
namespace detail {

template <class L>
concept HasForce = requires(const L& law, Dual<double> speed, double cosine) {
  { law.force(speed, cosine) } -> std::convertible_to<Dual<double>>;
};

template <class L>
concept HasHold = requires(const L& law, double cosine) {
  { law.hold(cosine) } -> std::convertible_to<double>;
};

}  // namespace detail

/// How a wall resists a contact line, as a force per length in units of the surface tension. It has one or both of
///
///     template <class T> T force(T speed, double cosine) const;
///     double hold(double cosine) const;
///
/// `force` is cos θ_s − cos θ_d for a line that moves over the wall at this speed, in m/s, which is positive where the
/// inner fluid advances. It must have the sign of the speed. `cosine` is cos θ_s, of the advancing or the receding
/// angle if the wall has those.
///
/// `hold` is what a line withstands in either direction before it moves at all, and must not be negative. Its `cosine`
/// is that of the wall's energy. Both are called from several threads at once, and must have no side effects.
template <class L>
concept WallLaw = std::copy_constructible<L> &&(detail::HasForce<L> || detail::HasHold<L>);

/// Holds any WallLaw.
class AnyWallLaw {
 public:
  /// check_energy_stability() tests whether the law dissipates.
  template <class L>
  requires(!std::same_as<L, AnyWallLaw> && WallLaw<L>) AnyWallLaw(const L& law) {
    if constexpr (detail::HasForce<L>) {
      force_ = [law](const Dual<double>& speed, double cosine) -> Dual<double> { return law.force(speed, cosine); };
    }
    if constexpr (detail::HasHold<L>) hold_ = [law](double cosine) -> double { return law.hold(cosine); };
  }

  /// Whether the law has a force().
  [[nodiscard]] bool drags() const { return static_cast<bool>(force_); }
  /// Whether the law has a hold().
  [[nodiscard]] bool holds() const { return static_cast<bool>(hold_); }

  /// The force, or zero if the law has none. An exception counts as NaN, which the solvers report.
  [[nodiscard]] Dual<double> force(const Dual<double>& speed, double cosine) const noexcept {
    try {
      return force_ ? force_(speed, cosine) : Dual<double>(0.0);
    } catch (...) {
      return detail::not_a_number();
    }
  }
  /// The hold, or zero if the law has none.
  [[nodiscard]] double hold(double cosine) const { return hold_ ? hold_(cosine) : 0; }

 private:
  std::function<Dual<double>(const Dual<double>&, double)> force_;
  std::function<double(double)> hold_;
};

}  // namespace meniscus
