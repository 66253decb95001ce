/// @file
/// The distance to a zero set near walls of no thickness. A shape that jumps at such a wall has no interface there,
/// and an interface on one side is not felt on the other.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <meniscus/mesh/point_tree.hpp>
#include <meniscus/mesh/two_sided.hpp>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// From the origin to the convex hull of a few points that lie about in a line (2D) or a plane (3D).
template <int Dim>
double distance_to_hull(const std::vector<Point<Dim>>& x) {
  double least = infinity();
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Point<Dim> edge = x[j] - x[i];
      const double share = dot(edge, edge) > 0 ? std::clamp(-dot(x[i], edge) / dot(edge, edge), 0.0, 1.0) : 0;
      least = std::min(least, norm(x[i] + share * edge));
      if constexpr (Dim == 3) {
        for (std::size_t k = 0; k < j; ++k) {
          const Point<3> normal = cross(edge, x[k] - x[i]);
          const auto passes = [&](std::size_t a, std::size_t b) { return dot(cross(x[a], x[b]), normal) > 0; };
          if (passes(i, j) && passes(j, k) && passes(k, i)) {
            least = std::min(least, std::abs(dot(x[i], normal)) / norm(normal));
          }
        }
      }
    }
  }
  return least;
}

/// Hands the nearest piece of a zero set on from vertex to vertex, and so never through a wall.
template <int Dim>
class PieceSearch {
 public:
  /// `pieces` has, for each cell, the places where the zero set cuts its edges.
  PieceSearch(const Mesh<Dim>& mesh, std::vector<std::vector<Point<Dim>>> pieces)
      : mesh_(mesh),
        pieces_(std::move(pieces)),
        around_(mesh.vertices().size()),
        distances_(around_.size(), infinity()),
        settled_(around_.size()) {
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      for (const int vertex : mesh.cells()[cell]) around_[mesh.image(vertex).original].push_back(cell);
    }
  }

  /// Of the original vertices. Beyond `reach` they are only some value beyond it.
  std::vector<double> distances(double reach) && {
    for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
      if (!pieces_[cell].empty()) offer(cell, cell, 0);
    }
    while (!offers_.empty()) {
      const auto [offered, vertex, first_piece, floor] = offers_.top();
      offers_.pop();
      if (std::exchange(settled_[vertex], 1) != 0) continue;
      const int piece = nearest_from(first_piece, vertex);
      distances_[vertex] = std::max(floor, distance_to(piece, vertex));
      if (distances_[vertex] > reach) continue;
      // Round the end of a wall the straight distance shrinks again, but the way through the fluid does not.
      for (const int cell : around_[vertex]) {
        offer(cell, piece, std::max(floor, distances_[vertex] - longest_edge<Dim>(mesh_.corners(cell))));
      }
    }
    return std::move(distances_);
  }

 private:
  using Offer = std::tuple<double, int, int, double>;  // a distance, its vertex and its piece, and a lower bound

  [[nodiscard]] double distance_to(int piece, int vertex) const {
    const Point<Dim> extent = mesh_.bounds()[1] - mesh_.bounds()[0];
    Point<Dim> x = mesh_.vertices()[vertex];
    for (int i = 0; i < Dim; ++i) {
      if (mesh_.data().periodic[i]) x[i] += extent[i] * std::round((pieces_[piece][0][i] - x[i]) / extent[i]);
    }
    auto offsets = pieces_[piece];
    for (auto& offset : offsets) offset = offset - x;
    return distance_to_hull(offsets);
  }

  // Walks along the zero set for as long as that leads nearer.
  [[nodiscard]] int nearest_from(int piece, int vertex) const {
    double least = distance_to(piece, vertex);
    for (int start = -1; start != piece;) {
      start = piece;
      for (const int corner : mesh_.cells()[start]) {
        for (const int cell : around_[mesh_.image(corner).original]) {
          const double distance = pieces_[cell].empty() ? least : distance_to(cell, vertex);
          if (distance >= least) continue;
          least = distance;
          piece = cell;
        }
      }
    }
    return piece;
  }

  void offer(int cell, int piece, double floor) {
    for (const int corner : mesh_.cells()[cell]) {
      const int vertex = mesh_.image(corner).original;
      if (settled_[vertex] != 0) continue;
      const double distance = std::max(floor, distance_to(piece, vertex));
      if (distance >= distances_[vertex]) continue;
      distances_[vertex] = distance;
      offers_.emplace(distance, vertex, piece, floor);
    }
  }

  Mesh<Dim> mesh_;
  std::vector<std::vector<Point<Dim>>> pieces_;
  std::vector<std::vector<int>> around_;  // the cells at each original vertex
  std::vector<double> distances_;
  std::vector<char> settled_;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
};

