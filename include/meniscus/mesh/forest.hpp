/// @file
/// Which cells of a coarse mesh, and which of their halves, are bisected. It knows no geometry.
#pragma once

#include <cmath>
#include <cstdint>
#include <meniscus/core/error.hpp>
#include <meniscus/mesh/cell_key.hpp>
#include <vector>

namespace meniscus::detail {

/// Binary trees. The first nodes are the roots, and children come after their parent.
struct Forest {
  int roots = 0;
  std::vector<int> first_child;  // the second one follows it; −1 for a leaf

  explicit Forest(int root_count) : roots(root_count), first_child(root_count, -1) {}

  [[nodiscard]] int size() const { return static_cast<int>(first_child.size()); }
  [[nodiscard]] bool is_leaf(int node) const { return first_child[node] < 0; }

  void split(int node) {
    first_child[node] = size();
    first_child.resize(size() + 2, -1);
  }

  /// Splits whatever it takes for this cell to be a node.
  void reach(const CellKey& key) {
    auto node = static_cast<int>(key.root);
    for (int step = 0; step < key.generation; ++step) {
      if (is_leaf(node)) split(node);
      node = first_child[node] + key.half_at(step);
    }
  }

  /// Calls visit(node, key), parents first. The visitor may split the node.
  template <class Visit>
  void walk(const Visit& visit) const {
    for (int root = 0; root < roots; ++root) walk_from(root, {.root = root}, visit);
  }

  [[nodiscard]] std::vector<CellKey> leaves() const {
    std::vector<CellKey> keys;
    keys.reserve((size() + roots) / 2);
    walk([&](int node, const CellKey& key) {
      if (is_leaf(node)) keys.push_back(key);
    });
    return keys;
  }

 private:
  template <class Visit>
  void walk_from(int node, const CellKey& key, const Visit& visit) const {
    visit(node, key);
    for (int half = 0; half < 2 && !is_leaf(node); ++half) walk_from(first_child[node] + half, key.half(half), visit);
  }
};

inline constexpr double forest_format = 1;

/// The format, the number of roots, and a bit for each node in the order of the walk, 32 to a number.
template <class = void>
std::vector<double> encode_forest(const Forest& forest) {
  std::vector<double> record(2 + (forest.size() + 31) / 32);
  record[0] = forest_format;
  record[1] = forest.roots;
  int bit = 0;
  forest.walk([&](int node, const CellKey&) {
    if (!forest.is_leaf(node)) record[2 + bit / 32] += std::uint32_t{1} << (bit % 32);
    ++bit;
  });
  return record;
}

/// Calls visit(key) for the leaves of a record, in the order of the walk.
template <class Visit>
void for_recorded_leaves(const std::vector<double>& record, int roots, int max_generation, const Visit& visit) {
  require(record.size() > 2 && record[0] == forest_format, "this is not the record of a refined mesh");
  require(record[1] == roots, "the record is of a coarse mesh with {} cells, but this one has {}", record[1], roots);
  std::size_t bit = 0;
  std::vector<CellKey> waiting;
  for (int root = 0; root < roots; ++root) {
    for (waiting.push_back({.root = root}); !waiting.empty(); ++bit) {
      const CellKey key = waiting.back();
      waiting.pop_back();
      const double word = 2 + bit / 32 < record.size() ? record[2 + bit / 32] : -1;
      require(word >= 0 && word <= UINT32_MAX && key.generation <= max_generation, "the record of the mesh is damaged");
      if ((static_cast<std::uint32_t>(word) >> (bit % 32)) % 2 == 0) {
        visit(key);
      } else {
        waiting.insert(waiting.end(), {key.half(1), key.half(0)});
      }
    }
  }
}

template <class = void>
Forest decode_forest(const std::vector<double>& record, int roots, int max_generation) {
  Forest forest(roots);
  for_recorded_leaves(record, roots, max_generation, [&](const CellKey& key) { forest.reach(key); });
  return forest;
}

}  // namespace meniscus::detail
