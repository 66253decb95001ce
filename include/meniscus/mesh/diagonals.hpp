/// @file
/// Along which diagonal each quadrilateral is cut. The choice rests on the face alone, so the cells on its two sides
/// agree. It is also the same for two faces that lie opposite each other in the bounding box, which may be periodic.
#pragma once

#include <algorithm>
#include <cmath>
#include <meniscus/mesh/periodic_sides.hpp>
#include <meniscus/mesh/polytope.hpp>
#include <numbers>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// For each vertex, the one that would stand for it if the mesh were periodic along every axis.
inline std::vector<int> lowest_copies(const std::vector<Point<3>>& places) {
  std::vector<int> copies(places.size());
  std::iota(copies.begin(), copies.end(), 0);
  Point<3> low = places[0], high = places[0];
  for (const auto& x : places) {
    for (int i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], x[i]);
      high[i] = std::max(high[i], x[i]);
    }
  }
  const Point<3> extent = high - low;
  // Within the unit cube, with its upper sides folded onto the lower ones.
  std::vector<Point<3>> folded(places.size());
  std::vector<std::pair<double, int>> on_sides;
  for (int vertex = 0; vertex < std::ssize(places); ++vertex) {
    bool on_side = false;
    for (int i = 0; i < 3; ++i) {
      if (extent[i] <= place_tolerance * norm(extent)) continue;
      const double share = (places[vertex][i] - low[i]) / extent[i];
      const bool at_end = std::min(share, 1 - share) <= place_tolerance;
      folded[vertex][i] = at_end ? 0 : share;
      on_side = on_side || at_end;
    }
    if (on_side && is_finite(norm(folded[vertex]))) on_sides.emplace_back(oblique_place(folded[vertex]), vertex);
  }
  std::sort(on_sides.begin(), on_sides.end());
  const double window = 4 * place_tolerance;
  for (auto entry = on_sides.begin(); entry != on_sides.end(); ++entry) {
    const auto is_copy = [&](const auto& other) {
      return norm(folded[other.second] - folded[entry->second]) <= window;
    };
    const auto first = std::lower_bound(on_sides.begin(), entry, std::pair(entry->first - 2 * window, 0));
    const auto copy = std::find_if(first, entry, is_copy);
    if (copy != entry) copies[entry->second] = copies[copy->second];
  }
  return copies;
}

/// For each vertex, how many edges lie between it and the nearest hub. No cell has two hubs. On a grid they are the
/// vertices whose indices are all even, so diagonals that run from the lowest level alternate as those of a Box do.
inline std::vector<int> hub_levels(const std::vector<Point<3>>& places, const std::vector<Polytope>& cells) {
  const std::vector<int> copies = lowest_copies(places);
  std::vector<std::vector<const Polytope*>> around(places.size());
  for (const Polytope& cell : cells) {
    for (const int vertex : cell.vertices()) around[copies[vertex]].push_back(&cell);
  }
  std::vector<std::pair<double, int>> order;
  order.reserve(places.size());
  for (int vertex = 0; vertex < std::ssize(places); ++vertex) order.emplace_back(oblique_place(places[vertex]), vertex);
  std::sort(order.begin(), order.end());

  constexpr int unvisited = 4, farthest = 3;
  std::vector<int> levels(places.size(), unvisited);
  for (const auto& entry : order) {
    const int hub = copies[entry.second];
    if (levels[hub] != unvisited) continue;
    for (const Polytope* cell : around[hub]) {
      for (const int vertex : cell->vertices()) levels[copies[vertex]] = farthest;
    }
    levels[hub] = 0;
  }
  const auto pass_along = [&](const Polygon& face) {
    for (int i = 0; i < side_count(face); ++i) {
      int &a = levels[copies[face[i]]], &b = levels[copies[face[(i + 1) % side_count(face)]]];
      a = std::min(a, b + 1);
      b = std::min(b, a + 1);
    }
  };
  for (int round = 1; round < farthest; ++round) {
    for (const Polytope& cell : cells) {
      for (const Polygon& face : faces_of(cell.form)) pass_along(cell.at(face));
    }
  }
  for (std::size_t vertex = 0; vertex < levels.size(); ++vertex) levels[vertex] = levels[copies[vertex]];
  return levels;
}

