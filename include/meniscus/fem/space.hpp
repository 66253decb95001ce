/// @file
/// Finite element spaces of scalars and of vectors.
#pragma once

#include <meniscus/fem/numbering.hpp>

namespace meniscus {

/// Functions with one or Dim components: continuous P1 or P2, or those of another element E. It is a cheap handle.
/// The unknowns of a node lie next to each other. The order of the nodes is tuned for speed and may change between
/// releases, so a file should list them in the order in which the cells of the mesh first name them.
template <int Dim, int Degree, int Components, class E = Lagrange<Dim, Degree>>
class Space {
  static_assert(Components == 1 || Components == Dim, "a space holds scalars, or vectors with Dim components");
  static_assert(E::dimension == Dim && E::degree == Degree, "Dim and Degree must be the element's; use ElementSpace");

 public:
  using Element = E;                             ///< The element.
  static constexpr int dimension = Dim;          ///< Of the mesh.
  static constexpr int degree = Degree;          ///< Of the polynomials.
  static constexpr int components = Components;  ///< The unknowns of a node.

  /// The space on this mesh.
  explicit Space(const Mesh<Dim>& mesh)
      : mesh_(mesh), numbering_(&mesh.template cached<detail::Numbering<Dim, Degree, E>>()) {}

  /// The mesh.
  [[nodiscard]] const Mesh<Dim>& mesh() const { return mesh_; }
  /// The number of nodes. Periodic copies count once.
  [[nodiscard]] int node_count() const { return numbering_->first_of_batch.back(); }
  /// The number of unknowns.
  [[nodiscard]] int size() const { return Components * node_count(); }
  /// Node i of a cell, in the order of the Element.
  [[nodiscard]] int node(int cell, int i) const { return numbering_->of_cell[cell][i]; }
  /// The node at a vertex of the mesh. Throws InputError if the element has none there.
  [[nodiscard]] int node_at_vertex(int vertex) const {
    if constexpr (!detail::has_vertex_nodes<E>()) {
      throw InputError("this element has no nodes at the vertices; read a field with in_cell() or at()");
    }
    return numbering_->of_vertex[vertex];
  }
  /// Where a node lies; on a periodic seam, its copy on the lower side.
  [[nodiscard]] const Point<Dim>& position(int node) const { return numbering_->positions[node]; }

  /// @cond
  [[nodiscard]] const detail::Numbering<Dim, Degree, E>& numbering() const { return *numbering_; }
  /// @endcond

 private:
  Mesh<Dim> mesh_;
  const detail::Numbering<Dim, Degree, E>* numbering_;  // owned by the mesh
};

/// Scalar functions.
template <int Dim, int Degree>
using ScalarSpace = Space<Dim, Degree, 1>;

/// Vector functions.
template <int Dim, int Degree>
using VectorSpace = Space<Dim, Degree, Dim>;

/// The functions of an element of your own, with one component or with one for each dimension. Making the space throws
/// InputError if the basis of the element does not fit its nodes.
template <FiniteElement E, int Components = 1>
using ElementSpace = Space<E::dimension, E::degree, Components, E>;

}  // namespace meniscus