/// Where each vertex reads the level: at its place, or a little way into its own side of a wall across which the sign
/// changes. That way is a share of the cell, since the facets of a curved wall stray from the curve in a formula.
template <int Dim, class Level>
std::vector<Point<Dim>> reading_offsets(const Mesh<Dim>& mesh, const std::vector<Facet>& walls, const Level& level) {
  std::vector<Point<Dim>> offsets(mesh.vertices().size());
  std::vector<int> counts(offsets.size());
  for (const Facet& facet : walls) {
    const SimplexGeometry<Dim> cell(mesh.corners(facet.cell));
    for (const int corner : facet_vertices(mesh.cells()[facet.cell], facet.side)) {
      const int vertex = mesh.image(corner).original;
      offsets[vertex] += -0.75 * cell.height(facet.side) * cell.outward_normal(facet.side);
      ++counts[vertex];
    }
  }
  for (std::size_t vertex = 0; vertex < offsets.size(); ++vertex) {
    if (counts[vertex] == 0) continue;
    const Point<Dim> x = mesh.vertices()[vertex], offset = offsets[vertex] / static_cast<double>(counts[vertex]);
    const double before = level(x + offset);
    const bool jumps = (before > 0) != (level(x - offset) > 0) || (before > 0) != (level(x) > 0);
    offsets[vertex] = jumps && !is_nan(before) ? offset : Point<Dim>{};
  }
  return offsets;
}

/// At which share of the way the level changes its sign.
template <int Dim, class Level>
double share_to_zero(const Level& level, const Point<Dim>& inside, const Point<Dim>& outside) {
  double share = 0;
  for (int halvings = 1; halvings <= 40; ++halvings) {
    const double further = share + std::ldexp(1.0, -halvings);
    if (level(inside + further * (outside - inside)) > 0) share = further;
  }
  return share;
}

/// Corrects the signed distances of the original vertices that are no further from a thin wall than from a zero.
template <int Dim, class Level>
void mind_thin_walls(const Mesh<Dim>& mesh, const Level& level, double reach, std::vector<double>& distances) {
  const std::vector<Facet> walls = two_sided_facets(mesh);
  if (walls.empty()) return;
  const auto offsets = reading_offsets(mesh, walls, level);
  const auto site = [&](int vertex) { return mesh.vertices()[vertex] + offsets[mesh.image(vertex).original]; };
  std::vector<char> positive(distances.size());
  for (int vertex = 0; vertex < std::ssize(positive); ++vertex) {
    positive[vertex] = level(site(mesh.image(vertex).original)) > 0 ? 1 : 0;
  }
  std::vector<std::vector<Point<Dim>>> pieces(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (const int a : mesh.cells()[cell]) {
      for (const int b : mesh.cells()[cell]) {
        if (positive[a] <= positive[b]) continue;
        const double share = share_to_zero(level, site(a), site(b));
        pieces[cell].push_back((1 - share) * mesh.vertices()[a] + share * mesh.vertices()[b]);
      }
    }
  }
  const auto sheltered = PieceSearch<Dim>(mesh, std::move(pieces)).distances(reach);

  std::vector<Point<Dim>> centres;
  double spacing = 0;
  for (const Facet& facet : walls) {
    centres.push_back(centre_of(mesh.data(), facet_vertices(mesh.cells()[facet.cell], facet.side)));
    spacing = std::max(spacing, longest_edge<Dim>(mesh.corners(facet.cell)));
  }
  const PointTree<Dim> tree(centres, mesh, reach + spacing);
  for (int vertex = 0; vertex < std::ssize(distances); ++vertex) {
    if (!tree.any_within(mesh.vertices()[vertex], std::min(std::abs(distances[vertex]), reach) + spacing)) continue;
    distances[vertex] = positive[vertex] != 0 ? sheltered[vertex] : -sheltered[vertex];
  }
}

}  // namespace meniscus::detail
