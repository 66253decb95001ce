/// @file
/// The phase field at the start.
#pragma once

#include <meniscus/fem/field.hpp>
#include <meniscus/mesh/distance.hpp>
#include <meniscus/model/problem.hpp>

namespace meniscus {

/// The planar profile of the potential across the surface of the drops and the shape, at the nodes.
template <int Dim>
ScalarField<Dim, 1> initial_phase(const Interface& interface, const Mesh<Dim>& mesh, const Initial& initial) {
  detail::require_positive(interface.thickness, "the thickness of the interface");
  std::vector<double> depth(mesh.vertices().size(), -detail::infinity());
  if (initial.shape) {
    const auto level = [&](const Point<Dim>& x) { return (*initial.shape)(resized<3>(x), 0); };
    depth = detail::signed_distance(mesh, level, 20 * interface.thickness);
  }
  for (const Drop& drop : initial.drops) {
    detail::require_positive(drop.radius, "the radius of a drop");
    detail::require(detail::is_finite(norm(drop.center)) && (Dim == 3 || drop.center[2] == 0),
                    "the centre {} of a drop is no point in {}D", detail::coordinates(drop.center), Dim);
    for (std::size_t vertex = 0; vertex < depth.size(); ++vertex) {
      const double distance = detail::periodic_distance(mesh, mesh.vertices()[vertex], resized<Dim>(drop.center));
      depth[vertex] = std::max(depth[vertex], drop.radius - distance);
    }
  }
  ScalarField<Dim, 1> phase(mesh);
  for (int vertex = 0; vertex < std::ssize(depth); ++vertex) {
    if (mesh.image(vertex).original != vertex || phase.space().node_at_vertex(vertex) < 0) continue;
    phase.values[phase.space().node_at_vertex(vertex)] =
        interface.potential.profile(depth[vertex] / interface.thickness);
  }
  return phase;
}

}  // namespace meniscus
