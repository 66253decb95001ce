/// @file
/// The connected pieces of a set of P1 nodes, over all processes.
#pragma once

#include <meniscus/core/disjoint_sets.hpp>
#include <meniscus/core/messages.hpp>
#include <meniscus/fem/node_halo.hpp>
#include <meniscus/fem/space.hpp>

namespace meniscus::detail {

/// All processes number the pieces alike. On a whole mesh the numbers rise as the cells first meet the pieces.
struct ConnectedPieces {
  std::vector<int> of_node;  // −1 outside them
  int count = 0;

  /// Each cell connects those of its nodes for which joins(cell, node) holds.
  template <int Dim, class Joins>
  ConnectedPieces(const ScalarSpace<Dim, 1>& space, const Joins& joins) : of_node(space.size(), -1) {
    DisjointSets sets(of_node.size());
    std::vector<int> members;
    for (int cell = 0, cells = space.mesh().cell_count(); cell < cells; ++cell) {
      for (int i = 0, first = -1; i <= Dim; ++i) {
        const int node = space.node(cell, i);
        if (!joins(cell, node)) continue;
        first < 0 ? members.push_back(first = node) : sets.join(node, first);
      }
    }
    for (const int node : members) {
      if (int& number = of_node[sets.root(node)]; number < 0) number = count++;
    }
    for (int node = 0; node < std::ssize(of_node); ++node) of_node[node] = of_node[sets.root(node)];
    if (space.mesh().communicator() != nullptr) join_across(halo_of<1>(space.mesh()));
  }

 private:
  [[gnu::cold]] void join_across(const Halo& halo) {
    const CommunicatorScope scope(halo.communicator);
    const std::vector<long> starts = starts_over_ranks(count);
    for (int& piece : of_node) piece += piece >= 0 ? static_cast<int>(starts[rank_in_scope()]) : 0;
    std::vector<double> out(halo.lists.size()), in(out.size());
    for (std::size_t k = 0; k < out.size(); ++k) out[k] = of_node[halo.nodes[halo.lists[k]]];
    halo.communicator->trade(halo.ranks, halo.starts, 1, out.data(), in.data());
    std::vector<std::array<int, 2>> links;
    for (std::size_t k = 0; k < in.size(); ++k) {
      int& piece = of_node[halo.nodes[halo.lists[k]]];
      if (piece < 0) piece = static_cast<int>(in[k]);
      if (in[k] >= 0) links.push_back({piece, static_cast<int>(in[k])});
    }
    std::sort(links.begin(), links.end());
    links.erase(std::unique(links.begin(), links.end()), links.end());
    DisjointSets sets(starts.back());
    for (const auto& [a, b] : gathered(std::move(links))) sets.join(a, b);
    std::vector<int> numbers(starts.back());
    count = 0;
    for (int piece = 0; piece < std::ssize(numbers); ++piece) {
      numbers[piece] = sets.root(piece) == piece ? count++ : numbers[sets.root(piece)];
    }
    for (int& piece : of_node) piece = piece >= 0 ? numbers[piece] : -1;
  }
};

}  // namespace meniscus::detail
