/// @file
/// The phase field at the start.
#pragma once

#include <meniscus/fem/node_halo.hpp>
#include <meniscus/mesh/distance.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/problem.hpp>

namespace meniscus {

namespace detail {

/// For each vertex, how far it lies within the drops or the shape.
template <int Dim>
std::vector<double> initial_depths(const Interface& interface, const Mesh<Dim>& mesh, const Initial& initial) {
  detail::require_positive(interface.thickness, "the thickness of the interface");
  std::vector<double> depth(mesh.vertices().size(), -detail::infinity());
  if (initial.shape && !initial.phase) {
    const auto level = [&](const Point<Dim>& x) { return (*initial.shape)(resized<3>(x), 0); };
    depth = detail::signed_distance(mesh.cover(), level, 20 * interface.thickness);
    depth.resize(mesh.vertices().size());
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
  return depth;
}

/// The same at one place, for which the neighbours give an `estimate`. That knows of walls, and so has the last word.
template <int Dim>
double refined_depth(const Interface& interface, const Mesh<Dim>& mesh, const Initial& initial, const Point<Dim>& x,
                     double estimate, double slack) {
  double depth = -infinity();
  if (initial.shape && !initial.phase) {
    const LevelFunction<Dim> level = [&](const Point<Dim>& y) {
      return (*initial.shape)(resized<3>(wrapped(mesh, y)), 0);
    };
    const double value = level(x);
    ZeroSearch<Dim> search(level, x, value, 20 * interface.thickness);
    if (search.follow_gradient()) {
      search.polish(search.least_angle);
      depth = value > 0 ? search.distance() : -search.distance();
    }
  }
  for (const Drop& drop : initial.drops) {
    depth = std::max(depth, drop.radius - periodic_distance(mesh, x, resized<Dim>(drop.center)));
  }
  return is_at_most(std::abs(depth - estimate), slack) ? depth : estimate;
}

/// φ at a place of this depth.
template <int Dim>
double phase_at_depth(const Interface& interface, const Initial& initial, const Point<Dim>& x, double depth) {
  const double planar = interface.potential.profile(depth / interface.thickness);
  if (!initial.phase) return planar;
  const double given = evaluate(*initial.phase, resized<3>(x), 0, "initial phase");
  return planar > -0.9999 ? std::max(given, planar) : given;
}

}  // namespace detail

/// The planar profile of the potential across the surface of the drops and the shape, at the vertices.
template <int Dim>
ScalarField<Dim, 1> initial_phase(const Interface& interface, const Mesh<Dim>& mesh, const Initial& initial) {
  const std::vector<double> depth = detail::initial_depths(interface, mesh, initial);
  ScalarField<Dim, 1> phase(mesh);
  for (int vertex = 0; vertex < std::ssize(depth); ++vertex) {
    if (mesh.image(vertex).original != vertex) continue;
    const int node = phase.space().node_at_vertex(vertex);
    phase.values[node] = detail::phase_at_depth(interface, initial, phase.space().position(node), depth[vertex]);
  }
  detail::halo_of<1>(mesh).agree(phase.values.data());
  return phase;
}

namespace detail {

/// Adds what the precise model has beyond initial_phase().
template <int Dim>
[[gnu::cold]] void add_initial_bubbles(const Interface& interface, const Initial& initial, Level<Dim>& level) {
  const Mesh<Dim>& mesh = level.mesh();
  ScalarField<Dim, 2>& bubbles = level.phase_bubbles.emplace(mesh);
  if (interface.precise.value().phase_degree == 1) return;
  const std::vector<double> depth = initial_depths(interface, mesh, initial);
  const double reach = 20 * interface.thickness;
  std::vector<bool> done(bubbles.values.size());
  for (const int cell : mesh.template cached<Groups<Dim>>().order) {
    for (int i = Dim + 1; i < Lagrange<Dim, 2>::node_count; ++i) {
      const int node = bubbles.space().node(cell, i);
      if (done[node]) continue;
      done[node] = true;
      const int a = mesh.cells()[cell][Lagrange<Dim, 2>::ends(i)[0]],
                b = mesh.cells()[cell][Lagrange<Dim, 2>::ends(i)[1]];
      double middle = (std::clamp(depth[a], -reach, reach) + std::clamp(depth[b], -reach, reach)) / 2;
      if (std::abs(middle) == reach) middle = depth[a];  // so that one fluid alone is exactly pure
      if (std::abs(middle) < reach / 2) {
        const double slack = 0.3 * norm(mesh.vertices()[a] - mesh.vertices()[b]);
        middle = refined_depth(interface, mesh, initial, bubbles.space().position(node), middle, slack);
      }
      bubbles.values[node] = phase_at_depth(interface, initial, bubbles.space().position(node), middle) -
                             (level.phase.at_vertex(a) + level.phase.at_vertex(b)) / 2;
    }
  }
  halo_of<2>(mesh).agree(bubbles.values.data());
}

}  // namespace detail

}  // namespace meniscus
