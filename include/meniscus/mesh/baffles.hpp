/// @file
/// Walls of no thickness inside a domain.
#pragma once

#include <algorithm>
#include <map>
#include <meniscus/mesh/cutting.hpp>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {

/// For each facet of the data's boundaries and inner groups, the cells' sides that it is.
template <int Dim>
std::map<std::array<int, Dim>, std::vector<Facet>> sides_of_named_facets(const MeshData<Dim>& data) {
  std::map<std::array<int, Dim>, std::vector<Facet>> sides;
  for (const auto* groups : {&data.boundaries, &data.interior}) {
    for (const auto& group : *groups) {
      for (const auto& facet : group.second) sides[sorted(facet)];
    }
  }
  for (int cell = 0; cell < std::ssize(data.cells); ++cell) {
    for (int side = 0; side <= Dim; ++side) {
      const auto found = sides.find(sorted(facet_vertices(data.cells[cell], side)));
      if (found != sides.end()) found->second.push_back({cell, side});
    }
  }
  return sides;
}

template <int Dim>
void check_baffles(const MeshData<Dim>& data, const std::set<std::string>& names) {
  const auto sides = sides_of_named_facets(data);
  for (const auto& name : names) {
    const auto group = data.interior.find(name);
    require(group != data.interior.end() && !group->second.empty(),
            "the mesh has no inner facets named `{}`; a baffle needs them in MeshData::interior", name);
    for (std::size_t i = 0; i < group->second.size(); ++i) {
      require(sides.at(sorted(group->second[i])).size() == 2,
              "facet {} of the baffle `{}` does not lie between two cells; mesh the domain along the baffle", i, name);
    }
  }
}

/// With a vertex in the middle of each edge (N = 2) or facet that a cut would not open.
template <std::size_t N, int Dim>
Mesh<Dim> loosened(const Mesh<Dim>& mesh, const std::set<std::string>& names) {
  std::vector<std::array<int, Dim>> facets;
  for (const auto& name : names) {
    const auto& group = mesh.data().interior.at(name);
    facets.insert(facets.end(), group.begin(), group.end());
  }
  return with_middles(mesh, Cut<Dim>(mesh, names).template stuck<N>(facets));
}

/// The vertices and the cells after the cut. The first sector around a vertex keeps its number.
template <int Dim>
MeshData<Dim> cut_open(const Mesh<Dim>& mesh, const std::set<std::string>& names) {
  const Cut<Dim> cut(mesh, names);
  MeshData<Dim> data{.vertices = mesh.vertices(),
                     .cells = mesh.cells(),
                     .axisymmetric = mesh.axisymmetric(),
                     .periodic = mesh.data().periodic};
  std::vector<int> first_sector(data.vertices.size(), -1);
  std::map<std::pair<int, int>, int> copies;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int& vertex : data.cells[cell]) {
      const int sector = cut.sector(cell, vertex);
      if (first_sector[vertex] < 0) first_sector[vertex] = sector;
      if (first_sector[vertex] == sector) continue;
      const auto [copy, added] = copies.try_emplace({vertex, sector}, static_cast<int>(data.vertices.size()));
      if (added) data.vertices.push_back(mesh.vertices()[vertex]);
      vertex = copy->second;
    }
  }
  return data;
}

}  // namespace detail

/// The mesh, cut open along the named groups of MeshData::interior. Both sides of each become the boundary of its name,
/// or join it if there is one. Baffles may end freely, meet the boundary, the axis or each other, cross a periodic
/// seam, or close. A facet in two of them goes to the smaller. Where a baffle is only one facet wide, cells are split
/// so that its sides have nodes of their own; all other cells keep their numbers.
template <int Dim>
Mesh<Dim> with_baffles(const Mesh<Dim>& mesh, const std::set<std::string>& names) {
  if (names.empty()) return mesh;
  detail::check_baffles(mesh.data(), names);
  Mesh<Dim> whole = detail::loosened<2>(mesh, names);
  if constexpr (Dim == 3) whole = detail::loosened<3>(whole, names);
  MeshData<Dim> data = detail::cut_open(whole, names);

  auto sides = detail::sides_of_named_facets(whole.data());
  const auto take = [&](const std::vector<std::array<int, Dim>>& facets, const std::string& name) {
    for (const auto& facet : facets) {
      for (const Facet& side : std::exchange(sides.at(detail::sorted(facet)), {})) {
        data.boundaries[name].push_back(detail::facet_vertices(data.cells[side.cell], side.side));
      }
    }
  };
  for (const auto& [name, facets] : whole.data().boundaries) take(facets, name);
  std::set<std::pair<std::size_t, std::string>> by_size;
  for (const auto& name : names) by_size.emplace(mesh.data().interior.at(name).size(), name);
  for (const auto& entry : by_size) take(whole.data().interior.at(entry.second), entry.second);
  for (const auto& [name, facets] : whole.data().interior) {
    for (const auto& facet : facets) {
      const auto& left = sides.at(detail::sorted(facet));
      if (!left.empty()) data.interior[name].push_back(detail::facet_vertices(data.cells[left[0].cell], left[0].side));
    }
  }
  return Mesh<Dim>(std::move(data));
}

}  // namespace meniscus
