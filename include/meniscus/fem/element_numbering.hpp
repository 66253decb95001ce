/// @file
/// The global numbers of the nodes of any FiniteElement. P1 and P2 have a faster way, in numbering.hpp.
#pragma once

#include <map>
#include <meniscus/fem/batches.hpp>
#include <meniscus/fem/element_check.hpp>
#include <vector>

namespace meniscus::detail {

/// The nodes of the cells once more, batch by batch and lane by lane.
template <int Dim, std::size_t N>
auto nodes_by_batch(const Groups<Dim>& groups, const std::vector<std::array<int, N>>& of_cell) {
  std::vector<std::array<std::array<int, lanes>, N>> of_batch(groups.cells.size() + groups.facets.size());
  for (const auto* list : {&groups.cells, &groups.facets}) {
    for (const auto& batch : *list) {
      for (std::size_t k = 0; k < N * lanes; ++k) {
        of_batch[batch.index][k / lanes][k % lanes] = of_cell[batch.cells[k % lanes]][k / lanes];
      }
    }
  }
  return of_batch;
}

/// Nodes are numbered as the batches first touch them. Periodic copies share one node. On a part of a mesh, the ghosts
/// follow its cells. Their nodes that the part lacks are −1, as are the vertices of an element that has no node there.
template <int Dim, int Degree, class E = Lagrange<Dim, Degree>>
struct Numbering {
  static constexpr int node_count = node_count_of<E>;
  std::vector<std::array<int, node_count>> of_cell;
  std::vector<std::array<std::array<int, lanes>, node_count>> of_batch;
  std::vector<int> of_vertex;
  std::vector<int> first_of_batch;  // and, last, the number of nodes
  std::vector<Point<Dim>> positions;

  explicit Numbering(const Mesh<Dim>& mesh) : of_cell(mesh.cell_count()), of_vertex(mesh.vertices().size(), -1) {
    check_element<E>();
    const auto& groups = mesh.template cached<Groups<Dim>>();
    std::map<Name, int> numbers;
    for (const auto& batch : groups.cells) {
      first_of_batch.push_back(positions.size());
      for (int k = 0; k < batch.count * node_count; ++k) {
        const int cell = batch.cells[k / node_count], i = k % node_count;
        const auto [entry, added] = numbers.try_emplace(name(mesh.cover(), cell, i), positions.size());
        if (added) positions.push_back(position(mesh, cell, i));
        of_cell[cell][i] = entry->second;
        const auto [first, last] = ends_of<E>(i);
        if (first == last) of_vertex[mesh.image(mesh.cells()[cell][first]).original] = entry->second;
      }
    }
    first_of_batch.push_back(positions.size());
    of_batch = nodes_by_batch(groups, of_cell);
    for (std::size_t vertex = 0; vertex < of_vertex.size(); ++vertex) {
      of_vertex[vertex] = of_vertex[mesh.image(vertex).original];
    }
    for (int cell = mesh.cell_count(); mesh.part() != nullptr && cell < std::ssize(mesh.part()->keys); ++cell) {
      of_cell.emplace_back();
      for (int i = 0; i < node_count; ++i) {
        const auto found = numbers.find(name(mesh.cover(), cell, i));
        of_cell[cell][i] = found == numbers.end() ? -1 : found->second;
      }
    }
  }

 private:
  /// The same in all cells that share a node. It lists the vertices around the node, each as its number, its periodic
  /// shift against the first one, and its weight. With few cells across a period, the numbers alone are ambiguous.
  using Name = std::vector<std::array<int, Dim + 2>>;

  static Name name(const Mesh<Dim>& mesh, int cell, int node) {
    Name vertices;
    for (int k = 0; k <= Dim; ++k) {
      if (lies_on_facet<E>(node, k)) continue;
      const auto image = mesh.image(mesh.cells()[cell][k]);
      auto& vertex = vertices.emplace_back();
      vertex.front() = image.original;
      for (int axis = 0; axis < Dim; ++axis) vertex[axis + 1] = image.shift[axis] != 0 ? 1 : 0;
      vertex.back() = label(E::nodes[node][k]);
    }
    if (vertices.size() == Dim + 1) return {{-1, cell, node}};
    std::sort(vertices.begin(), vertices.end());
    const auto first = vertices.front();
    for (auto& vertex : vertices) {
      for (int axis = 1; axis <= Dim; ++axis) vertex[axis] -= first[axis];
    }
    return vertices;
  }

  /// One number for all weights that differ only by round-off.
  static int label(double weight) {
    int k = 0;
    while (std::abs(E::nodes[k / (Dim + 1)][k % (Dim + 1)] - weight) >= node_tolerance) ++k;
    return k;
  }

  /// Of the periodic copies of a node, the one on the lower side.
  static Point<Dim> position(const Mesh<Dim>& mesh, int cell, int node) {
    Point<Dim> x{};
    for (int axis = 0; axis < Dim; ++axis) {
      bool on_upper_side = true;
      for (int k = 0; k <= Dim; ++k) {
        if (lies_on_facet<E>(node, k)) continue;
        const int vertex = mesh.cells()[cell][k];
        x[axis] += E::nodes[node][k] * mesh.vertices()[vertex][axis];
        on_upper_side = on_upper_side && mesh.image(vertex).shift[axis] != 0;
      }
      if (on_upper_side) x[axis] = mesh.bounds()[0][axis];
    }
    return x;
  }
};

}  // namespace meniscus::detail
