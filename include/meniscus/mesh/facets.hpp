/// @file
/// Finds the boundary of a mesh, and checks on the way that its cells fit together.
#pragma once

#include <algorithm>
#include <array>
#include <meniscus/core/error.hpp>
#include <meniscus/mesh/mesh_data.hpp>
#include <meniscus/mesh/simplex.hpp>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// By their cells, and then by their sides.
inline bool comes_before(Facet a, Facet b) { return std::pair(a.cell, a.side) < std::pair(b.cell, b.side); }

template <int Dim, std::size_t N>
Point<Dim> centre_of(const MeshData<Dim>& data, const std::array<int, N>& vertices) {
  Point<Dim> sum{};
  for (const int vertex : vertices) sum += data.vertices[vertex];
  return sum / static_cast<double>(N);
}

template <int Dim>
Corners<Dim> corners_of(const MeshData<Dim>& data, const std::array<int, Dim + 1>& cell) {
  Corners<Dim> x;
  for (int i = 0; i <= Dim; ++i) x[i] = data.vertices[cell[i]];
  return x;
}

template <int Dim>
double longest_edge(const Corners<Dim>& x) {
  double square = 0;
  for (int e = 0; e < edge_count<Dim>; ++e) {
    const auto edge = x[simplex_edges[e][0]] - x[simplex_edges[e][1]];
    square = std::max(square, dot(edge, edge));
  }
  return std::sqrt(square);
}

/// Whether some height is below 1e-8 of the longest edge.
template <int Dim>
bool is_flat(const Corners<Dim>& x) {
  const SimplexGeometry<Dim> geometry(x);
  double steepness = 0;
  for (const auto& gradient : geometry.gradients) steepness += dot(gradient, gradient);
  return !is_normal(geometry.determinant) || !is_below(std::sqrt(steepness) * longest_edge<Dim>(x), 1e8);
}

/// Sorts a few numbers, and returns whether that took an odd number of swaps.
template <std::size_t N>
bool sort_few(std::array<int, N>& values) {
  bool odd = false;
  for (std::size_t i = 1; i < N; ++i) {
    for (std::size_t j = i; j > 0 && values[j] < values[j - 1]; --j, odd = !odd) std::swap(values[j], values[j - 1]);
  }
  return odd;
}

template <std::size_t N>
std::array<int, N> sorted(std::array<int, N> values) {
  sort_few(values);
  return values;
}

template <std::size_t N>
std::array<int, N - 1> facet_vertices(const std::array<int, N>& cell, int side) {
  std::array<int, N - 1> facet;
  for (int i = 0; i + 1 < static_cast<int>(N); ++i) facet[i] = cell[i + (i >= side ? 1 : 0)];
  return facet;
}

template <int Dim>
struct KeyedFacet {
  std::array<int, Dim> vertices;  // ascending
  int cell;
  signed char side;
  bool left;  // on which side of the facet the cell lies
};

/// The facets that belong to one cell only, sorted by their vertices. Throws if cells overlap, unless told not to.
template <int Dim>
std::vector<KeyedFacet<Dim>> outer_facets(const MeshData<Dim>& data, bool may_overlap = false) {
  // A counting sort by the first vertex leaves only a few facets to compare.
  std::vector<int> next(data.vertices.size() + 1);
  for (const auto& cell : data.cells) {
    const auto ascending = sorted(cell);
    next[ascending[0] + 1] += Dim;
    next[ascending[1] + 1] += 1;
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<KeyedFacet<Dim>> all(next.back()), outer;
  for (int cell = 0; cell < std::ssize(data.cells); ++cell) {
    const bool positive = SimplexGeometry<Dim>(corners_of(data, data.cells[cell])).determinant > 0;
    for (int side = 0; side <= Dim; ++side) {
      auto vertices = facet_vertices(data.cells[cell], side);
      const bool odd = sort_few(vertices) != (side % 2 == 1);
      all[next[vertices[0]]++] = {vertices, cell, static_cast<signed char>(side), odd != positive};
    }
  }
  for (int vertex = 0, begin = 0; vertex < std::ssize(data.vertices); begin = next[vertex++]) {
    std::sort(all.begin() + begin, all.begin() + next[vertex], [](const auto& a, const auto& b) {
      return a.vertices[1] != b.vertices[1] ? a.vertices[1] < b.vertices[1] : a.vertices.back() < b.vertices.back();
    });
  }
  for (std::size_t i = 0, j = 0; i < all.size(); i = j) {
    while (j < all.size() && all[j].vertices == all[i].vertices) ++j;
    if (j - i == 1) {
      outer.push_back(all[i]);
    } else if (!may_overlap && (j - i > 2 || all[i].left == all[i + 1].left)) {
      throw InputError(fmt::format("cells overlap: {} of them share the facet at {}{}; mesh the domain only once",
                                   j - i, coordinates(centre_of(data, all[i].vertices)),
                                   j - i == 2 ? " and lie on the same side of it" : ""));
    }
  }
  return outer;
}

/// The place of a facet among outer_facets(), or −1.
template <int Dim>
int find_facet(const std::vector<KeyedFacet<Dim>>& facets, std::array<int, std::size_t{Dim}> vertices) {
  sort_few(vertices);
  const auto found = std::partition_point(facets.begin(), facets.end(), [&](auto& f) { return f.vertices < vertices; });
  return found != facets.end() && found->vertices == vertices ? static_cast<int>(found - facets.begin()) : -1;
}

}  // namespace meniscus::detail
