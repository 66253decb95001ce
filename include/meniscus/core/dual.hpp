/// @file
/// Forward automatic differentiation.
#pragma once

#include <concepts>
#include <meniscus/core/pack.hpp>
#include <meniscus/core/qualified_calls.hpp>
#include <numbers>

namespace meniscus {

template <class T>
struct Dual;

namespace detail {
/// S takes part in arithmetic with Dual<T> as a constant.
template <class S, class T>
concept ConstantFor = Scalar<S> && !std::derived_from<S, Dual<T>> && std::convertible_to<S, T>;
template <class S, class T>
concept OperandFor = ConstantFor<S, T> || std::derived_from<S, Dual<T>>;

/// The number without the gradient that a sum of functions carries in a form.
template <class T>
struct PlainOf {
  using Type = T;
};
template <class T>
requires requires { typename T::Plain; }
struct PlainOf<T> {
  using Type = typename T::Plain;
};

/// Whether a number and all its derivatives are zero; for Packs, lane by lane.
template <class T>
MENISCUS_INLINE auto vanishes(const T& x) {
  if constexpr (requires { x.slope; }) {
    return vanishes(x.value) && vanishes(x.slope);
  } else if constexpr (std::same_as<T, Pack>) {
    return Mask{x.raw == RawPack{}};
  } else if constexpr (std::equality_comparable<T>) {
    return x == T(0.0);
  } else {
    return false;
  }
}

/// The chain rule, f′ · slope. A constant stays one where f′ is infinite, as in sqrt(max(x, 0)).
template <class T>
MENISCUS_INLINE T chained(const T& derivative, const T& slope) {
  const auto constant = vanishes(slope);
  if constexpr (std::same_as<decltype(constant), const Mask>) {
    return select(constant, slope, derivative * slope);
  } else {
    return constant ? slope : T(derivative * slope);
  }
}
}  // namespace detail

/// A value with its derivative in one direction. Nest it for higher derivatives.
template <class T>
struct Dual {
  using IsScalar = void;  ///< Marks the type as a Scalar.
  T value = 0.0;          ///< f
  T slope = 0.0;          ///< f′

  Dual() = default;
  /// From a value and its derivative.
  MENISCUS_INLINE Dual(const T& value, const T& slope) : value(value), slope(slope) {}
  /// A constant.
  template <detail::ConstantFor<T> S>
  MENISCUS_INLINE Dual(const S& constant) : value(constant), slope(0.0) {}

  /// @cond
  // clang-format off
#define MENISCUS_WITH_CONSTANT template <detail::ConstantFor<T> S> friend MENISCUS_INLINE
  friend MENISCUS_INLINE Dual operator+(const Dual& a) { return a; }
  friend MENISCUS_INLINE Dual operator-(const Dual& a) { return {-a.value, -a.slope}; }
  friend MENISCUS_INLINE Dual operator+(const Dual& a, const Dual& b) { return {a.value + b.value, a.slope + b.slope}; }
  friend MENISCUS_INLINE Dual operator-(const Dual& a, const Dual& b) { return {a.value - b.value, a.slope - b.slope}; }
  friend MENISCUS_INLINE Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend MENISCUS_INLINE Dual operator/(const Dual& a, const Dual& b) {
    const T inverse = 1.0 / b.value, ratio = a.value * inverse;
    return {ratio, (a.slope - ratio * b.slope) * inverse};
  }
  MENISCUS_WITH_CONSTANT Dual operator+(const Dual& a, const S& b) { return {a.value + b, a.slope}; }
  MENISCUS_WITH_CONSTANT Dual operator+(const S& a, const Dual& b) { return {a + b.value, b.slope}; }
  MENISCUS_WITH_CONSTANT Dual operator-(const Dual& a, const S& b) { return {a.value - b, a.slope}; }
  MENISCUS_WITH_CONSTANT Dual operator-(const S& a, const Dual& b) { return {a - b.value, -b.slope}; }
  MENISCUS_WITH_CONSTANT Dual operator*(const Dual& a, const S& b) { return {a.value * b, a.slope * b}; }
  MENISCUS_WITH_CONSTANT Dual operator*(const S& a, const Dual& b) { return b * a; }
  MENISCUS_WITH_CONSTANT Dual operator/(const Dual& a, const S& b) { return a * (1.0 / b); }
  MENISCUS_WITH_CONSTANT Dual operator/(const S& a, const Dual& b) {
    const T inverse = 1.0 / b.value, ratio = a * inverse;
    return {ratio, -ratio * inverse * b.slope};
  }
  template <detail::OperandFor<T> S> MENISCUS_INLINE Dual& operator+=(const S& b) { return *this = *this + b; }
  template <detail::OperandFor<T> S> MENISCUS_INLINE Dual& operator-=(const S& b) { return *this = *this - b; }
  template <detail::OperandFor<T> S> MENISCUS_INLINE Dual& operator*=(const S& b) { return *this = *this * b; }
  template <detail::OperandFor<T> S> MENISCUS_INLINE Dual& operator/=(const S& b) { return *this = *this / b; }
#undef MENISCUS_WITH_CONSTANT

  friend MENISCUS_INLINE auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  friend MENISCUS_INLINE auto operator<=(const Dual& a, const Dual& b) { return a.value <= b.value; }
  friend MENISCUS_INLINE auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }
  friend MENISCUS_INLINE auto operator>=(const Dual& a, const Dual& b) { return a.value >= b.value; }
  friend MENISCUS_INLINE bool operator==(const Dual& a, const Dual& b) { return a.value == b.value; }

