/// @file
/// Which nodes a part of a mesh has in common with the other parts.
#pragma once

#include <map>
#include <meniscus/fem/numbering.hpp>
#include <meniscus/linalg/halo.hpp>

namespace meniscus::detail {

/// For each node, cell · (nodes of a cell) + i where the cells of the whole mesh first name it. All parts agree on it.
template <int Dim, int Degree>
std::vector<long> first_uses(const Mesh<Dim>& mesh) {
  const auto& numbering = mesh.template cached<Numbering<Dim, Degree>>();
  std::vector<long> uses(numbering.positions.size(), -1);
  for (long use = 0; const auto& nodes : numbering.of_cell) {
    for (const int node : nodes) {
      if (node >= 0 && uses[node] < 0) uses[node] = use;
      ++use;
    }
  }
  return uses;
}

template <int Dim, int Degree>
struct NodeHalo : Halo {
  explicit NodeHalo(const Mesh<Dim>& mesh) {
    team = mesh.team();
    if (team == nullptr) return;
    const auto& numbering = mesh.template cached<Numbering<Dim, Degree>>();
    const auto uses = first_uses<Dim, Degree>(mesh);
    std::map<int, std::map<long, int>> by_rank;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      for (const int node : numbering.of_cell[cell]) {
        if (node >= 0 && !mesh.owns(cell)) by_rank[mesh.owner(cell)][uses[node]] = node;
      }
    }
    std::vector<int> places(uses.size(), -1);
    for (const auto& [rank, common] : by_rank) {
      for (const auto& [use, node] : common) {
        if (places[node] < 0) places[node] = nodes.size(), nodes.push_back(node), holders.push_back(1);
        ++holders[places[node]];
        lists.push_back(places[node]);
      }
      ranks.push_back(rank);
      starts.push_back(lists.size());
    }
  }
};

template <int Degree, int Dim>
const Halo& halo_of(const Mesh<Dim>& mesh) {
  return mesh.template cached<NodeHalo<Dim, Degree>>();
}

}  // namespace meniscus::detail
