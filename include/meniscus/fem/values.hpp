/// @file
/// What a form sees of a function and of the place, at a quadrature point.
#pragma once

#include <meniscus/core/bindings.hpp>
#include <meniscus/core/tensor.hpp>

namespace meniscus {

/// The argument `at` of a form over cells.
template <int Dim>
struct CellPoint {
  Vec<Pack, Dim> x;  ///< The place.
  Pack cell_size;    ///< Mesh::cell_size() of the cell.
  /// @cond
  int batch = 0, point = 0, points = 0;  // the key to data that were tabulated for one quadrature rule
  /// @endcond
};

/// The argument `at` of a form over a boundary.
template <int Dim>
struct BoundaryPoint {
  Vec<Pack, Dim> x;       ///< The place.
  Vec<Pack, Dim> normal;  ///< The outward unit normal of the facet.
  Pack cell_size;         ///< Mesh::cell_size() of the facet's cell.
  /// @cond
  int boundary;              // the place in Mesh::boundaries()
  int batch, point, points;  // the key to data that were tabulated for one quadrature rule
  /// @endcond
};

/// `Vec{a, b}` takes the widest type of its entries, so that one formula serves at a node and inside a form.
template <Scalar... T>
Vec(T... entries) -> Vec<decltype((1.0 * ... * entries)), sizeof...(T)>;

namespace detail {

/// It is its value, and also knows its gradient.
template <class T, int Dim>
struct ScalarValue : T {
  Vec<T, Dim> gradient;
};

template <class T, int Dim>
struct VectorValue : Vec<T, Dim> {
  Mat<T, Dim> gradient;
  Pack inverse_radius;  // zero unless the mesh is axisymmetric
};

/// A symmetric tensor with its entry around the axis, which only 2D has.
template <int Dim, class Plane, class Hoop>
struct Strain {
  Plane plane;
  Hoop hoop;
  Pack inverse_radius;  // zero unless the mesh is axisymmetric
};

template <int Dim, class Plane, class Hoop>
MENISCUS_INLINE Strain<Dim, Plane, Hoop> strain_of(const Plane& plane, const Hoop& hoop, const Pack& inverse_radius) {
  return {plane, hoop, inverse_radius};
}

template <Scalar S, int Dim, class Plane, class Hoop>
MENISCUS_INLINE auto operator*(const S& s, const Strain<Dim, Plane, Hoop>& a) {
  return strain_of<Dim>(s * a.plane, s * a.hoop, a.inverse_radius);
}

}  // namespace detail

/// ∇u
template <class T, int Dim>
MENISCUS_INLINE Vec<T, Dim> grad(const detail::ScalarValue<T, Dim>& u) {
  return u.gradient;
}

/// ∇v, within the plane of an axisymmetric mesh.
template <class T, int Dim>
MENISCUS_INLINE Mat<T, Dim> grad(const detail::VectorValue<T, Dim>& v) {
  return v.gradient;
}

/// div v, with v_x/x on an axisymmetric mesh.
template <class T, int Dim>
MENISCUS_INLINE T div(const detail::VectorValue<T, Dim>& v) {
  if constexpr (Dim == 2) return trace(v.gradient) + v[0] * v.inverse_radius;
  return trace(v.gradient);
}

/// Dv = (∇v + ∇vᵀ)/2, with the hoop strain on an axisymmetric mesh. Scale it, add to it, and contract it with inner().
template <class T, int Dim>
MENISCUS_INLINE auto strain(const detail::VectorValue<T, Dim>& v) {
  return detail::strain_of<Dim>(sym(v.gradient), v[0] * v.inverse_radius, v.inverse_radius);
}

}  // namespace meniscus

/// @cond
template <int Dim>
struct std::tuple_size<meniscus::CellPoint<Dim>>
    : meniscus::detail::BoundMembers<&meniscus::CellPoint<Dim>::x, &meniscus::CellPoint<Dim>::cell_size> {};
/// @endcond
