/// @file
/// A k-d tree that finds the nearest of many points, also across periodic seams.
#pragma once

#include <algorithm>
#include <meniscus/mesh/mesh.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <int Dim>
class PointTree {
 public:
  /// Holds the points, and those of their periodic copies that lie within `reach` of the domain.
  PointTree(const std::vector<Point<Dim>>& points, const Mesh<Dim>& domain, double reach) {
    points_.reserve(points.size());
    for (const Point<Dim>& x : points) points_.push_back({x, points_.size()});
    for (int axis = 0; axis < Dim; ++axis) {
      if (!domain.data().periodic[axis]) continue;
      const double low = domain.bounds()[0][axis], high = domain.bounds()[1][axis];
      for (std::size_t i = 0, count = points_.size(); i < count; ++i) {
        for (const double shift : {low - high, high - low}) {
          Entry copy = points_[i];
          copy[axis] += shift;
          if (copy[axis] >= low - reach && copy[axis] <= high + reach) points_.push_back(copy);
        }
      }
    }
    nodes_.resize(points_.size());
    build(0, static_cast<int>(points_.size()));
  }

  /// The nearest point, if one lies within the radius.
  [[nodiscard]] std::optional<Point<Dim>> nearest(const Point<Dim>& x, double radius) const {
    Search search{x, radius * radius, false};
    descend(0, static_cast<int>(points_.size()), search);
    return search.found < 0 ? std::nullopt : std::optional<Point<Dim>>(points_[search.found]);
  }

  /// The number of the nearest point, and where that or its copy lies. There must be one.
  [[nodiscard]] std::pair<std::size_t, Point<Dim>> nearest_of_all(const Point<Dim>& x) const {
    Search search{x, infinity(), false};
    descend(0, static_cast<int>(points_.size()), search);
    const Entry& entry = points_.at(search.found);
    return {entry.number, entry};
  }

  /// Whether any point lies within the radius.
  [[nodiscard]] bool any_within(const Point<Dim>& x, double radius) const {
    Search search{x, radius * radius, true};
    descend(0, static_cast<int>(points_.size()), search);
    return search.found >= 0;
  }

 private:
  struct Entry : Point<Dim> {
    std::size_t number;
  };
  // The median of a range of points splits it, and its node describes the range.
  struct Node {
    Point<Dim> low, high;
    int axis;
  };
  struct Search {
    Point<Dim> x;
    double square;
    bool any_will_do;
    int found = -1;
  };

  void build(int begin, int end) {
    if (begin == end) return;
    Node node{points_[begin], points_[begin], 0};
    for (int axis = 0; axis < Dim; ++axis) {
      for (int i = begin; i < end; ++i) {
        node.low[axis] = std::min(node.low[axis], points_[i][axis]);
        node.high[axis] = std::max(node.high[axis], points_[i][axis]);
      }
      if (node.high[axis] - node.low[axis] > node.high[node.axis] - node.low[node.axis]) node.axis = axis;
    }
    const int middle = (begin + end) / 2;
    std::nth_element(points_.begin() + begin, points_.begin() + middle, points_.begin() + end,
                     [&](const auto& a, const auto& b) { return a[node.axis] < b[node.axis]; });
    nodes_[middle] = node;
    build(begin, middle);
    build(middle + 1, end);
  }

  void descend(int begin, int end, Search& search) const {
    if (begin == end || (search.any_will_do && search.found >= 0)) return;
    const int middle = (begin + end) / 2;
    const Node& node = nodes_[middle];
    Point<Dim> gap;
    for (int i = 0; i < Dim; ++i) gap[i] = search.x[i] - std::clamp(search.x[i], node.low[i], node.high[i]);
    if (dot(gap, gap) > search.square) return;
    const Point<Dim> offset = search.x - Point<Dim>(points_[middle]);
    if (dot(offset, offset) <= search.square) {
      search.square = dot(offset, offset);
      search.found = middle;
    }
    const bool lower_first = offset[node.axis] < 0;
    descend(lower_first ? begin : middle + 1, lower_first ? middle : end, search);
    descend(lower_first ? middle + 1 : begin, lower_first ? end : middle, search);
  }

  std::vector<Entry> points_;
  std::vector<Node> nodes_;
};

}  // namespace meniscus::detail
