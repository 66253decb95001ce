/// @file
/// What the search for contact points knows of a mesh's boundaries.
#pragma once

#include <algorithm>
#include <map>
#include <meniscus/mesh/mesh.hpp>
#include <string>
#include <vector>

namespace meniscus::detail {

template <int Dim>
struct ContactFacet {
  Facet place;
  std::array<int, Dim> vertices;
  double height;  // of its cell
  double area;
  Point<Dim> normal;                           // into the fluid
  std::array<Point<Dim>, Dim> smooth_normals;  // at its vertices, of the curved wall that the facets stand for
};

template <int Dim>
struct ContactGeometry {
  std::map<std::string, std::vector<ContactFacet<Dim>>> boundaries;
  std::vector<Point<Dim>> shifts{Point<Dim>{}};  // to the domain itself and to its periodic neighbours

  explicit ContactGeometry(const Mesh<Dim>& mesh) {
    for (const auto& [name, places] : mesh.boundaries()) {
      auto& facets = boundaries[name];
      for (const Facet& place : places) {
        const SimplexGeometry<Dim> cell(mesh.corners(place.cell));
        const int side = place.side;
        facets.push_back({place, {}, cell.height(side), cell.facet_area(side), -cell.outward_normal(side), {}});
        for (int i = 0; i < Dim; ++i) facets.back().vertices[i] = mesh.cells()[place.cell][(side + 1 + i) % (Dim + 1)];
      }
      smooth(mesh, facets);
    }
    for (int axis = 0; axis < Dim; ++axis) {
      if (!mesh.data().periodic[axis]) continue;
      Point<Dim> period{};
      period[axis] = mesh.bounds()[1][axis] - mesh.bounds()[0][axis];
      for (std::size_t i = 0, count = shifts.size(); i < count; ++i) {
        shifts.push_back(shifts[i] + period);
        shifts.push_back(shifts[i] - period);
      }
    }
  }

  /// Whether the straight way between two places passes through a boundary.
  [[nodiscard]] bool blocks(const Mesh<Dim>& mesh, const Point<Dim>& from, const Point<Dim>& to) const {
    for (const auto& boundary : boundaries) {
      for (const auto& facet : boundary.second) {
        for (const Point<Dim>& shift : shifts) {
          if (crosses(mesh, facet, from + shift, to + shift)) return true;
        }
      }
    }
    return false;
  }

 private:
  /// Facets that meet at more than about 30° form a real edge. Weights of 1/length are exact on a circle.
  static void smooth(const Mesh<Dim>& mesh, std::vector<ContactFacet<Dim>>& facets) {
    std::map<int, std::vector<const ContactFacet<Dim>*>> around;
    for (const auto& facet : facets) {
      for (const int vertex : facet.vertices) around[mesh.image(vertex).original].push_back(&facet);
    }
    for (auto& facet : facets) {
      for (int i = 0; i < Dim; ++i) {
        Point<Dim> sum{};
        for (const auto* other : around[mesh.image(facet.vertices[i]).original]) {
          if (dot(other->normal, facet.normal) > 0.85) sum += other->normal / std::pow(other->area, 1.0 / (Dim - 1));
        }
        facet.smooth_normals[i] = sum / norm(sum);
      }
    }
  }

  static bool crosses(const Mesh<Dim>& mesh, const ContactFacet<Dim>& facet, Point<Dim> from, Point<Dim> to) {
    constexpr double slack = 1e-6;
    const Point<Dim>& origin = mesh.vertices()[facet.vertices[0]];
    const double a = dot(from - origin, facet.normal), b = dot(to - origin, facet.normal);
    if (std::min(a, b) > -slack * facet.height || std::max(a, b) < slack * facet.height) return false;
    const auto x = mesh.corners(facet.place.cell);
    const SimplexGeometry<Dim> cell(x);
    const Point<Dim> hit = from + a / (a - b) * (to - from);
    for (int i = 0; i <= Dim; ++i) {
      if (1 + dot(cell.gradients[i], hit - x[i]) < -slack) return false;
    }
    return true;
  }
};

}  // namespace meniscus::detail
