/// @file
/// The algebra of strain(): sums, contractions, and mixing it with plain matrices such as a gradient.
#pragma once

#include <meniscus/core/error.hpp>
#include <meniscus/fem/test_function.hpp>

namespace meniscus {
namespace detail {

template <class T>
inline constexpr bool is_matrix = false;
template <Scalar S, int Dim>
inline constexpr bool is_matrix<Mat<S, Dim>> = true;
template <int Dim, class Pull>
inline constexpr bool is_matrix<Tested<2, Dim, Pull>> = true;

/// A matrix of numbers or of test functions, which has no hoop entry.
template <class T>
concept PlainMatrix = is_matrix<T>;

template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto as_matrix(const Strain<Dim, Plane, Hoop>& a) {
  require(a.inverse_radius.raw[0] == 0,
          "on an axisymmetric mesh, strain() has a hoop entry that grad() and other matrices lack, so they cannot be "
          "mixed; write inner(strain(v), strain(w)), and p * div(w) for a pressure");
  return sym(a.plane);
}

template <int Dim, class Plane, class Hoop, Scalar S>
MENISCUS_INLINE auto operator*(const Strain<Dim, Plane, Hoop>& a, const S& s) {
  return s * a;
}
template <int Dim, class Plane, class Hoop, Scalar S>
MENISCUS_INLINE auto operator/(const Strain<Dim, Plane, Hoop>& a, const S& s) {
  return (1.0 / s) * a;
}
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto operator-(const Strain<Dim, Plane, Hoop>& a) {
  return -1.0 * a;
}
/// The hoop entry has no part in a product with a vector of the plane, as in the traction Dv·n.
template <int Dim, class Plane, class Hoop, Scalar S>
MENISCUS_INLINE auto operator*(const Strain<Dim, Plane, Hoop>& a, const Vec<S, Dim>& u) {
  return sym(a.plane) * u;
}

template <int Dim, class A, class HoopA, class B, class HoopB>
MENISCUS_INLINE auto operator+(const Strain<Dim, A, HoopA>& a, const Strain<Dim, B, HoopB>& b) {
  return strain_of<Dim>(a.plane + b.plane, a.hoop + b.hoop, a.inverse_radius);
}
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto operator+(const Strain<Dim, Plane, Hoop>& a, const PlainMatrix auto& b) {
  return as_matrix(a) + b;
}
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto operator+(const PlainMatrix auto& a, const Strain<Dim, Plane, Hoop>& b) {
  return a + as_matrix(b);
}
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto operator-(const Strain<Dim, Plane, Hoop>& a, const auto& b) {
  return a + -b;
}
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto operator-(const PlainMatrix auto& a, const Strain<Dim, Plane, Hoop>& b) {
  return a + -b;
}

}  // namespace detail

/// Du : Dv
template <int Dim, class A, class HoopA, class B, class HoopB>
MENISCUS_INLINE auto inner(const detail::Strain<Dim, A, HoopA>& a, const detail::Strain<Dim, B, HoopB>& b) {
  if constexpr (Dim == 2) {
    return inner(a.plane, b.plane) + a.hoop * b.hoop;
  } else {
    return inner(a.plane, b.plane);
  }
}

/// Du : B, for a matrix such as a gradient. Throws InputError on an axisymmetric mesh.
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto inner(const detail::Strain<Dim, Plane, Hoop>& a, const detail::PlainMatrix auto& b) {
  return inner(detail::as_matrix(a), b);
}

/// A : Dv, for a matrix such as a gradient. Throws InputError on an axisymmetric mesh.
template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto inner(const detail::PlainMatrix auto& a, const detail::Strain<Dim, Plane, Hoop>& b) {
  return inner(a, detail::as_matrix(b));
}

}  // namespace meniscus
