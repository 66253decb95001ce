/// @file
/// φ in the element of each model, from the way that a Level holds it and back.
#pragma once

#include <meniscus/model/model_kind.hpp>
#include <meniscus/model/state.hpp>

namespace meniscus {
namespace detail {

/// For each P2 node, the two P1 nodes that it lies between. At a vertex they are the same.
template <int Dim>
struct NodeEnds {
  std::vector<std::array<int, 2>> ends;
  std::vector<int> at_vertex;   // for each P1 node, the P2 node in its place
  std::vector<char> is_vertex;  // for each P2 node; across one periodic cell, the ends of an edge are the same too

  explicit NodeEnds(const Mesh<Dim>& mesh) {
    const ScalarSpace<Dim, 1> linear(mesh);
    const ScalarSpace<Dim, 2> quadratic(mesh);
    ends.resize(quadratic.size());
    is_vertex.resize(quadratic.size());
    at_vertex.resize(linear.size());
    for (const int cell : mesh.template cached<Groups<Dim>>().order) {
      for (int i = 0; i < Lagrange<Dim, 2>::node_count; ++i) {
        const auto [a, b] = Lagrange<Dim, 2>::ends(i);
        ends[quadratic.node(cell, i)] = {linear.node(cell, a), linear.node(cell, b)};
        is_vertex[quadratic.node(cell, i)] = static_cast<char>(a == b);
        if (a == b) at_vertex[linear.node(cell, a)] = quadratic.node(cell, i);
      }
    }
  }

  /// Adds `factor` times a P1 function to P2 values.
  void add(double factor, const double* linear, double* quadratic) const {
    for (std::size_t node = 0; node < ends.size(); ++node) {
      quadratic[node] += factor / 2 * (linear[ends[node][0]] + linear[ends[node][1]]);
    }
  }
};

template <int Dim>
const NodeEnds<Dim>& node_ends(const Mesh<Dim>& mesh) {
  return mesh.template cached<NodeEnds<Dim>>();
}

/// The P1 function with the same values at the vertices.
template <int Dim, int Degree>
ScalarField<Dim, 1> at_vertices(const ScalarField<Dim, Degree>& field) {
  if constexpr (Degree == 1) {
    return field;
  } else {
    ScalarField<Dim, 1> result(field.mesh());
    const std::vector<int>& places = node_ends(field.mesh()).at_vertex;
    for (int node = 0; node < std::ssize(places); ++node) result.values[node] = field.values[places[node]];
    return result;
  }
}

/// A P1 field with the sign of φ, whose zeros locate the interface. Where φ is in P2, its vertices alone do so best if
/// its profile is first straightened to a distance.
template <int Dim>
ScalarField<Dim, 1> interface_locator(const Level<Dim>& level) {
  ScalarField<Dim, 1> locator = level.phase;
  if (!level.phase_bubbles) return locator;
  for (int node = 0; node < locator.values.size(); ++node) {
    double& phi = locator.values[node];
    phi = std::abs(phi) < 0.99 ? std::atanh(0.93 * phi) : 1.60 * phi;
  }
  return locator;
}

/// A P2 field with these values at the vertices, and between them a profile like tanh.
template <int Dim>
ScalarField<Dim, 2> with_profile(const ScalarField<Dim, 1>& phase) {
  ScalarField<Dim, 2> result(phase.mesh());
  const auto& ends = node_ends(phase.mesh()).ends;
  for (int node = 0; node < std::ssize(ends); ++node) {
    const double a = std::clamp(phase.values[ends[node][0]], -0.999, 0.999);
    const double b = std::clamp(phase.values[ends[node][1]], -0.999, 0.999);
    // tanh of the mean of atanh a and atanh b
    result.values[node] = (a + b) / (1 + a * b + std::sqrt((1 - a * a) * (1 - b * b)));
  }
  return result;
}

}  // namespace detail

/// φ in the element of a model.
template <int Dim, ModelKind Model>
using PhaseField = ScalarField<Dim, detail::phase_degree_of(Model)>;

/// The whole of φ as a P2 field, in either model.
template <int Dim>
ScalarField<Dim, 2> quadratic_phase(const Level<Dim>& level) {
  ScalarField<Dim, 2> phase = level.phase_bubbles ? *level.phase_bubbles : ScalarField<Dim, 2>(level.mesh());
  detail::require(phase.mesh() == level.mesh() && phase.values.size() == phase.space().size() &&
                      level.phase.values.size() == level.phase.space().size(),
                  "`phase` and `phase_bubbles` must lie on one mesh, and have its size");
  detail::node_ends(level.mesh()).add(1, level.phase.values.data(), phase.values.data());
  return phase;
}

/// φ in the element of a model.
template <ModelKind Model, int Dim>
PhaseField<Dim, Model> phase_of(const Level<Dim>& level) {
  if constexpr (Model == ModelKind::precise) {
    return quadratic_phase(level);
  } else {
    return level.phase;
  }
}

/// Gives a level this φ, in P1 or P2.
template <int Dim, int Degree>
void set_phase(Level<Dim>& level, ScalarField<Dim, Degree> phase) {
  level.phase = detail::at_vertices(phase);
  if constexpr (Degree == 2) {
    detail::node_ends(phase.mesh()).add(-1, level.phase.values.data(), phase.values.data());
    level.phase_bubbles = std::move(phase);
  } else {
    level.phase_bubbles.reset();
  }
}

/// The least and the largest value of a field at its nodes, over all processes.
template <int Dim, int Degree>
std::pair<double, double> value_range(const ScalarField<Dim, Degree>& field) {
  const detail::CommunicatorScope scope(field.mesh().communicator());
  const auto [low, high] = std::minmax_element(field.values.data(), field.values.data() + field.values.size());
  const double least = detail::min_over_ranks(*low);
  return {least, detail::max_over_ranks(*high)};
}

}  // namespace meniscus
