/// @file
/// Builds the part of a process from the keys of its cells and of those around them.
#pragma once

#include <meniscus/mesh/bisection.hpp>

namespace meniscus::detail {

struct DealtCell {
  CellKey key;
  long number;  // in the whole mesh
  long owner;
};

/// Some cells of a mesh, in a new order. Their vertices are numbered as they first name them.
template <int Dim>
struct Excerpt {
  MeshData<Dim> data;
  Topology<Dim> topology;
  std::vector<int> sources;  // of its vertices
  std::vector<int> copies;   // for each original vertex of the source, the vertex that stands for it here, or −1

  /// The vertices move to `places`, unless that is empty.
  Excerpt(const Mesh<Dim>& source, std::span<const int> cells, const std::vector<Point<Dim>>& places)
      : data{.axisymmetric = source.axisymmetric(),
             .periodic = source.data().periodic,
             .round_solids = source.data().round_solids},
        copies(source.vertices().size(), -1) {
    std::vector<int> vertex_number(source.vertices().size(), -1), cell_number(source.cell_count(), -1);
    for (const int cell : cells) {
      cell_number[cell] = static_cast<int>(data.cells.size());
      for (int& vertex : data.cells.emplace_back(source.cells()[cell])) {
        if (vertex_number[vertex] < 0) {
          vertex_number[vertex] = static_cast<int>(sources.size());
          sources.push_back(vertex);
          data.vertices.push_back(places.empty() ? source.vertices()[vertex] : places[vertex]);
        }
        vertex = vertex_number[vertex];
      }
    }
    for (const int vertex : sources) {
      const int original = source.image(vertex).original;
      if (copies[original] < 0 || vertex == original) copies[original] = vertex_number[vertex];
    }
    if (std::find(data.periodic.begin(), data.periodic.end(), true) != data.periodic.end()) {
      for (const int vertex : sources) topology.images.push_back(image_of(source, vertex));
    }
    const auto kept = [&](const std::vector<Facet>& facets) {
      std::vector<Facet> result;
      for (const Facet facet : facets) {
        if (cell_number[facet.cell] >= 0) result.push_back({cell_number[facet.cell], facet.side});
      }
      return result;
    };
    topology.bounds = source.bounds();
    topology.axis = kept(source.axis());
    for (const auto& [name, facets] : source.boundaries()) {
      auto& lists = data.boundaries[name];
      for (const Facet facet : topology.boundaries[name] = kept(facets))
        lists.push_back(facet_vertices(data.cells[facet.cell], facet.side));
    }
  }

  [[nodiscard]] PeriodicImage<Dim> image_of(const Mesh<Dim>& source, int vertex) const {
    return {copies[source.image(vertex).original], source.image(vertex).shift};
  }
};

/// `dealt` is sorted, and holds the cells of this process and at least all that touch them. `part` has what is the same
/// on all processes.
template <int Dim>
Mesh<Dim> build_part(Part<Dim> part, const std::vector<DealtCell>& dealt) {
  const auto find = [&](const CellKey& key) {
    const auto found =
        std::partition_point(dealt.begin(), dealt.end(), [&](const DealtCell& cell) { return cell.key < key; });
    return found != dealt.end() && found->key == key ? &*found : nullptr;
  };
  const auto is_own = [&](const CellKey& key) {
    const DealtCell* cell = find(key);
    return cell != nullptr && cell->owner == rank_in_scope();
  };
  Forest forest(part.coarse.cell_count());
  for (const DealtCell& cell : dealt) forest.reach(cell.key);
  const Bisection<Dim> bisection = grown_beyond(part.coarse, forest);
  const std::vector<CellKey> keys = bisection.forest().leaves();
  std::vector<Point<Dim>> rounded;
  const Mesh<Dim> mesh = bisection.straight_mesh(rounded, is_own);

  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  const auto others = std::stable_partition(order.begin(), order.end(), [&](int cell) { return is_own(keys[cell]); });
  Excerpt<Dim> own(mesh, {order.begin(), others}, rounded);
  const auto far = std::stable_partition(others, order.end(), [&](int cell) {
    const auto& vertices = mesh.cells()[cell];
    return std::any_of(vertices.begin(), vertices.end(), [&](int v) { return own.image_of(mesh, v).original >= 0; });
  });
  for (auto cell = order.begin(); cell != far; ++cell) {
    const DealtCell* known = find(keys[*cell]);
    require(known != nullptr, "the record of the mesh is damaged: its cells do not fit together");
    part.keys.push_back(known->key);
    part.numbers.push_back(known->number);
    if (cell < others) continue;
    auto& ghost = part.ghosts.emplace_back();
    ghost.owner = static_cast<int>(known->owner);
    for (int i = 0; i <= Dim; ++i) ghost.corners[i] = own.image_of(mesh, mesh.cells()[*cell][i]);
  }
  for (const int vertex : own.sources) {
    part.coarse_vertices.push_back(vertex < std::ssize(part.coarse.vertices()) ? vertex : -1);
    if (!rounded.empty()) part.straight.push_back(mesh.vertices()[vertex]);
  }
  Excerpt<Dim> cover(mesh, order, rounded);
  part.cover = Mesh<Dim>(std::move(cover.data), std::move(cover.topology));
  return {std::move(own.data), std::move(own.topology), std::make_shared<const Part<Dim>>(std::move(part))};
}

}  // namespace meniscus::detail
