/// @file
/// Small vectors and matrices of any Scalar. They stand in for Eigen's inside forms, where every term mixes number
/// types and compile time counts.
#pragma once

#include <fmt/format.h>
#include <algorithm>

#include <meniscus/core/dual.hpp>
#include <string>
#include <utility>

namespace meniscus {

/// N entries. `Vec<double, 3>{1, 2}` leaves the last one zero.
template <class T, int N>
struct Vec {
  /// The components.
  T entries[N];  // NOLINT(modernize-avoid-c-arrays): std::array would need a second pair of braces
  /// Component i.
  MENISCUS_INLINE constexpr T& operator[](int i) { return entries[i]; }
  /// Component i.
  MENISCUS_INLINE constexpr const T& operator[](int i) const { return entries[i]; }
};

/// @cond
namespace detail {
template <class T>
inline constexpr bool holds_packs = std::is_base_of_v<Pack, T>;
template <class T>
inline constexpr bool holds_packs<Dual<T>> = holds_packs<T>;
template <class T, int N>
inline constexpr bool holds_packs<Vec<T, N>> = holds_packs<T>;
}  // namespace detail

// The same, except that a copy is spelt out, for the reason given in Pack.
template <class T, int N>
requires detail::holds_packs<T>
struct Vec<T, N> {
  T entries[N];  // NOLINT(modernize-avoid-c-arrays)

  // A loop over the constructors of the entries would keep the whole Vec in memory, and so make 3D kernels twice as
  // slow.
  MENISCUS_INLINE Vec() : Vec(std::make_integer_sequence<int, N>{}) {}
  template <std::convertible_to<T>... U>
  requires(sizeof...(U) == N) MENISCUS_INLINE Vec(const U&... u) : entries{u...} {}
  MENISCUS_INLINE Vec(const Vec& other) : Vec(other, std::make_integer_sequence<int, N>{}) {}
  MENISCUS_INLINE Vec& operator=(const Vec& other) {  // NOLINT(bugprone-unhandled-self-assignment): entry by entry
    MENISCUS_UNROLL
    for (int i = 0; i < N; ++i) entries[i] = other.entries[i];
    return *this;
  }
  MENISCUS_INLINE T& operator[](int i) { return entries[i]; }
  MENISCUS_INLINE const T& operator[](int i) const { return entries[i]; }

 private:
  template <int... I>
  MENISCUS_INLINE explicit Vec(std::integer_sequence<int, I...> /*all*/) : entries{(static_cast<void>(I), T())...} {}
  template <int... I>
  MENISCUS_INLINE Vec(const Vec& other, std::integer_sequence<int, I...> /*all*/) : entries{other.entries[I]...} {}
};
/// @endcond

/// A square matrix, by rows. In the gradient of a vector field, row i is the gradient of component i.
template <class T, int N>
using Mat = Vec<Vec<T, N>, N>;

/// A place or a direction.
template <int Dim>
using Point = Vec<double, Dim>;

/// a + b
template <class A, class B, int N>
MENISCUS_INLINE auto operator+(const Vec<A, N>& a, const Vec<B, N>& b) {
  Vec<decltype(a[0] + b[0]), N> sum;
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) sum[i] = a[i] + b[i];
  return sum;
}

/// a − b
template <class A, class B, int N>
MENISCUS_INLINE auto operator-(const Vec<A, N>& a, const Vec<B, N>& b) {
  Vec<decltype(a[0] - b[0]), N> difference;
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) difference[i] = a[i] - b[i];
  return difference;
}

/// s a
template <Scalar S, class A, int N>
MENISCUS_INLINE auto operator*(const S& s, const Vec<A, N>& a) {
  Vec<decltype(s * a[0]), N> product;
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) product[i] = s * a[i];
  return product;
}

/// a s
template <Scalar S, class A, int N>
MENISCUS_INLINE auto operator*(const Vec<A, N>& a, const S& s) {
  return s * a;
}

