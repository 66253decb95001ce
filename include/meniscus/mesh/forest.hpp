/// @file
/// Which cells of a coarse mesh, and which of their halves, are bisected. It knows no geometry.
#pragma once

#include <cmath>
#include <cstdint>
#include <meniscus/core/error.hpp>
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

  /// Calls visit(node, root, generation), parents first. The visitor may split the node.
  template <class Visit>
  void walk(const Visit& visit) const {
    for (int root = 0; root < roots; ++root) walk_from(root, root, 0, visit);
  }

 private:
  template <class Visit>
  void walk_from(int node, int root, int generation, const Visit& visit) const {
    visit(node, root, generation);
    for (int half = 0; half < 2 && !is_leaf(node); ++half) {
      walk_from(first_child[node] + half, root, generation + 1, visit);
    }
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
  forest.walk([&](int node, int, int) {
    if (!forest.is_leaf(node)) record[2 + bit / 32] += std::uint32_t{1} << (bit % 32);
    ++bit;
  });
  return record;
}

template <class = void>
Forest decode_forest(const std::vector<double>& record, int roots, int max_generation) {
  require(record.size() > 2 && record[0] == forest_format, "this is not the record of a refined mesh");
  require(record[1] == roots, "the record is of a coarse mesh with {} cells, but this one has {}", record[1], roots);
  Forest forest(roots);
  std::size_t bit = 0;
  forest.walk([&](int node, int, int generation) {
    const double word = 2 + bit / 32 < record.size() ? record[2 + bit / 32] : -1;
    require(word >= 0 && word <= UINT32_MAX && generation <= max_generation, "the record of the mesh is damaged");
    if ((static_cast<std::uint32_t>(word) >> (bit++ % 32)) % 2 == 1) forest.split(node);
  });
  return forest;
}

}  // namespace meniscus::detail
