/// @file
/// The corners and faces of cells that need not be simplices, numbered as in Gmsh and VTK.
#pragma once

#include <array>
#include <span>

namespace meniscus::detail {

enum class CellForm : unsigned char { point, line, triangle, quadrilateral, tetrahedron, pyramid, prism, hexahedron };

constexpr int dimension_of(CellForm form) { return std::array{0, 1, 2, 2, 3, 3, 3, 3}[static_cast<int>(form)]; }
constexpr int corner_count(CellForm form) { return std::array{1, 2, 3, 4, 4, 5, 6, 8}[static_cast<int>(form)]; }
constexpr bool is_simplex(CellForm form) { return corner_count(form) == dimension_of(form) + 1; }

/// Vertices in their order around a face. The last of a triangle is −1.
using Polygon = std::array<int, 4>;

constexpr int side_count(const Polygon& polygon) { return polygon[3] < 0 ? 3 : 4; }

/// By the places of their corners, and all oriented alike. A triangle or a quadrilateral is its own face.
inline std::span<const Polygon> faces_of(CellForm form) {
  static constexpr std::array<Polygon, 1> triangle{{{0, 1, 2, -1}}}, quadrilateral{{{0, 1, 2, 3}}};
  static constexpr std::array<Polygon, 4> tetrahedron{{{0, 2, 1, -1}, {0, 1, 3, -1}, {1, 2, 3, -1}, {2, 0, 3, -1}}};
  static constexpr std::array<Polygon, 5> pyramid{
      {{0, 3, 2, 1}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}}};
  static constexpr std::array<Polygon, 5> prism{
      {{0, 2, 1, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}};
  static constexpr std::array<Polygon, 6> hexahedron{
      {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};
  static constexpr std::array<std::span<const Polygon>, 8> faces{
      {{}, {}, triangle, quadrilateral, tetrahedron, pyramid, prism, hexahedron}};
  return faces[static_cast<int>(form)];
}

/// A cell or a facet. A vertex may stand at several corners, as in a hexahedron that is collapsed to a prism.
struct Polytope {
  CellForm form = CellForm::point;
  std::array<int, 8> corners{};

  [[nodiscard]] std::span<const int> vertices() const { return std::span(corners).first(corner_count(form)); }

  /// The vertices of one of faces_of(form).
  [[nodiscard]] Polygon at(Polygon face) const {
    for (int i = 0; i < side_count(face); ++i) face[i] = corners[face[i]];
    return face;
  }
};

}  // namespace meniscus::detail