/// a / s
template <Scalar S, class A, int N>
MENISCUS_INLINE auto operator/(const Vec<A, N>& a, const S& s) {
  return (1.0 / s) * a;
}

/// −a
template <class A, int N>
MENISCUS_INLINE auto operator-(const Vec<A, N>& a) {
  return -1.0 * a;
}

/// a += b
template <class A, class B, int N>
MENISCUS_INLINE Vec<A, N>& operator+=(Vec<A, N>& a, const Vec<B, N>& b) {
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) a[i] += b[i];
  return a;
}

/// Σ aᵢ bᵢ. If b is a matrix, this is bᵀa.
template <Scalar A, class B, int N>
MENISCUS_INLINE auto dot(const Vec<A, N>& a, const Vec<B, N>& b) {
  auto sum = a[0] * b[0];
  MENISCUS_UNROLL
  for (int i = 1; i < N; ++i) sum += a[i] * b[i];
  return sum;
}

/// The product of a matrix and a vector. `grad(v) * u` is (u·∇)v.
template <Scalar A, Scalar B, int N>
MENISCUS_INLINE auto operator*(const Mat<A, N>& a, const Vec<B, N>& b) {
  Vec<decltype(dot(a[0], b)), N> product;
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) product[i] = dot(a[i], b);
  return product;
}

/// a : b
template <Scalar A, Scalar B, int N>
MENISCUS_INLINE auto inner(const Mat<A, N>& a, const Mat<B, N>& b) {
  auto sum = dot(a[0], b[0]);
  MENISCUS_UNROLL
  for (int i = 1; i < N; ++i) sum += dot(a[i], b[i]);
  return sum;
}

/// a ⊗ b
template <Scalar A, Scalar B, int N>
MENISCUS_INLINE auto outer(const Vec<A, N>& a, const Vec<B, N>& b) {
  Vec<decltype(a[0] * b), N> product;
  MENISCUS_UNROLL
  for (int i = 0; i < N; ++i) product[i] = a[i] * b;
  return product;
}

/// aᵀ
template <Scalar A, int N>
MENISCUS_INLINE Mat<A, N> transpose(const Mat<A, N>& a) {
  Mat<A, N> result;
  MENISCUS_UNROLL
  for (int i = 0; i < N * N; ++i) result[i / N][i % N] = a[i % N][i / N];
  return result;
}

/// (a + aᵀ)/2
template <Scalar A, int N>
MENISCUS_INLINE Mat<A, N> sym(const Mat<A, N>& a) {
  Mat<A, N> result;
  MENISCUS_UNROLL
  for (int k = 0; k < N * N; ++k) {
    const int i = k / N, j = k % N;
    result[i][j] = i == j ? a[i][i] : 0.5 * (a[i][j] + a[j][i]);
  }
  return result;
}

/// Σ aᵢᵢ
template <Scalar A, int N>
MENISCUS_INLINE A trace(const Mat<A, N>& a) {
  A sum = a[0][0];
  MENISCUS_UNROLL
  for (int i = 1; i < N; ++i) sum += a[i][i];
  return sum;
}

/// |a|
template <Scalar A, int N>
MENISCUS_INLINE A norm(const Vec<A, N>& a) {
  return sqrt(dot(a, a));
}

/// a × b
template <Scalar A, Scalar B>
MENISCUS_INLINE auto cross(const Vec<A, 3>& a, const Vec<B, 3>& b) {
  return Vec<decltype(a[0] * b[0]), 3>{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The same point in M dimensions: cut short, or filled up with zeros.
template <int M, int N>
Point<M> resized(const Point<N>& a) {
  Point<M> result{};
  for (int i = 0; i < std::min(M, N); ++i) result[i] = a[i];
  return result;
}

namespace detail {
/// "(x, y)", for messages.
template <int N>
std::string coordinates(const Point<N>& x) {
  std::string text;
  for (int i = 0; i < N; ++i) text += fmt::format("{}{:.6g}", i == 0 ? "(" : ", ", x[i]);
  return text + ")";
}
}  // namespace detail

}  // namespace meniscus
