/// @file
/// Finds the cell that holds a point.
#pragma once

#include <algorithm>
#include <meniscus/core/messages.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <optional>
#include <vector>

namespace meniscus::detail {

template <int Dim>
struct CellPlace {
  int cell = 0;
  std::array<double, Dim + 1> barycentric{};
  double gap = 0;  // by which the point was moved
};

/// A tree of boxes around the cells. Use it through find_cell().
template <int Dim>
class CellTree {
 public:
  explicit CellTree(const Mesh<Dim>& mesh) : leaves_(mesh.cell_count()) {
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const auto corners = mesh.corners(cell);
      leaves_[cell] = {{corners[0], corners[0]}, cell};
      for (const auto& x : corners) leaves_[cell].bounds.include({x, x});
    }
    build(0, 0, mesh.cell_count());
  }

  /// Calls visit(cell), until that returns true, for the cells whose boxes come within `slack` of the point.
  template <class Visit>
  void search(const Point<Dim>& x, double slack, const Visit& visit) const {
    descend(0, 0, static_cast<int>(leaves_.size()), x, slack, visit);
  }

 private:
  static constexpr int leaves_of_a_node = 16;

  struct Bounds {
    Point<Dim> low, high;

    void include(const Bounds& other) {
      for (int i = 0; i < Dim; ++i) low[i] = std::min(low[i], other.low[i]), high[i] = std::max(high[i], other.high[i]);
    }
    [[nodiscard]] bool holds(const Point<Dim>& x, double slack) const {
      bool inside = true;
      for (int i = 0; i < Dim; ++i) inside = inside && x[i] >= low[i] - slack && x[i] <= high[i] + slack;
      return inside;
    }
  };
  struct Leaf {
    Bounds bounds;
    int cell;
  };

  void build(std::size_t node, int begin, int end) {
    Bounds bounds = leaves_[begin].bounds;
    for (int i = begin; i < end; ++i) bounds.include(leaves_[i].bounds);
    nodes_.resize(std::max(nodes_.size(), node + 1));
    nodes_[node] = bounds;
    if (end - begin <= leaves_of_a_node) return;
    const Point<Dim> extent = bounds.high - bounds.low;
    const auto axis = std::max_element(extent.entries, extent.entries + Dim) - extent.entries;
    const int middle = (begin + end) / 2;
    std::nth_element(leaves_.begin() + begin, leaves_.begin() + middle, leaves_.begin() + end,
                     [axis](const Leaf& a, const Leaf& b) { return a.bounds.low[axis] < b.bounds.low[axis]; });
    build(2 * node + 1, begin, middle);
    build(2 * node + 2, middle, end);
  }

  template <class Visit>
  bool descend(std::size_t node, int begin, int end, const Point<Dim>& x, double slack, const Visit& visit) const {
    if (!nodes_[node].holds(x, slack)) return false;
    if (end - begin <= leaves_of_a_node) {
      return std::any_of(leaves_.begin() + begin, leaves_.begin() + end,
                         [&](const Leaf& leaf) { return leaf.bounds.holds(x, slack) && visit(leaf.cell); });
    }
    const int middle = (begin + end) / 2;
    return descend(2 * node + 1, begin, middle, x, slack, visit) || descend(2 * node + 2, middle, end, x, slack, visit);
  }

  std::vector<Leaf> leaves_;
  std::vector<Bounds> nodes_;
};

/// The place of a point. One that misses the mesh by up to `slack` is moved into it.
template <int Dim>
std::optional<CellPlace<Dim>> find_cell(const Mesh<Dim>& mesh, const Point<Dim>& x, double slack = 0) {
  const double round_off = place_tolerance * norm(mesh.bounds()[1] - mesh.bounds()[0]);
  std::optional<CellPlace<Dim>> best;
  double least = slack + round_off;
  const auto consider = [&](int cell) {
    const auto corners = mesh.corners(cell);
    const SimplexGeometry<Dim> geometry(corners);
    CellPlace<Dim> place{cell};
    double sum = 0;
    for (int i = 0; i <= Dim; ++i) {
      sum += place.barycentric[i] = std::max(1 + dot(geometry.gradients[i], x - corners[i]), 0.0);
    }
    Point<Dim> gap{};
    for (int i = 0; i <= Dim; ++i) gap += (place.barycentric[i] /= sum) * (corners[i] - x);
    if (dot(gap, gap) <= least * least) {
      place.gap = least = norm(gap);
      best = place;
    }
    return best && least <= round_off;
  };
  const auto& tree = mesh.template cached<CellTree<Dim>>();
  tree.search(x, round_off, consider);
  if (slack > 0 && !(best && least <= round_off)) tree.search(x, slack, consider);
  return best;
}

/// The same for points that all processes ask for. Of each point, one process at most gets a place.
template <int Dim>
std::vector<std::optional<CellPlace<Dim>>> find_cells(const Mesh<Dim>& mesh, const std::vector<Point<Dim>>& points,
                                                      double slack = 0) {
  std::vector<std::optional<CellPlace<Dim>>> places;
  std::vector<double> gaps;
  for (const Point<Dim>& x : points) {
    const auto& place = places.emplace_back(find_cell(mesh, x, slack));
    gaps.push_back(place ? place->gap : infinity());
  }
  const CommunicatorScope scope(mesh.communicator());
  for (std::size_t k = 0; const char is_nearest : has_least(gaps)) {
    if (is_nearest == 0) places[k].reset();
    ++k;
  }
  return places;
}

}  // namespace meniscus::detail
