/// @file
/// The signed distance to the boundary of the region where a function is positive.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <meniscus/mesh/point_tree.hpp>
#include <meniscus/mesh/thin_walls.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <int Dim>
using LevelFunction = std::function<double(const Point<Dim>&)>;

/// The copy of a place that lies within the domain's period.
template <int Dim>
Point<Dim> wrapped(const Mesh<Dim>& mesh, Point<Dim> x) {
  for (int i = 0; i < Dim; ++i) {
    const double low = mesh.bounds()[0][i], period = mesh.bounds()[1][i] - low;
    if (mesh.data().periodic[i]) x[i] -= period * std::floor((x[i] - low) / period);
  }
  return x;
}

/// From one place to the nearest periodic copy of another.
template <int Dim>
double periodic_distance(const Mesh<Dim>& mesh, const Point<Dim>& from, const Point<Dim>& to) {
  Point<Dim> offset = to - from;
  for (int i = 0; i < Dim; ++i) {
    if (mesh.data().periodic[i]) offset[i] = std::remainder(offset[i], mesh.bounds()[1][i] - mesh.bounds()[0][i]);
  }
  return norm(offset);
}

/// Looks along rays from one place for the nearest change of sign. It needs no smoothness, and a NaN is no change.
template <int Dim>
class ZeroSearch {
 public:
  ZeroSearch(const LevelFunction<Dim>& level, const Point<Dim>& x, double value, double reach)
      : level_(level), x_(x), value_(value), reach_(reach) {}

  [[nodiscard]] double distance() const { return distance_; }
  [[nodiscard]] Point<Dim> zero() const { return x_ + distance_ * direction_; }

  /// Takes a place that is known to lie on the zero set.
  void accept(const Point<Dim>& place) {
    distance_ = norm(place - x_);
    if (distance_ > 0) direction_ = (place - x_) / distance_;
  }

  /// If the sign has changed after `length` along the unit vector, takes the zero on the way.
  bool shoot(const Point<Dim>& direction, double length) {
    const double value = level_(x_ + length * direction);
    if (!is_beyond(value)) return false;
    distance_ = root(direction, length, value);
    direction_ = direction;
    return true;
  }

  /// Tries the direction of steepest descent, which is the right one for distances, planes and spheres.
  bool follow_gradient() {
    Point<Dim> gradient;
    for (int i = 0; i < Dim; ++i) {
      Point<Dim> step{};
      step[i] = 1e-5 * reach_;
      gradient[i] = (level_(x_ + step) - level_(x_ - step)) / (2 * step[i]);
    }
    const double slope = norm(gradient);
    if (!is_normal(slope) || !is_finite(value_)) return false;
    const Point<Dim> direction = gradient / (value_ > 0 ? -slope : slope);
    const double longest = std::min(distance_, 2 * reach_);
    for (const double factor : {1.001, 1.3, 1.7, 2.2}) {
      const double length = factor * std::abs(value_) / slope + tolerance();
      if (shoot(direction, std::min(length, longest))) return true;
      if (length > longest) break;
    }
    return false;
  }

  /// A compass search over the directions. A worse one costs a single call, since its ray ends short of the zero set.
  void polish(double angle) {
    for (int round = 0; round < 200 && angle >= least_angle && distance_ > 2 * tolerance(); ++round) {
      angle = turn(angle, round) ? std::min(2 * angle, 0.5) : angle / 3;
    }
  }

  static constexpr double least_angle = 1e-4;  // The error of the distance is of the order of its square.

 private:
  [[nodiscard]] double tolerance() const { return 1e-9 * reach_; }
  [[nodiscard]] bool is_beyond(double value) const { return value_ > 0 ? value <= 0 : value > 0; }

  bool turn(double angle, int round) {
    const auto attempt = [&](const Point<Dim>& sideways) {
      const Point<Dim> direction = direction_ + angle * sideways;
      return shoot(direction / norm(direction), distance_ - tolerance());
    };
    if constexpr (Dim == 2) {
      const Point<2> sideways{-direction_[1], direction_[0]};
      return attempt(sideways) || attempt(-sideways);
    } else {
      Point<3> a = cross(direction_, std::abs(direction_[0]) < 0.7 ? Point<3>{1, 0, 0} : Point<3>{0, 1, 0});
      a = a / norm(a);
      // The compass spins from round to round, so that it can follow an edge of the shape.
      a = std::cos(round) * a + std::sin(round) * cross(direction_, a);
      const Point<3> b = cross(direction_, a);
      return attempt(a) || attempt(-a) || attempt(b) || attempt(-b);
    }
  }

