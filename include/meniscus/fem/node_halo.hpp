/// @file
/// Which nodes a part of a mesh has in common with the other parts.
#pragma once

#include <array>
#include <limits>
#include <meniscus/fem/numbering.hpp>
#include <meniscus/linalg/halo.hpp>

namespace meniscus::detail {

/// For each node of a part, cell · (nodes of a cell) + i where the cells of the whole mesh first name it. All parts
/// agree on it.
template <int Dim, int Degree>
std::vector<long> first_uses(const Mesh<Dim>& mesh) {
  const auto& numbering = mesh.template cached<Numbering<Dim, Degree>>();
  std::vector<long> uses(numbering.positions.size(), std::numeric_limits<long>::max());
  for (std::size_t cell = 0; cell < numbering.of_cell.size(); ++cell) {
    const auto& nodes = numbering.of_cell[cell];
    for (long use = mesh.part()->numbers[cell] * std::ssize(nodes); const int node : nodes) {
      if (node >= 0) uses[node] = std::min(uses[node], use);
      ++use;
    }
  }
  return uses;
}

template <int Dim, int Degree>
struct NodeHalo : Halo {
  [[gnu::cold]] explicit NodeHalo(const Mesh<Dim>& mesh) {
    communicator = mesh.communicator();
    if (communicator == nullptr) return;
    const auto& numbering = mesh.template cached<Numbering<Dim, Degree>>();
    const auto uses = first_uses<Dim, Degree>(mesh);
    std::vector<CommonNode> common;
    for (int cell = mesh.cell_count(); const auto& ghost : mesh.part()->ghosts) {
      for (const int node : numbering.of_cell[cell++]) {
        if (node >= 0) common.push_back({ghost.owner, uses[node], node});
      }
    }
    list(std::move(common), uses.size());
  }
};

template <int Degree, int Dim>
const Halo& halo_of(const Mesh<Dim>& mesh) {
  return mesh.template cached<NodeHalo<Dim, Degree>>();
}

/// For each node, one over the number of processes that hold it. With these weights a sum counts each node once.
template <int Degree, int Dim>
std::vector<double> node_shares(const Mesh<Dim>& mesh) {
  std::vector<double> shares(mesh.template cached<Numbering<Dim, Degree>>().positions.size(), 1);
  const Halo& halo = halo_of<Degree>(mesh);
  for (std::size_t k = 0; k < halo.nodes.size(); ++k) shares[halo.nodes[k]] /= halo.holders[k];
  return shares;
}

/// The number of nodes on all processes together.
template <int Degree, int Dim>
long total_node_count(const Mesh<Dim>& mesh) {
  return halo_of<Degree>(mesh).total(mesh.template cached<Numbering<Dim, Degree>>().positions.size());
}

}  // namespace meniscus::detail
