/// @file
/// Splits quadrilaterals, pyramids, prisms and hexahedra into conforming simplices.
#pragma once

#include <algorithm>
#include <meniscus/mesh/diagonals.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <int Dim>
struct Splitting {
  std::vector<std::array<int, Dim + 1>> cells;  // in the order of those that they come from
  std::vector<Point<3>> centres;                // new vertices, whose numbers follow the old ones
  std::optional<std::size_t> misshapen;         // the first cell that is flat or tangled, at which the work stopped
  Diagonalisation diagonals;                    // for the facets of the boundaries
};

/// The tetrahedra between a point and those faces of a cell that do not hold it.
struct Cone {
  std::vector<std::array<int, 4>> cells;
  double evenness = 0;  // the least volume over the mean one; not positive if a tetrahedron is flat or inverted
};

/// None if `apex` lies on a face whose diagonal passes it by. `tip` is its place, since it may be a new vertex.
inline Cone cone_from(int apex, const Point<3>& tip, const std::vector<std::vector<std::array<int, 3>>>& faces,
                      const std::vector<Point<3>>& places) {
  const auto holds_apex = [&](const auto& triangle) { return std::count(triangle.begin(), triangle.end(), apex) > 0; };
  Cone cone;
  double sum = 0, least = infinity(), greatest = -infinity();
  for (const auto& face : faces) {
    if (std::all_of(face.begin(), face.end(), holds_apex)) continue;
    if (std::any_of(face.begin(), face.end(), holds_apex)) return {};
    for (const auto& [a, b, c] : face) {
      const Corners<3> corners{tip, places[a], places[b], places[c]};
      if (is_flat<3>(corners)) return {};
      const double volume = SimplexGeometry<3>(corners).determinant;
      sum += volume;
      least = std::min(least, volume);
      greatest = std::max(greatest, volume);
      cone.cells.push_back({apex, a, b, c});
    }
  }
  if (sum != 0) cone.evenness = (sum > 0 ? least : greatest) / sum * static_cast<double>(cone.cells.size());
  return cone;
}

/// From its best corner, or from its centre where no corner gives fair tetrahedra. Returns whether that worked.
inline bool split_cell(const Polytope& cell, const std::vector<Point<3>>& places, Splitting<3>& result) {
  std::vector<std::vector<std::array<int, 3>>> faces;
  for (const Polygon& face : faces_of(cell.form)) faces.push_back(result.diagonals.triangles(cell.at(face)));
  Cone best;
  Point<3> sum{};
  for (const int vertex : cell.vertices()) {
    Cone cone = cone_from(vertex, places[vertex], faces, places);
    if (cone.evenness > 1.01 * best.evenness) best = std::move(cone);  // Round-off must not choose between equals.
    sum += places[vertex];
  }
  if (constexpr double fair = 0.15; best.evenness < fair) {
    const Point<3> centre = sum / static_cast<double>(corner_count(cell.form));
    Cone cone = cone_from(static_cast<int>(places.size() + result.centres.size()), centre, faces, places);
    if (cone.evenness > 2 * best.evenness) {
      best = std::move(cone);
      result.centres.push_back(centre);
    }
  }
  result.cells.insert(result.cells.end(), best.cells.begin(), best.cells.end());
  return !best.cells.empty();
}

inline bool split_cell(const Polytope& cell, const std::vector<Point<3>>& places, Splitting<2>& result) {
  int turned_left = 0;
  const auto triangles = result.diagonals.triangles(cell.at(faces_of(cell.form)[0]));
  for (const auto& [a, b, c] : triangles) {
    const Corners<2> corners{resized<2>(places[a]), resized<2>(places[b]), resized<2>(places[c])};
    if (is_flat<2>(corners)) return false;
    if (SimplexGeometry<2>(corners).determinant > 0) ++turned_left;
  }
  result.cells.insert(result.cells.end(), triangles.begin(), triangles.end());
  return !triangles.empty() && (turned_left == 0 || turned_left == std::ssize(triangles));
}

template <int Dim>
Splitting<Dim> split_cells(const std::vector<Point<3>>& places, const std::vector<Polytope>& cells,
                           Diagonalisation diagonals) {
  Splitting<Dim> result{{}, {}, {}, std::move(diagonals)};
  for (std::size_t index = 0; index < cells.size() && !result.misshapen; ++index) {
    const Polytope& cell = cells[index];
    if (is_simplex(cell.form)) {
      std::copy_n(cell.corners.begin(), Dim + 1, result.cells.emplace_back().begin());
    } else if (!split_cell(cell, places, result)) {
      result.misshapen = index;
    }
  }
  return result;
}

/// Simplices stay as they are. The result refers to `places`.
template <int Dim>
Splitting<Dim> split_into_simplices(const std::vector<Point<3>>& places, const std::vector<Polytope>& cells) {
  constexpr Diagonalisation::Rules plainest{.alternate = false, .mind_angles = false};
  if (std::all_of(cells.begin(), cells.end(), [](const Polytope& cell) { return is_simplex(cell.form); })) {
    return split_cells<Dim>(places, cells, {places, {}, plainest});
  }
  // A thin cell on a curved wall needs its floor and its roof cut alike, which the plainer rules are surer to do.
  for (const bool alternate : {true, false}) {
    auto result = split_cells<Dim>(places, cells, {places, cells, {.alternate = alternate}});
    if (!result.misshapen || Dim == 2) return result;
  }
  return split_cells<Dim>(places, cells, {places, cells, plainest});
}

}  // namespace meniscus::detail
