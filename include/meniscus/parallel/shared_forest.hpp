/// @file
/// Bisection by many processes. Each grows a conforming forest from its own reasons, and the mesh is their overlay,
/// which is conforming too. So no cell has to tell its neighbour on another process that it was split.
#pragma once

#include <meniscus/core/messages.hpp>
#include <meniscus/mesh/refinement.hpp>

namespace meniscus::detail {

/// The finest of the cells that the processes give. Each process gets the next of them along the walk.
struct Overlay {
  std::vector<CellKey> share;
  std::vector<char> survives;  // for each cell that this process gave, whether no other has split it

  /// The cells must be sorted.
  explicit Overlay(const std::vector<CellKey>& cells) {
    const std::vector<CellKey::Place> borders = borders_for(cells);
    Parcels<CellKey> given;
    for (std::size_t rank = 0; const CellKey& cell : cells) {
      while (rank < borders.size() && borders[rank] <= cell.start()) ++rank;
      given[rank].push_back(cell);
    }
    given = exchanged(std::move(given));
    std::vector<CellKey> all = Parcels<CellKey>(given).joined();
    std::sort(all.begin(), all.end());
    // Where a cell is split, a finer one begins at the same place.
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (k + 1 == all.size() || all[k + 1].start() != all[k].start()) share.push_back(all[k]);
    }
    Parcels<char> replies;
    for (std::size_t rank = 0; rank < given.size(); ++rank) {
      for (const CellKey& cell : given[rank])
        replies[rank].push_back(static_cast<char>(std::binary_search(share.begin(), share.end(), cell)));
    }
    survives = exchanged(std::move(replies)).joined();
  }

 private:
  // Where the shares of the second and later processes begin, so that all get about as many.
  static std::vector<CellKey::Place> borders_for(const std::vector<CellKey>& cells) {
    constexpr std::size_t count = 32;
    struct Sample {
      CellKey key;
      std::size_t weight;
    };
    std::vector<Sample> samples;
    for (std::size_t k = 0; k < count && !cells.empty(); ++k)
      samples.push_back({cells[cells.size() * k / count], cells.size()});
    samples = gathered(std::move(samples));
    std::sort(samples.begin(), samples.end(), [](const Sample& a, const Sample& b) { return a.key < b.key; });
    std::size_t total = 0, passed = 0;
    for (const Sample& sample : samples) total += sample.weight;
    std::vector<CellKey::Place> borders;
    for (const Sample& sample : samples) {
      borders.resize(passed * ranks_in_scope() / total, sample.key.start());
      passed += sample.weight;
    }
    return borders;
  }
};

/// This process's share of the cells that one process would get from all the reasons, beyond the forests of all.
template <int Dim>
std::vector<CellKey> grow_together(const Mesh<Dim>& coarse, const Forest& forest, const SharedMarker<Dim>& marker) {
  Bisection<Dim> own = grown_beyond(coarse, forest, marker.own);
  const long first = share_start(forest.roots, rank_in_scope()), last = share_start(forest.roots, rank_in_scope() + 1);
  // A cell that only this process has made may be too coarse for another one, which never got to see it.
  for (int asked = 0;;) {
    std::vector<CellKey> cells;
    std::vector<int> nodes;
    own.forest().walk([&](int node, const CellKey& key) {
      if (!own.forest().is_leaf(node) || (key.generation == 0 && (node < first || node >= last))) return;
      cells.push_back(key);
      nodes.push_back(node);
    });
    Overlay overlay(cells);
    std::vector<int> open, objected;
    std::vector<Corners<Dim>> corners;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (overlay.survives[k] == 0 || nodes[k] < asked) continue;
      open.push_back(nodes[k]);
      corners.push_back(own.corners(nodes[k]));
    }
    for (std::size_t k = 0; const char objects : marker.all(corners)) {
      if (objects != 0) objected.push_back(open[k]);
      ++k;
    }
    if (on_all_ranks(objected.empty())) return std::move(overlay.share);
    asked = own.forest().size();
    own.bisect_also(objected);
  }
}

}  // namespace meniscus::detail