  // Chandrupatla's method: inverse quadratic interpolation where it is safe, and else bisection.
  [[nodiscard]] double root(const Point<Dim>& direction, double length, double value) const {
    double a = 0, fa = value_, b = length, fb = value;
    const auto secant = [&] { return is_finite(fa - fb) ? fa / (fa - fb) : 0.5; };
    double t = secant();
    for (int round = 0; round < 100 && std::abs(b - a) > tolerance(); ++round) {
      const double least = 0.5 * tolerance() / std::abs(b - a);
      const double s = a + std::clamp(t, least, 1 - least) * (b - a), fs = level_(x_ + s * direction);
      if (is_beyond(fs) != is_beyond(fa)) {
        std::swap(a, b);
        std::swap(fa, fb);
      }
      const double c = std::exchange(a, s), fc = std::exchange(fa, fs);
      const double xi = (a - b) / (c - b), phi = (fa - fb) / (fc - fb);
      t = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi
              ? fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
              : 0.5;
    }
    return a + secant() * (b - a);
  }

  const LevelFunction<Dim>& level_;
  Point<Dim> x_, direction_{};
  double value_, reach_, distance_ = infinity();
};

/// The places where the zero set cuts the edges of the mesh, and the length of the longest such edge.
template <int Dim>
std::pair<std::vector<Point<Dim>>, double> edge_zeros(const Mesh<Dim>& mesh, const LevelFunction<Dim>& level,
                                                      const std::vector<double>& values, double reach) {
  std::vector<std::array<int, 2>> edges;
  for (const auto& cell : mesh.cells()) {
    for (int e = 0; e < edge_count<Dim>; ++e) {
      const std::array edge{cell[simplex_edges[e][0]], cell[simplex_edges[e][1]]};
      if ((values[edge[0]] > 0) != (values[edge[1]] > 0)) edges.push_back(sorted(edge));
    }
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  std::vector<Point<Dim>> zeros;
  double longest = 0;
  for (const auto& [from, to] : edges) {
    const Point<Dim> edge = mesh.vertices()[to] - mesh.vertices()[from];
    ZeroSearch<Dim> search(level, mesh.vertices()[from], values[from], reach);
    // A ray that finds nothing has missed, by round-off, a zero at its very end.
    zeros.push_back(search.shoot(edge / norm(edge), norm(edge)) ? search.zero() : mesh.vertices()[to]);
    longest = std::max(longest, norm(edge));
  }
  return {std::move(zeros), longest};
}

/// Marks the vertices whose slope points to a zero nearby, which may lie outside the domain or between the edges.
template <int Dim>
std::vector<char> steep_vertices(const Mesh<Dim>& mesh, const std::vector<double>& values, double reach) {
  std::vector<char> steep(values.size());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const auto& vertices = mesh.cells()[cell];
    std::array<double, Dim + 1> own;
    for (int i = 0; i <= Dim; ++i) own[i] = values[vertices[i]];
    const double range = 2 * reach * norm(SimplexGeometry<Dim>(mesh.corners(cell)).gradient_of(own));
    for (const int vertex : vertices) {
      if (std::abs(values[vertex]) < range) steep[vertex] = 1;
    }
  }
  return steep;
}

/// For each vertex its distance to the zero set of `level`, positive where that is. Beyond `reach` it is only some
/// value beyond `reach`, or infinite. The zero set goes on outside the domain as far as `level` is not NaN, and
/// repeats along periodic axes. It does not reach through a wall of no thickness.
template <int Dim>
std::vector<double> signed_distance(const Mesh<Dim>& mesh, const std::type_identity_t<LevelFunction<Dim>>& level,
                                    double reach) {
  require_positive(reach, "the reach of a distance");
  const LevelFunction<Dim> repeated = [&](const Point<Dim>& x) { return level(wrapped(mesh, x)); };
  const int count = static_cast<int>(mesh.vertices().size());
  std::vector<double> values(count), distances(count);
  for (int vertex = 0; vertex < count; ++vertex) {
    const Point<Dim>& x = mesh.vertices()[mesh.image(vertex).original];
    values[vertex] = level(x);
    if (is_nan(values[vertex])) {
      throw InputError(fmt::format("the shape is not a number at {}; it must have a value everywhere", coordinates(x)));
    }
  }
  auto [zeros, spacing] = edge_zeros(mesh, repeated, values, reach);
  const PointTree<Dim> tree(zeros, mesh, reach + spacing);
  const auto steep = steep_vertices(mesh, values, reach);
  for (int vertex = 0; vertex < count; ++vertex) {
    if (mesh.image(vertex).original != vertex) continue;
    ZeroSearch<Dim> search(repeated, mesh.vertices()[vertex], values[vertex], reach);
    const auto zero = tree.nearest(mesh.vertices()[vertex], reach + spacing);
    if (zero) search.accept(*zero);
    if ((zero || steep[vertex] != 0) && search.follow_gradient()) {
      search.polish(search.least_angle);
    } else if (zero) {
      search.polish(0.25);
    }
    distances[vertex] = values[vertex] > 0 ? search.distance() : -search.distance();
  }
  mind_thin_walls(mesh, repeated, reach, distances);
  for (int vertex = 0; vertex < count; ++vertex) distances[vertex] = distances[mesh.image(vertex).original];
  return distances;
}

}  // namespace meniscus::detail
