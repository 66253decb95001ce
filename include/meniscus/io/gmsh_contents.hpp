/// @file
/// What a Gmsh file holds, as plain lists, and Gmsh's types of elements.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <meniscus/core/tensor.hpp>
#include <meniscus/io/gmsh_scanner.hpp>
#include <meniscus/mesh/polytope.hpp>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

/// Where something was read. The scanner must outlive it.
struct Place {
  const Scanner* file = nullptr;
  std::size_t byte = 0;

  [[noreturn]] void fail(std::string_view cause) const { file->fail_at(byte, cause); }
};

struct Node {
  std::uint64_t tag;
  Point<3> x;
  Place place;
};

struct Element {
  std::uint64_t tag;
  std::array<std::uint64_t, 8> corners;
  CellForm form;
  int entity;  // in formats 1 and 2.2, the physical group
  Place place;
};

using Key = std::pair<int, std::int64_t>;  // a dimension and a tag

struct Contents {
  std::vector<Node> nodes;
  std::array<std::vector<Element>, 4> elements;     // by dimension
  std::map<Key, std::vector<std::int64_t>> groups;  // of each entity; the sign, an orientation, is dropped
  std::map<Key, std::string> names;                 // of the groups
  std::array<std::set<std::int64_t>, 4> owners;     // the partitions that have elements here, by dimension
  std::uint64_t partitions = 0;                     // of the whole mesh; format 2.2 does not tell
  bool curved = false, periodic = false, recoded = false;

  [[nodiscard]] int dimension() const { return elements[3].empty() ? 2 : 3; }
};

/// The corners come first among the nodes.
struct Shape {
  int type;
  CellForm form;
  int nodes;
};

inline Shape shape_of(int type, const Scanner& in) {
  using enum CellForm;
  // For each form the orders 1 to 5, and then the incomplete elements of orders 2 (or 3) to 5.
  // clang-format off
  static constexpr auto known = std::to_array<Shape>({
      {4, tetrahedron, 4}, {11, tetrahedron, 10}, {29, tetrahedron, 20}, {30, tetrahedron, 35}, {31, tetrahedron, 56},
      {137, tetrahedron, 16}, {32, tetrahedron, 22}, {33, tetrahedron, 28},
      {2, triangle, 3}, {9, triangle, 6}, {21, triangle, 10}, {23, triangle, 15}, {25, triangle, 21},
      {20, triangle, 9}, {22, triangle, 12}, {24, triangle, 15},
      {1, line, 2}, {8, line, 3}, {26, line, 4}, {27, line, 5}, {28, line, 6},
      {15, point, 1},
      {3, quadrilateral, 4}, {10, quadrilateral, 9}, {36, quadrilateral, 16}, {37, quadrilateral, 25}, {38, quadrilateral, 36},
      {16, quadrilateral, 8}, {39, quadrilateral, 12}, {40, quadrilateral, 16}, {41, quadrilateral, 20},
      {5, hexahedron, 8}, {12, hexahedron, 27}, {92, hexahedron, 64}, {93, hexahedron, 125}, {94, hexahedron, 216},
      {17, hexahedron, 20}, {99, hexahedron, 32}, {100, hexahedron, 44}, {101, hexahedron, 56},
      {6, prism, 6}, {13, prism, 18}, {90, prism, 40}, {91, prism, 75}, {106, prism, 126},
      {18, prism, 15}, {111, prism, 24}, {112, prism, 33}, {113, prism, 42},
      {7, pyramid, 5}, {14, pyramid, 14}, {118, pyramid, 30}, {119, pyramid, 55}, {120, pyramid, 91},
      {19, pyramid, 13}, {125, pyramid, 21}, {126, pyramid, 29}, {127, pyramid, 37},
  });
  // clang-format on
  for (const Shape& shape : known) {
    if (shape.type == type) return shape;
  }
  in.fail(fmt::format("elements of type {} are not supported; use Gmsh's ordinary elements, of order 1 to 5", type));
}

}  // namespace meniscus::detail::gmsh
