/// @file
/// The places that the cells, vertices, nodes and facets of a part have in the lists of the whole mesh.
#pragma once

#include <meniscus/core/messages.hpp>
#include <meniscus/fem/node_halo.hpp>
#include <meniscus/fem/space.hpp>

namespace meniscus::detail {

/// A list to which each cell of the whole mesh adds its items in turn.
struct WholeOrder {
  std::vector<long> places;  // of the items of this process
  long size = 0;

  /// `counts` says how many items each own cell has.
  template <int Dim>
  WholeOrder(const Mesh<Dim>& mesh, const std::vector<int>& counts) {
    const auto& runs = mesh.part()->runs;
    const auto for_cells = [&](const auto& visit) {
      for (std::size_t cell = 0, run = 0; cell < counts.size(); ++cell) {
        while (run + 1 < runs.size() && runs[run + 1].number <= mesh.part()->numbers[cell]) ++run;
        visit(run, counts[cell]);
      }
    };
    std::vector<double> next(runs.size() + 1);
    for_cells([&](std::size_t run, int count) { next[run] += count; });
    sum_each_over_ranks(next);
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0.0);
    size = std::lround(next.back());
    for_cells([&](std::size_t run, int count) {
      for (int k = 0; k < count; ++k) places.push_back(std::lround(next[run]++));
    });
  }
};

/// The nodes in the order in which the cells first name them. Each belongs to the owner of that cell.
struct NodeOrder {
  std::vector<int> nodes;
  WholeOrder order;
};

template <int Degree, int Dim>
NodeOrder node_order(const Mesh<Dim>& mesh) {
  constexpr int per_cell = Lagrange<Dim, Degree>::node_count;
  const ScalarSpace<Dim, Degree> space(mesh);
  const std::vector<long> uses = first_uses<Dim, Degree>(mesh);
  std::vector<int> nodes, counts(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int i = 0; i < per_cell; ++i) {
      if (uses[space.node(cell, i)] != mesh.part()->numbers[cell] * per_cell + i) continue;
      nodes.push_back(space.node(cell, i));
      ++counts[cell];
    }
  }
  return {std::move(nodes), WholeOrder(mesh, counts)};
}

/// The coarse vertices keep their numbers, and the others follow as the cells first name them.
struct VertexOrder {
  std::vector<long> numbers;  // of each vertex of the part
  std::vector<int> added;     // those that its cells name first
  long size = 0;

  template <int Dim>
  explicit VertexOrder(const Mesh<Dim>& mesh)
      : numbers(mesh.part()->coarse_vertices.begin(), mesh.part()->coarse_vertices.end()) {
    const Part<Dim>& part = *mesh.part();
    const auto& cells = part.cover.cells();
    std::vector<int> first_cell(numbers.size(), -1), counts(mesh.cell_count());
    for (int cell = 0; cell < std::ssize(part.numbers); ++cell) {
      for (const int vertex : cells[cell]) {
        if (vertex >= std::ssize(numbers) || numbers[vertex] >= 0) continue;
        if (first_cell[vertex] < 0 || part.numbers[cell] < part.numbers[first_cell[vertex]]) first_cell[vertex] = cell;
      }
    }
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      for (const int vertex : cells[cell]) {
        if (first_cell[vertex] == cell) added.push_back(vertex), ++counts[cell];
      }
    }
    const WholeOrder order(mesh, counts);
    const long coarse = std::ssize(part.coarse.vertices());
    size = coarse + order.size;
    for (std::size_t k = 0; k < added.size(); ++k) numbers[added[k]] = coarse + order.places[k];

    Inquiry<std::array<long, 2>> inquiry;  // for a cell and its corner
    for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
      const int cell = first_cell[vertex];
      if (cell < mesh.cell_count()) continue;
      const long corner = std::find(cells[cell].begin(), cells[cell].end(), vertex) - cells[cell].begin();
      inquiry.ask(part.ghosts[cell - mesh.cell_count()].owner, {part.numbers[cell], corner}, vertex);
    }
    const auto answer = [&](const std::array<long, 2>& question) {
      const auto own = part.numbers.begin();
      return numbers[cells[std::lower_bound(own, own + mesh.cell_count(), question[0]) - own][question[1]]];
    };
    std::move(inquiry).settle(answer, [&](std::size_t vertex, long number) { numbers[vertex] = number; });
  }
};

/// For `each` items on each facet of a boundary, in the order of the cells.
template <int Dim>
WholeOrder facet_order(const Mesh<Dim>& mesh, const std::vector<Facet>& facets, int each) {
  std::vector<int> counts(mesh.cell_count());
  for (const Facet facet : facets) counts[facet.cell] += each;
  return {mesh, counts};
}

}  // namespace meniscus::detail