  template <class Condition>
  friend MENISCUS_INLINE Dual select(const Condition& condition, const Dual& a, const Dual& b) {
    return {select(condition, a.value, b.value), select(condition, a.slope, b.slope)};
  }
  friend MENISCUS_INLINE Dual max(const Dual& a, const Dual& b) { return select(a < b, b, a); }
  friend MENISCUS_INLINE Dual min(const Dual& a, const Dual& b) { return select(b < a, b, a); }
  friend MENISCUS_INLINE Dual abs(const Dual& a) { return select(a < 0.0, -a, a); }
  friend MENISCUS_INLINE Dual fabs(const Dual& a) { return abs(a); }
  friend MENISCUS_INLINE Dual sqrt(const Dual& a) { const T y = sqrt(a.value); return a.chain(y, 0.5 / y); }
  friend Dual cbrt(const Dual& a) { const T y = cbrt(a.value); return a.chain(y, 1.0 / (3.0 * y * y)); }
  friend Dual exp(const Dual& a) { const T y = exp(a.value); return a.chain(y, y); }
  friend Dual expm1(const Dual& a) { return a.chain(expm1(a.value), exp(a.value)); }
  friend Dual log(const Dual& a) { return a.chain(log(a.value), 1.0 / a.value); }
  friend Dual log1p(const Dual& a) { return a.chain(log1p(a.value), 1.0 / (1.0 + a.value)); }
  friend Dual sin(const Dual& a) { return a.chain(sin(a.value), cos(a.value)); }
  friend Dual cos(const Dual& a) { return a.chain(cos(a.value), -sin(a.value)); }
  friend Dual tan(const Dual& a) { const T y = tan(a.value); return a.chain(y, 1.0 + y * y); }
  friend Dual asin(const Dual& a) { return a.chain(asin(a.value), 1.0 / sqrt(1.0 - a.value * a.value)); }
  friend Dual acos(const Dual& a) { return a.chain(acos(a.value), -1.0 / sqrt(1.0 - a.value * a.value)); }
  friend Dual atan(const Dual& a) { return a.chain(atan(a.value), 1.0 / (1.0 + a.value * a.value)); }
  friend Dual sinh(const Dual& a) { return a.chain(sinh(a.value), cosh(a.value)); }
  friend Dual cosh(const Dual& a) { return a.chain(cosh(a.value), sinh(a.value)); }
  friend Dual tanh(const Dual& a) { const T y = tanh(a.value); return a.chain(y, 1.0 - y * y); }
  friend Dual atanh(const Dual& a) { return a.chain(atanh(a.value), 1.0 / (1.0 - a.value * a.value)); }
  friend Dual erf(const Dual& a) {
    return a.chain(erf(a.value), 2 * std::numbers::inv_sqrtpi * exp(-a.value * a.value));
  }
  friend Dual pow(const Dual& a, double power) {
    return power == 0 ? Dual(1.0) : a.chain(pow(a.value, power), power * pow(a.value, power - 1));
  }
  friend Dual pow(const Dual& a, const Dual& power) {
    const T y = pow(a.value, power.value);
    // Apart, so that a constant power takes a negative base.
    const Dual by_base = a.chain(y, power.value * pow(a.value, power.value - 1.0));
    return {y, by_base.slope + power.chain(y, y * log(a.value)).slope};
  }
  friend Dual exp2(const Dual& a) { return exp(a * std::numbers::ln2); }
  friend Dual log2(const Dual& a) { return log(a) * std::numbers::log2e; }
  friend Dual log10(const Dual& a) { return log(a) * std::numbers::log10e; }
  friend Dual erfc(const Dual& a) { return 1.0 - erf(a); }
  friend Dual hypot(const Dual& a, const Dual& b) { return sqrt(a * a + b * b); }
  friend Dual asinh(const Dual& a) {
    const Dual size = log1p(abs(a) + a * a / (1.0 + sqrt(1.0 + a * a)));
    return select(a < 0.0, -size, size);
  }
  friend Dual acosh(const Dual& a) { return log(a + sqrt(a * a - 1.0)); }
  friend Dual copysign(const Dual& a, const Dual& sign) { return select(sign < 0.0, -abs(a), abs(a)); }
  friend MENISCUS_INLINE Dual fmax(const Dual& a, const Dual& b) { return max(a, b); }
  friend MENISCUS_INLINE Dual fmin(const Dual& a, const Dual& b) { return min(a, b); }
  friend MENISCUS_INLINE Dual clamp(const Dual& a, const Dual& low, const Dual& high) { return min(max(a, low), high); }
  // clang-format on
  /// @endcond

 private:
  [[nodiscard]] MENISCUS_INLINE Dual chain(const T& f, const T& derivative) const {
    return {f, detail::chained(derivative, slope)};
  }
};

/// The derivative of a generic function of one Scalar at x, which may itself be a Dual.
template <class Function, Scalar T>
MENISCUS_INLINE typename detail::PlainOf<T>::Type derivative(const Function& function, const T& x) {
  using Number = typename detail::PlainOf<T>::Type;
  return Dual<Number>(function(Dual<Number>(x, Number(1.0)))).slope;
}

}  // namespace meniscus
