/// @file
/// The Lagrange elements P1 and P2.
#pragma once

#include <array>
#include <meniscus/mesh/simplex.hpp>

namespace meniscus {

/// The nodes are the vertices and then, for P2, the middles of the edges, in VTK's order.
template <int Dim, int Degree>
struct Lagrange {
  static_assert(Degree == 1 || Degree == 2, "the elements are P1 and P2");
  /// The nodes of one cell.
  static constexpr int node_count = Dim + 1 + (Degree == 2 ? detail::edge_count<Dim> : 0);

  /// The two vertices between which a node lies; for a vertex, itself twice.
  static constexpr std::array<int, 2> ends(int node) {
    return node <= Dim ? std::array{node, node} : detail::simplex_edges[node - Dim - 1];
  }

  /// The basis functions at a point with these barycentric coordinates.
  static constexpr std::array<double, node_count> values(const std::array<double, Dim + 1>& lambda) {
    std::array<double, node_count> basis{};
    for (int node = 0; node < node_count; ++node) {
      const auto [a, b] = ends(node);
      basis[node] = Degree == 1 ? lambda[a] : a == b ? lambda[a] * (2 * lambda[a] - 1) : 4 * lambda[a] * lambda[b];
    }
    return basis;
  }
};

}  // namespace meniscus
