/// @file
/// Keeps round solids round while a mesh is bisected.
#pragma once

#include <meniscus/core/messages.hpp>
#include <meniscus/mesh/midpoints.hpp>
#include <set>

namespace meniscus::detail {

/// The nearest point on the surface of a ball.
template <int Dim>
Point<Dim> onto_ball(const SolidBall& ball, const Point<Dim>& x) {
  const Point<Dim> centre = resized<Dim>(ball.center);
  return centre + ball.radius / norm(x - centre) * (x - centre);
}

/// The round solid that a facet of the boundary belongs to, or null.
template <int Dim>
const SolidBall* ball_under(const Mesh<Dim>& mesh, Facet facet) {
  const auto vertices = facet_vertices(mesh.cells()[facet.cell], facet.side);
  for (const SolidBall& ball : mesh.data().round_solids) {
    const Point<Dim> centre = resized<Dim>(ball.center);
    const auto lies_on_it = [&](int vertex) {
      return std::abs(norm(mesh.vertices()[vertex] - centre) - ball.radius) < 1e-4 * ball.radius;
    };
    if (!std::all_of(vertices.begin(), vertices.end(), lies_on_it)) continue;
    const Point<Dim> inwards = centre - centre_of(mesh.data(), vertices);
    const Point<Dim> normal = SimplexGeometry<Dim>(mesh.corners(facet.cell)).outward_normal(facet.side);
    if (dot(normal, inwards) > 0.8 * ball.radius) return &ball;
  }
  return nullptr;
}

/// For each side of each cell, the result of ball_under(). Use it as `mesh.cached<RoundSides<Dim>>()`.
template <int Dim>
struct RoundSides {
  std::vector<std::array<const SolidBall*, Dim + 1>> of_cell;

  explicit RoundSides(const Mesh<Dim>& mesh) : of_cell(mesh.cell_count()) {
    for (const auto& entry : mesh.boundaries()) {
      for (const Facet facet : entry.second) of_cell[facet.cell][facet.side] = ball_under(mesh, facet);
    }
  }
};

/// Moves the new vertices on round solids outwards, and lets those in the cells behind them follow.
template <int Dim>
class Rounding {
 public:
  Rounding(const Mesh<Dim>& coarse, const Midpoints<Dim>& midpoints) : coarse_(coarse), midpoints_(midpoints) {}

  /// Takes each cell of the refined mesh that this process owns.
  void add_cell(const std::array<int, Dim + 1>& vertices) { cells_.push_back(vertices); }

  /// Takes each facet of its boundaries, with the coarse facet that holds it.
  void add_facet(const std::array<int, Dim>& vertices, Facet within) {
    const SolidBall* ball = coarse_.template cached<RoundSides<Dim>>().of_cell[within.cell][within.side];
    const Point<Dim> normal = SimplexGeometry<Dim>(coarse_.corners(within.cell)).outward_normal(within.side);
    for (const int vertex : vertices) {
      Surfaces& surfaces = surfaces_[vertex];
      if (ball == nullptr) surfaces.planes.push_back(normal);
      if (ball != nullptr && std::count(surfaces.balls.begin(), surfaces.balls.end(), ball) == 0)
        surfaces.balls.push_back(ball);
    }
  }

  /// In a gap that is narrower than the bulge, a cell would turn over. Its vertices stay where bisection put them.
  [[nodiscard]] std::vector<Point<Dim>> places() const {
    const std::vector<Point<Dim>>& straight = midpoints_.places();
    std::vector<char> pinned(straight.size());
    for (;;) {
      std::vector<Point<Dim>> places = moved(pinned);
      std::vector<int> unsound;
      for (const auto& cell : cells_) {
        Corners<Dim> before, after;
        for (int i = 0; i <= Dim; ++i) before[i] = straight[cell[i]], after[i] = places[cell[i]];
        if (SimplexGeometry<Dim>(after).determinant / SimplexGeometry<Dim>(before).determinant > 0.2) continue;
        unsound.insert(unsound.end(), cell.begin(), cell.end());
      }
      if (on_all_ranks(unsound.empty())) return places;
      // Processes number the vertices differently, but agree on their places to the last bit.
      std::vector<std::array<double, Dim>> own;
      own.reserve(unsound.size());
      for (const int vertex : unsound) own.push_back(std::to_array(straight[vertex].entries));
      own = gathered(std::move(own));
      const std::set<std::array<double, Dim>> all(own.begin(), own.end());
      for (int vertex = 0; vertex < std::ssize(straight); ++vertex) {
        if (all.contains(std::to_array(straight[vertex].entries))) pinned[midpoints_.original(vertex)] = 1;
      }
    }
  }

 private:
  struct Surfaces {
    std::vector<const SolidBall*> balls;
    std::vector<Point<Dim>> planes;  // by their normals
  };

  [[nodiscard]] std::vector<Point<Dim>> moved(const std::vector<char>& pinned) const {
    const std::vector<Point<Dim>>& straight = midpoints_.places();
    std::vector<Point<Dim>> places = straight;
    for (auto vertex = static_cast<int>(coarse_.vertices().size()); vertex < std::ssize(places); ++vertex) {
      const auto [a, b] = midpoints_.ends(vertex);
      if (const int original = midpoints_.original(vertex); original != vertex) {
        places[vertex] += places[original] - straight[original];
      } else if (pinned[vertex] == 0) {
        places[vertex] = on_surfaces(vertex, 0.5 * (places[a] + places[b]));
      }
    }
    return places;
  }

  /// Where surfaces meet, projecting onto each in turn leads to their common edge.
  [[nodiscard]] Point<Dim> on_surfaces(int vertex, const Point<Dim>& start) const {
    const auto found = surfaces_.find(vertex);
    if (found == surfaces_.end() || found->second.balls.empty()) return start;
    const auto& [balls, planes] = found->second;
    const double margin = place_tolerance * norm(coarse_.bounds()[1] - coarse_.bounds()[0]);
    Point<Dim> x = start;
    for (int round = 0; round < (Dim == 2 ? 1 : 40); ++round) {
      for (const SolidBall* ball : balls) x = onto_ball(*ball, x);
      for (const Point<Dim>& normal : planes) x += dot(start - x, normal) * normal;
      for (int i = 0; i < Dim; ++i) {
        if (std::min(start[i] - coarse_.bounds()[0][i], coarse_.bounds()[1][i] - start[i]) < margin) x[i] = start[i];
      }
    }
    return x;
  }

  const Mesh<Dim>& coarse_;
  const Midpoints<Dim>& midpoints_;
  std::vector<std::array<int, Dim + 1>> cells_;
  std::map<int, Surfaces> surfaces_;
};

}  // namespace meniscus::detail
