/// @file
/// A function in a Space.
#pragma once

#include <meniscus/fem/space.hpp>
#include <meniscus/linalg/vector.hpp>

namespace meniscus {

/// A finite element function. It owns its values.
template <int Dim, int Degree, int Components, class E = Lagrange<Dim, Degree>>
class Field {
 public:
  using SpaceType = Space<Dim, Degree, Components, E>;                    ///< Its space.
  using Value = std::conditional_t<Components == 1, double, Point<Dim>>;  ///< Its value at a point.

  Vector values;  ///< The components of node 0, then those of node 1, and so on.

  /// Zero.
  explicit Field(const Mesh<Dim>& mesh) : Field(SpaceType(mesh)) {}
  /// Zero.
  explicit Field(const Space<Dim, Degree, Components, E>& space) : Field(space, Vector::Zero(space.size())) {}
  /// With these values.
  Field(const Space<Dim, Degree, Components, E>& space, Vector unknowns) : values(std::move(unknowns)), space_(space) {
    detail::require(values.size() == space.size(), "a field on this space needs {} values, but got {}", space.size(),
                    values.size());
  }

  /// Its space.
  [[nodiscard]] const SpaceType& space() const { return space_; }
  /// Its mesh.
  [[nodiscard]] const Mesh<Dim>& mesh() const { return space_.mesh(); }

  /// The value at a node of the space.
  [[nodiscard]] Value at_node(int node) const {
    if constexpr (Components == 1) {
      return values[node];
    } else {
      Value value;
      for (int i = 0; i < Dim; ++i) value[i] = values[Dim * node + i];
      return value;
    }
  }
  /// The value at a vertex of the mesh.
  [[nodiscard]] Value at_vertex(int vertex) const { return at_node(space_.node_at_vertex(vertex)); }
  /// The value at a point of a cell.
  [[nodiscard]] Value in_cell(int cell, const std::array<double, Dim + 1>& barycentric) const {
    Value value{};
    for (int i = 0; const double basis : SpaceType::Element::values(barycentric)) {
      value += basis * at_node(space_.node(cell, i++));
    }
    return value;
  }
  /// The value at any point of the domain. It searches all cells, so it is meant for a few probes.
  [[nodiscard]] Value at(const Point<Dim>& x) const {
    for (int cell = 0; cell < mesh().cell_count(); ++cell) {
      const auto corners = mesh().corners(cell);
      const detail::SimplexGeometry<Dim> geometry(corners);
      std::array<double, Dim + 1> lambda{};
      for (int i = 0; i <= Dim; ++i) lambda[i] = 1 + dot(geometry.gradients[i], x - corners[i]);
      if (std::all_of(lambda.begin(), lambda.end(), [](double l) { return l > -1e-9; })) return in_cell(cell, lambda);
    }
    throw InputError(fmt::format("the point {} lies outside the mesh", detail::coordinates(x)));
  }

  /// Sets the value at a node of the space.
  void set_node(int node, const Value& value) {
    if constexpr (Components == 1) {
      values[node] = value;
    } else {
      for (int i = 0; i < Dim; ++i) values[Dim * node + i] = value[i];
    }
  }

 private:
  SpaceType space_;
};

/// A scalar function.
template <int Dim, int Degree>
using ScalarField = Field<Dim, Degree, 1>;

/// A vector function.
template <int Dim, int Degree>
using VectorField = Field<Dim, Degree, Dim>;

/// A function in an ElementSpace.
template <FiniteElement E, int Components = 1>
using ElementField = Field<E::dimension, E::degree, Components, E>;

/// The field that equals function(Point<Dim>) at the nodes.
template <int Dim, int Degree, int Components, class E, class Function>
Field<Dim, Degree, Components, E> interpolate(const Space<Dim, Degree, Components, E>& space,
                                              const Function& function) {
  Field<Dim, Degree, Components, E> field(space);
  for (int node = 0; node < space.node_count(); ++node) field.set_node(node, function(space.position(node)));
  return field;
}

}  // namespace meniscus
