/// @file
/// The cells that are too coarse for how near they lie to some points.
#pragma once

#include <meniscus/adapt/band.hpp>
#include <meniscus/mesh/nearby.hpp>
#include <meniscus/mesh/refinement.hpp>

namespace meniscus::detail {

/// Each process gives its own points. All of them make each call, except is_too_coarse().
template <int Dim>
class Surroundings {
 public:
  /// No cell within the radius may be larger than the size.
  struct Rule {
    double radius, size;
  };

  /// The sizes of the rules must rise.
  Surroundings(const Mesh<Dim>& mesh, const std::vector<Point<Dim>>& points, std::vector<Rule> rules)
      : mesh_(mesh), rules_(std::move(rules)), tree_(points, mesh, widest(rules_)) {
    for (const Point<Dim>& x : points) extent_.include(x);
  }

  /// By the points of this process alone.
  [[nodiscard]] bool is_too_coarse(const Corners<Dim>& corners) const {
    const auto vicinity = vicinity_of(corners);
    return vicinity && tree_.any_within(vicinity->x, vicinity->reach);
  }

  /// For each of `count` cells, whether it is too coarse by the points of any process.
  [[nodiscard]] std::vector<char> objections(std::size_t count, FunctionRef<Corners<Dim>(std::size_t)> corners) const {
    std::vector<Vicinity<Dim>> vicinities;
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < count; ++cell) {
      const auto vicinity = vicinity_of(corners(cell));
      if (!vicinity) continue;
      vicinities.push_back(*vicinity);
      cells.push_back(cell);
    }
    const auto findings = find_nearest(mesh_, extent_, vicinities, [&](const Vicinity<Dim>& vicinity) {
      return Finding{tree_.any_within(vicinity.x, vicinity.reach) ? 0 : infinity()};
    });
    std::vector<char> result(count);
    for (std::size_t k = 0; k < cells.size(); ++k) result[cells[k]] = static_cast<char>(findings[k].distance == 0);
    return result;
  }

  /// Whether no cell of the mesh is too coarse.
  [[nodiscard]] bool are_resolved() const {
    const auto found = objections(mesh_.cell_count(), [&](std::size_t cell) { return mesh_.corners(cell); });
    return on_all_ranks(std::count(found.begin(), found.end(), 1) == 0);
  }

  /// It must not outlive this.
  [[nodiscard]] SharedMarker<Dim> marker() const {
    return {[this](const Corners<Dim>& corners) { return is_too_coarse(corners); },
            [this](const std::vector<Corners<Dim>>& cells) {
              return objections(cells.size(), [&](std::size_t cell) { return cells[cell]; });
            }};
  }

  /// How far the furthest of the places lies from its nearest point. Those beyond the widest radius do not count.
  [[nodiscard]] double furthest(const std::vector<Point<Dim>>& places) const {
    std::vector<Vicinity<Dim>> vicinities;
    vicinities.reserve(places.size());
    for (const Point<Dim>& x : places) vicinities.push_back({x, widest(rules_)});
    const auto nearest = [&](const Vicinity<Dim>& vicinity) {
      const auto point = tree_.nearest(vicinity.x, vicinity.reach);
      return Finding{point ? norm(*point - vicinity.x) : infinity()};
    };
    double distance = 0;
    for (const Finding& finding : find_nearest(mesh_, extent_, vicinities, nearest)) {
      if (is_finite(finding.distance)) distance = std::max(distance, finding.distance);
    }
    return max_over_ranks(distance);
  }

 private:
  static double widest(const std::vector<Rule>& rules) {
    double radius = 0;
    for (const Rule& rule : rules) radius = std::max(radius, rule.radius);
    return radius;
  }

  // Where a point would object to the cell.
  [[nodiscard]] std::optional<Vicinity<Dim>> vicinity_of(const Corners<Dim>& corners) const {
    double radius = -1;
    for (const Rule& rule : rules_) {
      if (!is_coarser_than<Dim>(corners, rule.size)) break;
      radius = std::max(radius, rule.radius);
    }
    if (radius < 0) return std::nullopt;
    const Hull<Dim> hull(corners);
    return Vicinity<Dim>{hull.centre, hull.radius + radius};
  }

  Mesh<Dim> mesh_;
  std::vector<Rule> rules_;
  PointTree<Dim> tree_;
  Extent<Dim> extent_;
};

}  // namespace meniscus::detail
