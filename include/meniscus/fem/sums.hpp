/// @file
/// Sums and differences of functions, which keep their gradient so that `grad(u - u0)` works.
///
/// Everything else gives a plain number. A sum must be able to stand in for one in generic code, so it can be made from
/// one and changed in place. If it then cannot know its gradient, that is NaN.
#pragma once

#include <meniscus/core/finite.hpp>
#include <meniscus/fem/values.hpp>

namespace meniscus::detail {

template <class T, int Dim>
MENISCUS_INLINE Vec<T, Dim> filled(const T& entry) {
  Vec<T, Dim> result;
  MENISCUS_UNROLL
  for (int i = 0; i < Dim; ++i) result[i] = entry;
  return result;
}

/// Zero for a built-in number, and otherwise unknown.
template <class Source, class T, int Dim>
MENISCUS_INLINE Vec<T, Dim> gradient_of_plain() {
  return filled<T, Dim>(T(std::is_arithmetic_v<Source> ? 0.0 : not_a_number()));
}

template <class T, int Dim>
struct ScalarSum : ScalarValue<T, Dim> {
  using Plain = T;

  ScalarSum() = default;
  MENISCUS_INLINE ScalarSum(const ScalarValue<T, Dim>& function) : ScalarValue<T, Dim>(function) {}
  template <std::convertible_to<T> S>
  MENISCUS_INLINE ScalarSum(const S& number) : ScalarValue<T, Dim>{T(number), gradient_of_plain<S, T, Dim>()} {}

  template <Scalar S>
  MENISCUS_INLINE ScalarSum& operator+=(const S& b) {
    return *this = *this + as_operand(b);
  }
  template <Scalar S>
  MENISCUS_INLINE ScalarSum& operator-=(const S& b) {
    return *this = *this - as_operand(b);
  }
  template <Scalar S>
  MENISCUS_INLINE ScalarSum& operator*=(const S& b) {
    if constexpr (std::is_arithmetic_v<S>) {
      return *this = ScalarValue<T, Dim>{*this * b, this->gradient * b};
    } else {
      return *this = *this * b;
    }
  }
  template <Scalar S>
  MENISCUS_INLINE ScalarSum& operator/=(const S& b) {
    if constexpr (std::is_arithmetic_v<S>) {
      return *this = ScalarValue<T, Dim>{*this / b, this->gradient / b};
    } else {
      return *this = *this / b;
    }
  }

 private:
  template <class S>
  static MENISCUS_INLINE std::conditional_t<std::is_arithmetic_v<S>, ScalarSum, const S&> as_operand(const S& b) {
    return b;
  }
};

template <class T, int Dim>
struct VectorSum : VectorValue<T, Dim> {
  VectorSum() = default;
  MENISCUS_INLINE VectorSum(const VectorValue<T, Dim>& function) : VectorValue<T, Dim>(function) {}
  MENISCUS_INLINE VectorSum(const Vec<T, Dim>& vector)
      : VectorValue<T, Dim>{vector, filled<Vec<T, Dim>, Dim>(gradient_of_plain<T, T, Dim>()), 0.0} {}
  template <std::convertible_to<T>... S>
  requires(sizeof...(S) == Dim) MENISCUS_INLINE VectorSum(const S&... entries)
      : VectorSum(Vec<T, Dim>{T(entries)...}) {}

  template <class B>
  MENISCUS_INLINE VectorSum& operator+=(const B& b) {
    return *this = *this + b;
  }
};

/// 0 for a scalar with a gradient, 1 for a vector with one, and −1 for all else.
template <class T>
inline constexpr int function_rank = -1;
template <class T, int Dim>
inline constexpr int function_rank<ScalarValue<T, Dim>> = 0;
template <class T, int Dim>
inline constexpr int function_rank<ScalarSum<T, Dim>> = 0;
template <class T, int Dim>
inline constexpr int function_rank<VectorValue<T, Dim>> = 1;
template <class T, int Dim>
inline constexpr int function_rank<VectorSum<T, Dim>> = 1;

template <class A, class B>
concept LikeFunctions = function_rank<A>
>= 0 && function_rank<A> == function_rank<B>;

template <class T, int Dim>
MENISCUS_INLINE const T& value_of(const ScalarValue<T, Dim>& u) {
  return u;
}
template <class T, int Dim>
MENISCUS_INLINE const Vec<T, Dim>& value_of(const VectorValue<T, Dim>& v) {
  return v;
}

template <Scalar T, int Dim, class Like>
MENISCUS_INLINE ScalarSum<T, Dim> sum_with(const T& value, const Vec<T, Dim>& gradient, const Like& /*like*/) {
  return ScalarValue<T, Dim>{value, gradient};
}
template <Scalar T, int Dim, class Like>
MENISCUS_INLINE VectorSum<T, Dim> sum_with(const Vec<T, Dim>& value, const Mat<T, Dim>& gradient, const Like& like) {
  return VectorValue<T, Dim>{value, gradient, like.inverse_radius};
}

// These match both operands exactly, and so win over the operators of Pack, Dual and Vec.
template <class A, class B>
requires LikeFunctions<A, B> MENISCUS_INLINE auto operator+(const A& a, const B& b) {
  return sum_with(value_of(a) + value_of(b), a.gradient + b.gradient, a);
}
template <class A, class B>
requires LikeFunctions<A, B> MENISCUS_INLINE auto operator-(const A& a, const B& b) {
  return sum_with(value_of(a) - value_of(b), a.gradient - b.gradient, a);
}

}  // namespace meniscus::detail

/// @cond
namespace meniscus {

// Without these, `using std::min` would take two sums away from the overloads for Pack and Dual.
template <class T, int Dim>
MENISCUS_INLINE T min(const detail::ScalarSum<T, Dim>& a, const detail::ScalarSum<T, Dim>& b) {
  return min(value_of(a), value_of(b));
}
template <class T, int Dim>
MENISCUS_INLINE T max(const detail::ScalarSum<T, Dim>& a, const detail::ScalarSum<T, Dim>& b) {
  return max(value_of(a), value_of(b));
}

}  // namespace meniscus
/// @endcond
