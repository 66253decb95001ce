/// @file
/// What a finite element is, and the Lagrange elements P1 and P2.
#pragma once

#include <array>
#include <concepts>
#include <meniscus/mesh/simplex.hpp>

namespace meniscus {

/// A nodal element on triangles or tetrahedra. It has these static members:
/// - `dimension`, 2 or 3, and `degree`, the highest of its polynomials;
/// - `nodes`, a constexpr std::array of the barycentric coordinates of each node;
/// - `values(lambda)`, which takes a std::array of barycentric coordinates of any Scalar, and returns a std::array of
///   the basis functions there. Function i is 1 at node i and 0 at the others.
///
/// Cells share a node that lies on a common vertex, edge or face. A node inside a cell belongs to that cell alone.
template <class E>
concept FiniteElement = requires(const std::array<double, E::dimension + 1>& place,
                                 const std::array<Dual<double>, E::dimension + 1>& varying) {
  requires(E::dimension == 2 || E::dimension == 3) && E::degree >= 0 && E::nodes.size() > 0;
  { E::nodes[0] } -> std::convertible_to<std::array<double, E::dimension + 1>>;
  { E::values(place) } -> std::same_as<std::array<double, E::nodes.size()>>;
  { E::values(varying) } -> std::same_as<std::array<Dual<double>, E::nodes.size()>>;
};

/// The nodes are the vertices and then, for P2, the middles of the edges, in VTK's order.
template <int Dim, int Degree>
struct Lagrange {
  static_assert(Degree == 1 || Degree == 2, "the elements are P1 and P2");
  static constexpr int dimension = Dim;  ///< Of the mesh.
  static constexpr int degree = Degree;  ///< Of the polynomials.
  /// The nodes of one cell.
  static constexpr int node_count = Dim + 1 + (Degree == 2 ? detail::edge_count<Dim> : 0);

  /// The two vertices between which a node lies; for a vertex, itself twice.
  static constexpr std::array<int, 2> ends(int node) {
    return node <= Dim ? std::array{node, node} : detail::simplex_edges[node - Dim - 1];
  }

  /// The barycentric coordinates of each node.
  static constexpr auto nodes = [] {
    std::array<std::array<double, Dim + 1>, node_count> places{};
    for (int node = 0; node < node_count; ++node) {
      for (const int end : ends(node)) places[node][end] += 0.5;
    }
    return places;
  }();

  /// The basis functions at a point with these barycentric coordinates.
  template <Scalar T = double>
  static constexpr std::array<T, node_count> values(const std::array<T, Dim + 1>& lambda) {
    std::array<T, node_count> basis{};
    for (int node = 0; node < node_count; ++node) {
      const auto [a, b] = ends(node);
      basis[node] = Degree == 1 ? lambda[a] : a == b ? lambda[a] * (2 * lambda[a] - 1) : 4 * lambda[a] * lambda[b];
    }
    return basis;
  }
};

namespace detail {

/// P1 and P2 have a numbering and kernels of their own.
template <class E>
inline constexpr bool is_lagrange = false;
template <int Dim, int Degree>
inline constexpr bool is_lagrange<Lagrange<Dim, Degree>> = true;

template <class E>
inline constexpr int node_count_of = static_cast<int>(E::nodes.size());

/// Barycentric coordinates that differ by less than this count as equal.
inline constexpr double node_tolerance = 1e-9;

/// Whether a node lies on the facet opposite this vertex.
template <class E>
constexpr bool lies_on_facet(int node, int side) {
  return E::nodes[node][side] < node_tolerance;
}

/// The first and the last vertex of the vertex, edge, face or cell within which a node lies.
template <class E>
constexpr std::array<int, 2> ends_of(int node) {
  std::array<int, 2> ends{0, E::dimension};
  while (lies_on_facet<E>(node, ends[0])) ++ends[0];
  while (lies_on_facet<E>(node, ends[1])) --ends[1];
  return ends;
}

template <class E>
constexpr bool has_vertex_nodes() {
  for (int node = 0; node < node_count_of<E>; ++node) {
    if (E::nodes[node][0] > 1 - node_tolerance) return true;
  }
  return false;
}

template <class E>
constexpr bool has_facet_nodes() {
  for (int node = 0; node < node_count_of<E>; ++node) {
    if (lies_on_facet<E>(node, 0)) return true;
  }
  return false;
}

}  // namespace detail
}  // namespace meniscus
