/// @file
/// The work of Mesh's constructor: the checks, the named boundaries, the axis and the periodic sides.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <meniscus/core/error.hpp>
#include <meniscus/mesh/facets.hpp>
#include <meniscus/mesh/mesh_data.hpp>
#include <meniscus/mesh/periodic_sides.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <int Dim>
struct Topology {
  std::array<Point<Dim>, 2> bounds{};
  std::map<std::string, std::vector<Facet>> boundaries;
  std::vector<Facet> axis;
  std::vector<PeriodicImage<Dim>> images;
};

template <int Dim>
std::array<Point<Dim>, 2> checked_bounds(const MeshData<Dim>& data) {
  require(!data.cells.empty() && !data.vertices.empty(), "a mesh needs at least one cell and its vertices");
  require(std::ssize(data.cells) <= max_cell_count, "the mesh has {} cells, but the limit is {}", data.cells.size(),
          max_cell_count);
  std::array<Point<Dim>, 2> bounds{data.vertices[0], data.vertices[0]};
  for (std::size_t vertex = 0; vertex < data.vertices.size(); ++vertex) {
    for (int i = 0; i < Dim; ++i) {
      const double x = data.vertices[vertex][i];
      require(is_finite(x), "vertex {} of the mesh has a coordinate that is not finite: {}", vertex, x);
      bounds[0][i] = std::min(bounds[0][i], x);
      bounds[1][i] = std::max(bounds[1][i], x);
    }
  }
  return bounds;
}

template <int Dim>
void check_cells(const MeshData<Dim>& data) {
  std::vector<char> used(data.vertices.size());
  for (std::size_t cell = 0; cell < data.cells.size(); ++cell) {
    for (const int vertex : data.cells[cell]) {
      require(vertex >= 0 && vertex < std::ssize(used), "cell {} names vertex {}, but the vertices run from 0 to {}",
              cell, vertex, used.size() - 1);
      used[vertex] = 1;
    }
    if (is_flat<Dim>(corners_of(data, data.cells[cell]))) {
      throw InputError(fmt::format("cell {} at {} is flat: it has no {}; mesh the domain again", cell,
                                   coordinates(centre_of(data, data.cells[cell])), Dim == 2 ? "area" : "volume"));
    }
  }
  const auto unused = std::find(used.begin(), used.end(), 0);
  require(unused == used.end(), "vertex {} belongs to no cell; remove it", unused - used.begin());
}

/// Puts the vertices that miss the axis by round-off exactly on it.
template <int Dim>
void snap_to_axis(MeshData<Dim>& data, std::array<Point<Dim>, 2>& bounds) {
  require(Dim == 2, "only a 2D mesh can be axisymmetric");
  require(!data.periodic[0], "an axisymmetric mesh cannot be periodic along x, which is its radius");
  const double tolerance = place_tolerance * (bounds[1][0] - bounds[0][0]);
  require(bounds[0][0] >= -tolerance,
          "x is the radius of an axisymmetric mesh and cannot be negative, but it reaches {}; {}", bounds[0][0],
          bounds[0][0] < -1e-2 * bounds[1][0] ? "mesh the half x ≥ 0"
                                              : "the mesh just misses the axis, so move that side to x = 0");
  for (auto& x : data.vertices) {
    if (x[0] <= tolerance) x[0] = 0;
  }
  if (bounds[0][0] <= tolerance) bounds[0][0] = 0;
}

/// For each outer facet, the name of its boundary, or null.
template <int Dim>
std::vector<const std::string*> facet_names(const MeshData<Dim>& data, const std::vector<KeyedFacet<Dim>>& outer) {
  std::vector<const std::string*> names(outer.size());
  for (const auto& [name, facets] : data.boundaries) {
    for (const auto& facet : facets) {
      for (const int vertex : facet) {
        require(vertex >= 0 && vertex < std::ssize(data.vertices),
                "boundary `{}` names vertex {}, but the vertices run from 0 to {}", name, vertex,
                data.vertices.size() - 1);
      }
      const int place = find_facet(outer, facet);
      if (place < 0) {
        throw InputError(fmt::format("boundary `{}` has a facet at {} that is not on the boundary of the mesh", name,
                                     coordinates(centre_of(data, facet))));
      }
      if (names[place] != nullptr && names[place] != &name) {
        throw InputError(fmt::format("the facet at {} is in two boundaries, `{}` and `{}`; keep it in one",
                                     coordinates(centre_of(data, facet)), *names[place], name));
      }
      names[place] = &name;
    }
  }
  return names;
}

template <int Dim>
Topology<Dim> analyse_mesh(MeshData<Dim>& data) {
  static_assert(Dim == 2 || Dim == 3, "a mesh has 2 or 3 dimensions");
  Topology<Dim> topology;
  topology.bounds = checked_bounds(data);
  if (data.axisymmetric) snap_to_axis(data, topology.bounds);
  check_cells(data);
  const auto outer = outer_facets(data);
  const auto names = facet_names(data, outer);
  std::vector<char> hidden(outer.size());
  topology.images = periodic_images(data, topology.bounds, outer, hidden);
  if (data.axisymmetric) {
    for (const int place : facets_in_plane(data, outer, 0, 0, 0)) {
      topology.axis.push_back({outer[place].cell, outer[place].side});
      hidden[place] = 1;
    }
  }
  const std::string unnamed = "unnamed";
  for (std::size_t place = 0; place < outer.size(); ++place) {
    if (hidden[place] != 0) continue;
    const std::string& name = names[place] != nullptr ? *names[place] : unnamed;
    topology.boundaries[name].push_back({outer[place].cell, outer[place].side});
  }
  return topology;
}

}  // namespace meniscus::detail
