/// @file
/// The number type of weak forms: one value for each of several cells, in one vector register.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <meniscus/core/inlining.hpp>
#include <meniscus/core/one_processor.hpp>
#include <type_traits>

namespace meniscus {
namespace detail {

#if defined(__AVX512F__)
inline constexpr int lanes = 8;
#elif defined(__AVX__)
inline constexpr int lanes = 4;
#else
inline constexpr int lanes = 2;
#endif

using RawPack = double __attribute__((vector_size(lanes * sizeof(double))));

/// The outcome of a comparison, lane by lane.
struct Mask {
  decltype(RawPack{} < RawPack{}) raw;  // NOLINT(misc-redundant-expression): only the type matters
  friend MENISCUS_INLINE Mask operator&&(Mask a, Mask b) { return {a.raw & b.raw}; }
  friend MENISCUS_INLINE Mask operator||(Mask a, Mask b) { return {a.raw | b.raw}; }
  friend MENISCUS_INLINE Mask operator!(Mask a) { return {~a.raw}; }
};

}  // namespace detail

/// Behaves like a double, except that it cannot steer an `if`: branch with select() or wrap the code in a Curve.
struct Pack {
  using IsScalar = void;  ///< Marks the type as a Scalar.
  detail::RawPack raw;    ///< The lanes.

  Pack() = default;
  /// @cond
  // Not trivial, so that whatever holds Packs is copied member by member. GCC keeps such copies in registers, but
  // moves trivial aggregates of this size through memory, which makes some kernels five times slower.
  MENISCUS_INLINE Pack(const Pack& other) : raw(other.raw) {}  // NOLINT(modernize-use-equals-default)
  MENISCUS_INLINE Pack& operator=(const Pack& other) {         // NOLINT(modernize-use-equals-default)
    raw = other.raw;
    return *this;
  }
  /// @endcond
  /// The same value in every lane.
  MENISCUS_INLINE Pack(double value) : raw(value - detail::RawPack{}) {}
  /// From the compiler's vector type.
  MENISCUS_INLINE explicit Pack(detail::RawPack lanes) : raw(lanes) {}

