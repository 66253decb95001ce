/// @file
/// Where the interface is, where it enters and where it starts, as points that the fine cells must surround.
#pragma once

#include <algorithm>
#include <meniscus/mesh/distance.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/model/state.hpp>
#include <variant>
#include <vector>

namespace meniscus::detail {

/// The interface is where |φ| lies below this.
inline constexpr double interface_level = 0.9;

template <int Dim>
struct Front {
  std::vector<Point<Dim>> points;
  double speed = 0;   // the largest, normal to the interface
  double volume = 0;  // roughly, of a layer of thickness ε around φ = 0
};

/// A ball around a cell.
template <int Dim>
struct Hull {
  Point<Dim> centre{};
  double radius = 0;

  explicit Hull(const Corners<Dim>& corners) {
    for (const auto& x : corners) centre += x / (Dim + 1.0);
    for (const auto& x : corners) radius = std::max(radius, dot(x - centre, x - centre));
    // With a little to spare, so that round-off does not decide about the points of a lattice.
    radius = 1.0001 * std::sqrt(radius);
  }
};

/// Bisection keeps cells stretched, so those are also judged by their length.
template <int Dim>
bool is_coarser_than(const Corners<Dim>& corners, double size) {
  const double longest = (1.01 + Dim / 2.0) * size;
  for (int e = 0; e < edge_count<Dim>; ++e) {
    const Point<Dim> edge = corners[simplex_edges[e][0]] - corners[simplex_edges[e][1]];
    if (dot(edge, edge) > longest * longest) return true;
  }
  return std::abs(SimplexGeometry<Dim>(corners).determinant) > (1 + 1e-6) * size * size * (Dim == 3 ? size : 1);
}

/// The way from |φ| = 0.9 to 0.99 in the planar profile, within one to three times ε.
inline double profile_tail(const Interface& interface) {
  double tail = 0;
  for (const double side : {-1, 1}) {
    double inner = 0, outer = 0;
    while (inner < 10 && std::abs(interface.potential.profile(side * inner)) < interface_level) inner += 1.0 / 16;
    while (outer < 13 && std::abs(interface.potential.profile(side * outer)) < 0.99) outer += 1.0 / 16;
    tail = std::max(tail, outer - inner);
  }
  return std::clamp(tail, 1.0, 3.0) * interface.thickness;
}

template <int Dim>
Front<Dim> find_front(const Level<Dim>& level, double thickness) {
  const Mesh<Dim>& mesh = level.mesh();
  Front<Dim> front;
  std::vector<char> within(mesh.vertices().size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const auto& vertices = mesh.cells()[cell];
    std::array<double, Dim + 1> phi;
    for (int i = 0; i <= Dim; ++i) phi[i] = level.phase.at_vertex(vertices[i]);
    const auto [least, most] = std::minmax_element(phi.begin(), phi.end());
    if (*least >= interface_level || *most <= -interface_level) continue;
    const auto x = mesh.corners(cell);
    const SimplexGeometry<Dim> geometry(x);
    const Point<Dim> gradient = geometry.gradient_of(phi);
    // Around a small drop the bulk value of φ may itself fall below the level, but there it is flat.
    const double limit = thickness * norm(gradient) > 0.03 ? interface_level : 0.5;
    for (int i = 0; i <= Dim; ++i) within[vertices[i]] |= std::abs(phi[i]) < limit;
    if (*least > 0 || *most <= 0) continue;
    front.volume += geometry.volume() * thickness / longest_edge<Dim>(x);
    for (const int vertex : vertices) {
      front.speed = std::max(front.speed, std::abs(dot(level.velocity.at_vertex(vertex), gradient)) / norm(gradient));
    }
    for (int e = 0; e < edge_count<Dim>; ++e) {
      const auto [a, b] = simplex_edges[e];
      if (phi[a] * phi[b] >= 0 || std::min(std::abs(phi[a]), std::abs(phi[b])) < limit) continue;
      front.points.push_back(x[a] + phi[a] / (phi[a] - phi[b]) * (x[b] - x[a]));
    }
  }
  for (std::size_t vertex = 0; vertex < within.size(); ++vertex) {
    if (within[vertex] != 0) front.points.push_back(mesh.vertices()[vertex]);
  }
  return front;
}

/// Calls visit(barycentric) on a lattice over a facet, with about this spacing.
template <int Dim, class Visit>
void sample_facet(const Corners<Dim>& corners, int side, double spacing, const Visit& visit) {
  const int parts = static_cast<int>(std::min(longest_edge<Dim>(corners) / spacing + 0.999, Dim == 2 ? 1e3 : 30)) + 1;
  for (int i = 0; i <= parts; ++i) {
    for (int j = 0; j <= (Dim == 3 ? parts - i : 0); ++j) {
      std::array<double, Dim + 1> lambda{};
      lambda[(side + 1) % (Dim + 1)] = static_cast<double>(i) / parts;
      lambda[(side + 2) % (Dim + 1)] = static_cast<double>(parts - i - j) / parts;
      if (Dim == 3) lambda[(side + 3) % (Dim + 1)] = static_cast<double>(j) / parts;
      visit(lambda);
    }
  }
}

/// Adds the places where, within the next τ, an inflow brings another fluid than the one that is there.
template <int Dim>
void add_inflows(Front<Dim>& front, const Problem& problem, const Level<Dim>& level, double tau, double spacing) {
  for (const auto& [name, facets] : level.mesh().boundaries()) {
    const auto* inflow = std::get_if<Inflow>(&problem.boundaries.at(name));
    const auto* open = std::get_if<Open>(&problem.boundaries.at(name));
    if (inflow == nullptr && (open == nullptr || !open->phase)) continue;
    const Expression& entering = inflow != nullptr ? inflow->phase : *open->phase;
    for (const Facet& facet : facets) {
      const auto corners = level.mesh().corners(facet.cell);
      const Point<Dim> normal = SimplexGeometry<Dim>(corners).outward_normal(facet.side);
      sample_facet<Dim>(corners, facet.side, spacing, [&](const std::array<double, Dim + 1>& lambda) {
        Point<Dim> x{};
        for (int i = 0; i <= Dim; ++i) x += lambda[i] * corners[i];
        const bool inner = level.phase.in_cell(facet.cell, lambda) > 0;
        for (const double time : {level.time + tau, level.time + tau / 2}) {
          if ((entering(resized<3>(x), time) > 0) == inner) continue;
          Point<Dim> velocity = level.velocity.in_cell(facet.cell, lambda);
          for (int i = 0; i < Dim && inflow != nullptr; ++i) velocity[i] = inflow->velocity[i](resized<3>(x), time);
          const double inward = -dot(velocity, normal);
          if (!is_at_most(0, inward) || is_infinite(inward)) continue;
          front.points.push_back(x);
          front.speed = std::max(front.speed, inward);
        }
      });
    }
  }
}

/// The spacing of a lattice over the bounding box with at most a few million points, but no less than `least`.
template <int Dim>
double scouting_spacing(const Mesh<Dim>& mesh, double least) {
  for (double spacing = least;; spacing *= 1.1) {
    double count = 1;
    for (int i = 0; i < Dim; ++i) count *= (mesh.bounds()[1][i] - mesh.bounds()[0][i]) / spacing + 2;
    if (count <= 8e6) return spacing;
  }
}

/// The points of such a lattice next to which a shape changes its sign.
template <int Dim>
std::vector<Point<Dim>> scout_shape(const Mesh<Dim>& mesh, const Expression& shape, double spacing) {
  const auto& [low, high] = mesh.bounds();
  std::array<int, Dim> parts;
  std::array<int, Dim + 1> stride{1};
  for (int i = 0; i < Dim; ++i) {
    parts[i] = static_cast<int>((high[i] - low[i]) / spacing + 0.999999);
    parts[i] = std::max(parts[i], 1);
    stride[i + 1] = stride[i] * (parts[i] + 1);
  }
  std::vector<Point<Dim>> points;
  std::vector<signed char> signs(stride[Dim]);
  for (int k = 0; k < stride[Dim]; ++k) {
    Point<Dim> x;
    for (int i = 0; i < Dim; ++i) x[i] = std::lerp(low[i], high[i], 1.0 * (k / stride[i] % (parts[i] + 1)) / parts[i]);
    const double value = shape(resized<3>(wrapped(mesh, x)), 0);
    signs[k] = value > 0 ? 1 : value <= 0 ? -1 : 0;  // It may be NaN outside the domain.
    bool changes = false;
    for (int i = 0; i < Dim; ++i) changes |= k % stride[i + 1] >= stride[i] && signs[k] * signs[k - stride[i]] < 0;
    if (changes) points.push_back(x);
  }
  return points;
}

template <int Dim>
bool meets_surface(const Mesh<Dim>& mesh, const Hull<Dim>& hull, const Drop& drop) {
  return std::abs(periodic_distance(mesh, hull.centre, resized<Dim>(drop.center)) - drop.radius) <= hull.radius;
}

}  // namespace meniscus::detail
