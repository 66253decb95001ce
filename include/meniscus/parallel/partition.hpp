/// @file
/// Which process gets which cell.
#pragma once

#include <meniscus/core/messages.hpp>
#include <meniscus/linalg/pattern.hpp>
#include <meniscus/mesh/bisection.hpp>

namespace meniscus::detail {

/// The cells are dealt out in blocks: the cells of a mesh between the coarse and the fine one, of which each process
/// gets some hundred. All processes know all blocks, and so who owns any place.
template <int Dim>
class Partition {
 public:
  /// Each process gives the next cells along the walk.
  Partition(const Mesh<Dim>& coarse, const std::vector<CellKey>& cells)
      : starts_(starts_over_ranks(std::ssize(cells))), mesh_(coarse) {
    require(cell_count() >= 2L * ranks_in_scope(), "{} processes are too many for a mesh of {} cells", ranks_in_scope(),
            cell_count());
    const Bisection<Dim> blocks = grown_beyond(coarse, forest_of_blocks(coarse, cells));
    std::vector<Point<Dim>> straight;
    mesh_ = blocks.mesh(straight);
    keys_ = blocks.forest().leaves();
    weights_.resize(keys_.size());
    for (const CellKey& cell : cells) ++weights_[block_of(cell)];
    sum_each_over_ranks(weights_);
    list_blocks_at_vertices();
    if (ranks_in_scope() > 1 && cell_count() >= 8L * ranks_in_scope()) owners_ = by_partitioner();
    if (!is_even()) owners_ = along_the_walk();
  }

  [[nodiscard]] long cell_count() const { return starts_.back(); }
  /// In the whole mesh, of the first cell that this process gave.
  [[nodiscard]] long first_number() const { return starts_[rank_in_scope()]; }
  [[nodiscard]] int block_of(const CellKey& cell) const {
    return static_cast<int>(std::upper_bound(keys_.begin(), keys_.end(), cell) - keys_.begin()) - 1;
  }
  [[nodiscard]] int owner(int block) const { return owners_[block]; }

  /// Its owner, and those of the blocks that share a vertex with it.
  [[nodiscard]] std::vector<int> ranks_around(int block) const {
    std::vector<int> ranks;
    for_touching(block, [&](int other) {
      if (std::find(ranks.begin(), ranks.end(), owners_[other]) == ranks.end()) ranks.push_back(owners_[other]);
    });
    return ranks;
  }

  [[nodiscard]] std::vector<typename Part<Dim>::Run> runs() const {
    std::vector<typename Part<Dim>::Run> list;
    long number = 0;
    for (std::size_t block = 0; block < keys_.size(); number += std::lround(weights_[block++])) {
      if (list.empty() || list.back().owner != owners_[block]) list.push_back({keys_[block], number, owners_[block]});
    }
    return list;
  }

 private:
  // Every n-th cell is a sample, and whatever holds two samples is split.
  [[nodiscard]] Forest forest_of_blocks(const Mesh<Dim>& coarse, const std::vector<CellKey>& cells) const {
    const long ranks = ranks_in_scope(),
               stride = std::max(cell_count() / (ranks * std::clamp(100'000 / ranks, 32L, 256L)), 1L);
    std::vector<CellKey> samples;
    for (long k = 0; k < std::ssize(cells); ++k) {
      if ((first_number() + k) % stride == 0) samples.push_back(cells[k]);
    }
    samples = gathered(std::move(samples));
    Forest forest(coarse.cell_count());
    for (std::size_t k = 1; k < samples.size(); ++k) {
      if (samples[k].root != samples[k - 1].root) continue;
      const int common = std::countl_zero(samples[k].path ^ samples[k - 1].path) - (64 - CellKey::bits);
      forest.reach({samples[k].root, samples[k].path, common + 1});
    }
    return forest;
  }

  void list_blocks_at_vertices() {
    at_vertex_.starts.assign(mesh_.vertices().size() + 1, 0);
    for (const auto& block : mesh_.cells()) {
      for (const int vertex : block) ++at_vertex_.starts[mesh_.image(vertex).original];
    }
    std::partial_sum(at_vertex_.starts.begin(), at_vertex_.starts.end(), at_vertex_.starts.begin());
    at_vertex_.columns.resize(at_vertex_.starts.back());
    for (int block = mesh_.cell_count() - 1; block >= 0; --block) {
      for (const int vertex : mesh_.cells()[block])
        at_vertex_.columns[--at_vertex_.starts[mesh_.image(vertex).original]] = block;
    }
  }

  // Visits each block once for each vertex that it shares with this one.
  template <class Visit>
  void for_touching(int block, const Visit& visit) const {
    for (const int corner : mesh_.cells()[block]) {
      const int vertex = mesh_.image(corner).original;
      for (int k = at_vertex_.starts[vertex]; k < at_vertex_.starts[vertex + 1]; ++k) visit(at_vertex_.columns[k]);
    }
  }

  // An edge of the graph joins two blocks with a common facet, and weighs about as much as the cells' facets in that.
  [[nodiscard]] std::vector<int> by_partitioner() const {
    const int count = mesh_.cell_count(), first = static_cast<int>(share_start(count, rank_in_scope()));
    const int rows = static_cast<int>(share_start(count, rank_in_scope() + 1)) - first;
    std::vector<int> common(count), vertex_weights, edge_weights;
    const Pattern graph = Pattern::build(rows, count, [&](int row, const auto& add) {
      for_touching(first + row, [&](int other) {
        if (++common[other] == Dim && other != first + row) add(other);
      });
      for_touching(first + row, [&](int other) { common[other] = 0; });
    });
    const double unit = std::max(1e-8 * static_cast<double>(cell_count()), 1.0);  // so that their sum fits an int
    for (int row = 0; row < rows; ++row) {
      vertex_weights.push_back(static_cast<int>(std::ceil(weights_[first + row] / unit)));
      for (int k = graph.starts[row]; k < graph.starts[row + 1]; ++k) {
        const double lighter = std::min(weights_[first + row], weights_[graph.columns[k]]);
        edge_weights.push_back(static_cast<int>(std::lround(std::pow(lighter, (Dim - 1.0) / Dim))));
      }
    }
    return gathered(CommunicatorScope::current()->partition(graph, count, vertex_weights, edge_weights));
  }

  [[nodiscard]] bool is_even() const {
    std::vector<double> loads(ranks_in_scope());
    for (std::size_t block = 0; block < owners_.size(); ++block) loads[owners_[block]] += weights_[block];
    const auto [least, most] = std::minmax_element(loads.begin(), loads.end());
    return *least > 0 && *most * ranks_in_scope() <= 1.1 * static_cast<double>(cell_count());
  }

  [[nodiscard]] std::vector<int> along_the_walk() const {
    std::vector<int> owners;
    double passed = 0;
    for (const double weight : weights_) {
      owners.push_back(static_cast<int>((passed + weight / 2) * ranks_in_scope() / static_cast<double>(cell_count())));
      passed += weight;
    }
    return owners;
  }

  std::vector<long> starts_;
  Mesh<Dim> mesh_;  // of the blocks
  std::vector<CellKey> keys_;
  std::vector<double> weights_;  // how many cells each has
  Pattern at_vertex_;
  std::vector<int> owners_;
};

}  // namespace meniscus::detail
