/// @file
/// The cells and the boundary facets of a mesh, in groups that fill a Pack.
#pragma once

#include <algorithm>
#include <cstdint>
#include <meniscus/mesh/mesh.hpp>
#include <span>
#include <vector>

namespace meniscus::detail {

/// Lanes beyond `count` repeat the last cell.
struct Group {
  std::array<int, lanes> cells{}, slots{};  // a slot is a place in Groups::order
  int index = 0;                            // among those of the cells and then those of the facets
  int count = 0;
  int side = -1;      // all facets of a group are the same side of their cells
  int boundary = -1;  // the place in Mesh::boundaries()
  int earliest = 0;   // the first group of cells that shares a vertex with this one

  Group(std::span<const int> members, int side, int boundary) : count(members.size()), side(side), boundary(boundary) {
    for (int lane = 0; lane < lanes; ++lane) cells[lane] = members[std::min(lane, count - 1)];
  }
};

/// The cells along a Z-order curve, so that neighbours lie near each other in memory and threads get compact regions.
template <int Dim>
std::vector<int> cells_in_z_order(const Mesh<Dim>& mesh) {
  constexpr int bits = 20;
  const auto& [low, high] = mesh.bounds();
  double extent = 0;
  for (int axis = 0; axis < Dim; ++axis) extent = std::max(extent, high[axis] - low[axis]);
  std::vector<std::pair<std::uint64_t, int>> keys;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    Point<Dim> sum{};
    for (const auto& corner : mesh.corners(cell)) sum += corner - low;
    std::uint64_t key = 0;
    for (int axis = 0; axis < Dim; ++axis) {
      // The offset keeps the centres of a regular grid away from where round-off would decide their order.
      const auto place = static_cast<std::uint64_t>(sum[axis] / ((Dim + 1) * extent) * (1 << bits) + 0.31830988);
      for (int bit = 0; bit < bits; ++bit) key |= ((place >> bit) & 1U) << (Dim * bit + axis);
    }
    keys.emplace_back(key, cell);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<int> order(keys.size());
  std::transform(keys.begin(), keys.end(), order.begin(), [](const auto& entry) { return entry.second; });
  return order;
}

template <int Dim>
struct Groups {
  std::vector<int> order;
  std::vector<Group> cells;
  std::vector<Group> facets;

  explicit Groups(const Mesh<Dim>& mesh) : order(cells_in_z_order(mesh)) {
    cells.reserve(order.size() / lanes + 1);
    append(cells, order, -1, -1);
    std::vector<int> first_group(mesh.vertices().size(), cells.size());
    for (int index = 0; auto& group : cells) {
      group.index = group.earliest = index;
      for (const int cell : group.cells) {
        for (const int vertex : mesh.cells()[cell]) {
          int& first = first_group[mesh.image(vertex).original];
          first = std::min(first, index);
          group.earliest = std::min(group.earliest, first);
        }
      }
      ++index;
    }
    for (int boundary = 0; const auto& entry : mesh.boundaries()) {
      std::array<std::vector<int>, Dim + 1> by_side;
      for (const Facet& facet : entry.second) by_side[facet.side].push_back(facet.cell);
      for (int side = 0; side <= Dim; ++side) append(facets, by_side[side], side, boundary);
      ++boundary;
    }
    for (int index = cells.size(); auto& group : facets) group.index = index++;
    std::vector<int> slot_of(mesh.cell_count());
    for (int slot = 0; slot < std::ssize(order); ++slot) slot_of[order[slot]] = slot;
    for (auto* list : {&cells, &facets}) {
      for (auto& group : *list) {
        for (int lane = 0; lane < lanes; ++lane) group.slots[lane] = slot_of[group.cells[lane]];
      }
    }
  }

 private:
  static void append(std::vector<Group>& list, std::span<const int> members, int side, int boundary) {
    for (std::size_t i = 0; i < members.size(); i += lanes) {
      list.emplace_back(members.subspan(i, std::min<std::size_t>(lanes, members.size() - i)), side, boundary);
    }
  }
};

}  // namespace meniscus::detail