  /// @cond
  friend MENISCUS_INLINE Pack operator+(const Pack& a, const Pack& b) { return Pack(a.raw + b.raw); }
  friend MENISCUS_INLINE Pack operator-(const Pack& a, const Pack& b) { return Pack(a.raw - b.raw); }
  friend MENISCUS_INLINE Pack operator*(const Pack& a, const Pack& b) { return Pack(a.raw * b.raw); }
  friend MENISCUS_INLINE Pack operator/(const Pack& a, const Pack& b) { return Pack(a.raw / b.raw); }
  friend MENISCUS_INLINE Pack operator-(const Pack& a) { return Pack(-a.raw); }
  MENISCUS_INLINE Pack& operator+=(const Pack& b) { return *this = *this + b; }
  MENISCUS_INLINE Pack& operator-=(const Pack& b) { return *this = *this - b; }
  MENISCUS_INLINE Pack& operator*=(const Pack& b) { return *this = *this * b; }
  MENISCUS_INLINE Pack& operator/=(const Pack& b) { return *this = *this / b; }
  friend MENISCUS_INLINE detail::Mask operator<(const Pack& a, const Pack& b) { return {a.raw < b.raw}; }
  friend MENISCUS_INLINE detail::Mask operator<=(const Pack& a, const Pack& b) { return {a.raw <= b.raw}; }
  friend MENISCUS_INLINE detail::Mask operator>(const Pack& a, const Pack& b) { return {a.raw > b.raw}; }
  friend MENISCUS_INLINE detail::Mask operator>=(const Pack& a, const Pack& b) { return {a.raw >= b.raw}; }
  /// @endcond
};

/// A built-in number, a Pack or a Dual.
template <class T>
concept Scalar = std::is_arithmetic_v<T> || requires {
  typename T::IsScalar;
};

/// `condition ? a : b`, written so that it works on every Scalar.
MENISCUS_INLINE double select(bool condition, double a, double b) { return condition ? a : b; }
/// `condition ? a : b` in each lane.
MENISCUS_INLINE Pack select(const detail::Mask& condition, const Pack& a, const Pack& b) {
  return Pack(condition.raw ? a.raw : b.raw);
}

namespace detail {

template <class Function>
MENISCUS_INLINE Pack each_lane(const Function& function, const std::same_as<Pack> auto&... x) {
  Pack result = 0.0;
  for (int lane = 0; lane < lanes; ++lane) result.raw[lane] = function(x.raw[lane]...);
  return result;
}

/// Asks for some cache lines from this many bytes away, where there may be nothing. In loops that branch and gather,
/// the processor does not look far enough ahead by itself.
MENISCUS_INLINE void prefetch(const void* from, std::intptr_t bytes, int lines) {
  for (std::intptr_t address = reinterpret_cast<std::intptr_t>(from) + bytes; lines > 0; --lines, address += 64) {
    __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
  }
}

MENISCUS_INLINE double sum_of_lanes(const Pack& x) {
  double sum = 0;
  for (int lane = 0; lane < lanes; ++lane) sum += x.raw[lane];
  return sum;
}

}  // namespace detail

/// @cond
// With these, an unqualified call inside the namespace finds the functions of doubles too.
using std::abs, std::sqrt, std::cbrt, std::exp, std::expm1, std::log, std::log1p, std::pow, std::erf;
using std::sin, std::cos, std::tan, std::asin, std::acos, std::atan, std::sinh, std::cosh, std::tanh, std::atanh;

#define MENISCUS_LANEWISE(name)                                         \
  MENISCUS_INLINE Pack name(const Pack& x) {                            \
    return detail::each_lane([](double a) { return std::name(a); }, x); \
  }
MENISCUS_LANEWISE(cbrt)
MENISCUS_LANEWISE(exp)
MENISCUS_LANEWISE(expm1)
MENISCUS_LANEWISE(log)
MENISCUS_LANEWISE(log1p)
MENISCUS_LANEWISE(sin)
MENISCUS_LANEWISE(cos)
MENISCUS_LANEWISE(tan)
MENISCUS_LANEWISE(asin)
MENISCUS_LANEWISE(acos)
MENISCUS_LANEWISE(atan)
MENISCUS_LANEWISE(sinh)
MENISCUS_LANEWISE(cosh)
MENISCUS_LANEWISE(tanh)
MENISCUS_LANEWISE(atanh)
MENISCUS_LANEWISE(erf)
#undef MENISCUS_LANEWISE

MENISCUS_INLINE Pack sqrt(const Pack& x) {
  // The lane-wise form does not vectorise, since std::sqrt sets errno.
#if __has_builtin(__builtin_elementwise_sqrt)
  return Pack(__builtin_elementwise_sqrt(x.raw));
#elif defined(__AVX512F__) && defined(__clang__)
  return Pack(__builtin_ia32_sqrtpd512(x.raw, 4));
#elif defined(__AVX512F__)
  return Pack(__builtin_ia32_sqrtpd512_mask(x.raw, x.raw, -1, 4));
#elif defined(__AVX__)
  return Pack(__builtin_ia32_sqrtpd256(x.raw));
#else
  return detail::each_lane([](double a) { return std::sqrt(a); }, x);
#endif
}
MENISCUS_INLINE Pack abs(const Pack& x) { return select(x < 0.0, -x, x); }
// Without these, the larger of two doubles would be a Pack.
MENISCUS_INLINE double max(double a, double b) { return select(a < b, b, a); }
MENISCUS_INLINE double min(double a, double b) { return select(b < a, b, a); }
MENISCUS_INLINE Pack max(const Pack& a, const Pack& b) { return select(a < b, b, a); }
MENISCUS_INLINE Pack min(const Pack& a, const Pack& b) { return select(b < a, b, a); }
MENISCUS_INLINE double clamp(double x, double low, double high) { return min(max(x, low), high); }
MENISCUS_INLINE Pack clamp(const Pack& x, const Pack& low, const Pack& high) { return min(max(x, low), high); }
MENISCUS_INLINE Pack pow(const Pack& x, const Pack& y) {
  return detail::each_lane([](double a, double b) { return std::pow(a, b); }, x, y);
}
/// @endcond

}  // namespace meniscus
