/// @file
/// The quadrature points of a whole boundary, for data that live on them. Every process has them all.
#pragma once

#include <meniscus/fem/facet_points.hpp>
#include <meniscus/fem/field.hpp>
#include <meniscus/mesh/distance.hpp>
#include <meniscus/mesh/nearby.hpp>

namespace meniscus::detail {

/// They are numbered facet by facet, in the order of the cells and then of their sides. A part has its own ones.
template <int Dim>
class WallPoints {
 public:
  /// A place on the boundary.
  struct Spot {
    std::size_t facet;
    std::array<double, Dim + 1> barycentric;
  };

  WallPoints(const Mesh<Dim>& mesh, const std::string& name) : mesh_(mesh), facets_(mesh.boundaries().at(name)) {
    std::sort(facets_.begin(), facets_.end(), comes_before);
    for (const Facet facet : facets_) {
      for_points_of(mesh, facet, [&](const FacetPoint<Dim>& point) { points_.push_back(point); });
    }
  }

  [[nodiscard]] static std::size_t per_facet() { return tabulated_rules<Dim>(default_degree)[1].size(); }
  [[nodiscard]] const std::vector<Facet>& facets() const { return facets_; }
  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] const FacetPoint<Dim>& operator[](std::size_t k) const { return points_[k]; }
  [[nodiscard]] Spot spot(std::size_t k) const { return {k / per_facet(), points_[k].barycentric}; }

  [[nodiscard]] double value(const ScalarField<Dim, 2>& field, const Spot& spot) const {
    return field.in_cell(facets_[spot.facet].cell, spot.barycentric);
  }

  /// Finds points and spots. It looks from some depth within the fluid, to tell the two sides of a thin wall apart.
  class Finder {
   public:
    /// The points must outlive it.
    Finder(const WallPoints& wall, double depth) : wall_(wall), depth_(depth), tree_(tree_of(wall, depth)) {
      for (const Facet facet : wall.facets_) {
        const auto corners = wall.mesh_.corners(facet.cell);
        const Point<Dim> inwards = -depth * SimplexGeometry<Dim>(corners).outward_normal(facet.side);
        for (int i = 1; i <= Dim; ++i) extent_.include(corners[(facet.side + i) % (Dim + 1)] + inwards);
      }
    }

    /// The question about x, where the wall has about this normal.
    [[nodiscard]] Vicinity<Dim> about(const Point<Dim>& x, const Point<Dim>& normal) const {
      return {x - depth_ * normal, infinity(), normal};
    }

    /// For each question, the entry of `values` at the nearest point. All processes must call it.
    [[nodiscard]] std::vector<Finding> nearest(const std::vector<Vicinity<Dim>>& questions,
                                               const std::vector<double>& values) const {
      return find_nearest(wall_.mesh_, extent_, questions, [&](const Vicinity<Dim>& question) {
        const auto [index, copy] = tree_.nearest_of_all(wrapped(wall_.mesh_, question.x));
        return Finding{periodic_distance(wall_.mesh_, question.x, copy), values[index]};
      });
    }

    /// For each question, the field at its place, or beyond the end of the wall at its rim. All processes must call it.
    [[nodiscard]] std::vector<Finding> read(const std::vector<Vicinity<Dim>>& questions,
                                            const ScalarField<Dim, 2>& field) const {
      return find_nearest(wall_.mesh_, extent_, questions, [&](const Vicinity<Dim>& question) {
        const Spot spot = locate(question.x + depth_ * question.direction, question.direction);
        const FacetPoint<Dim>& point = wall_[spot.facet * per_facet()];
        Point<Dim> x = -depth_ * point.normal;
        for (int i = 0; i <= Dim; ++i) x += spot.barycentric[i] * wall_.mesh_.corners(point.cell)[i];
        return Finding{periodic_distance(wall_.mesh_, question.x, x), wall_.value(field, spot)};
      });
    }

   private:
    /// The spot at x, or beyond the end of the wall one on its rim.
    [[nodiscard]] Spot locate(const Point<Dim>& x, const Point<Dim>& normal) const {
      auto [spot, outwards] = project(x, x, normal);
      if (least(spot) < -1e-9) {
        const Spot neighbour = project(x, x + outwards, normal).first;
        if (least(neighbour) > least(spot)) spot = neighbour;
      }
      double sum = 0;
      for (double& lambda : spot.barycentric) sum += lambda = std::max(lambda, 0.0);
      for (double& lambda : spot.barycentric) lambda /= sum;
      return spot;
    }

    static PointTree<Dim> tree_of(const WallPoints& wall, double depth) {
      std::vector<Point<Dim>> places;
      double reach = depth;
      for (const FacetPoint<Dim>& point : wall.points_) {
        places.push_back(point.x - depth * point.normal);
        reach = std::max(reach, point.height);
      }
      return {places, wall.mesh_, 2 * reach};
    }

    static double least(const Spot& spot) {
      return *std::min_element(spot.barycentric.begin(), spot.barycentric.end());
    }

    /// With the shift by whole periods that takes x to it.
    [[nodiscard]] std::pair<std::size_t, Point<Dim>> search(const Point<Dim>& x, const Point<Dim>& normal) const {
      const Point<Dim> within = wrapped(wall_.mesh_, x);
      const auto [index, copy] = tree_.nearest_of_all(within - depth_ * normal);
      const FacetPoint<Dim>& point = wall_[index];
      return {index, within - x + point.x - depth_ * point.normal - copy};
    }

    /// x in the plane of the facet that is nearest to `probe`, and a short way out of that facet on the side of x.
    [[nodiscard]] std::pair<Spot, Point<Dim>> project(const Point<Dim>& x, const Point<Dim>& probe,
                                                      const Point<Dim>& normal) const {
      const auto [index, shift] = search(probe, normal);
      const FacetPoint<Dim>& point = wall_[index];
      const auto along = [&](const Point<Dim>& v) { return v - dot(v, point.normal) * point.normal; };
      const SimplexGeometry<Dim> geometry(wall_.mesh_.corners(point.cell));
      Spot spot = wall_.spot(index);
      for (int i = 0; i <= Dim; ++i) spot.barycentric[i] += dot(geometry.gradients[i], along(x + shift - point.x));
      const auto corner = std::min_element(spot.barycentric.begin(), spot.barycentric.end()) - spot.barycentric.begin();
      const Point<Dim> inwards = along(geometry.gradients[corner]);
      return {spot, least(spot) < -1e-9 ? -0.2 / dot(inwards, inwards) * inwards : Point<Dim>{}};
    }

    const WallPoints& wall_;
    double depth_;
    PointTree<Dim> tree_;
    Extent<Dim> extent_;
  };

 private:
  Mesh<Dim> mesh_;
  std::vector<Facet> facets_;
  std::vector<FacetPoint<Dim>> points_;
};

}  // namespace meniscus::detail