/// A diagonal starts from the first vertex of its face in one order of all vertices. Then every cell has a corner
/// that sees all of its faces cut from there (Dompierre, Labbé, Vallet and Camarero, 1999).
class Diagonalisation {
 public:
  struct Rules {
    bool alternate = true;    ///< Order by hub_levels() first, and only then by oblique_place().
    bool mind_angles = true;  ///< Take the other diagonal if that cuts a much blunter corner.
  };
  using Triangle = std::array<int, 3>;

  Diagonalisation(const std::vector<Point<3>>& places, const std::vector<Polytope>& cells, Rules rules)
      : places_(places), rules_(rules), levels_(places.size()) {
    if (rules.alternate) levels_ = hub_levels(places, cells);
    for (const Polytope& cell : cells) {
      for (const Polygon& face : faces_of(cell.form)) {
        if (dimension_of(cell.form) < 3 || side_count(face) == 4) continue;
        const Polygon vertices = cell.at(face);
        for (int i = 0; i < 3; ++i) edges_.push_back(sorted(std::array{vertices[i], vertices[(i + 1) % 3]}));
      }
    }
    std::sort(edges_.begin(), edges_.end());
  }

  /// The triangles of a face, oriented as it is. Those in which a vertex repeats are left out.
  [[nodiscard]] std::vector<Triangle> triangles(Polygon face) const {
    if (side_count(face) == 4 && !is_cut_at_first_corner(face)) std::rotate(face.begin(), face.begin() + 1, face.end());
    std::vector<Triangle> result;
    for (int i = 2; i < side_count(face); ++i) {
      if (face[0] != face[i - 1] && face[0] != face[i] && face[i - 1] != face[i]) {
        result.push_back({face[0], face[i - 1], face[i]});
      }
    }
    return result;
  }

 private:
  [[nodiscard]] bool is_cut_at_first_corner(const Polygon& face) const {
    // Some meshers set two tetrahedra on a quadrilateral, with no pyramid between.
    for (const int k : {0, 1}) {
      if (std::binary_search(edges_.begin(), edges_.end(), sorted(std::array{face[k], face[k + 2]}))) return k == 0;
    }
    const auto rank = [&](int vertex) { return std::tuple(levels_[vertex], oblique_place(places_[vertex]), vertex); };
    const int usual = std::min(rank(face[0]), rank(face[2])) < std::min(rank(face[1]), rank(face[3])) ? 0 : 1;
    if (!rules_.mind_angles) return usual == 0;
    // The factor is irrational, so that round-off does not decide on a regular mesh.
    const double cut = std::min(turn(face, usual), turn(face, usual + 2));
    const double kept = std::min(turn(face, 1 - usual), turn(face, 3 - usual));
    return (kept < cut / std::numbers::sqrt2 ? 1 - usual : usual) == 0;
  }

  // π less the inner angle at a corner; negative where the face is not convex.
  [[nodiscard]] double turn(const Polygon& face, int corner) const {
    const auto x = [&](int i) { return places_[face[(corner + i) % 4]]; };
    const Point<3> normal = cross(x(2) - x(0), x(3) - x(1)), in = x(0) - x(3), out = x(1) - x(0);
    return std::atan2(dot(cross(in, out), normal), dot(in, out) * norm(normal));
  }

  const std::vector<Point<3>>& places_;
  Rules rules_;
  std::vector<int> levels_;
  std::vector<std::array<int, 2>> edges_;  // of the triangular faces of solid cells
};

}  // namespace meniscus::detail
