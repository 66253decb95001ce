/// @file
/// The connected pieces of a mesh.
#pragma once

#include <meniscus/core/disjoint_sets.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <vector>

namespace meniscus::detail {

/// No fluid passes from one basin to another. Use it as `mesh.cached<Basins<Dim>>()`.
template <int Dim>
struct Basins {
  std::vector<int> of_vertex;
  std::vector<int> first_cell;  // of each basin, or −1 if another process owns that

  explicit Basins(const Mesh<Dim>& mesh) : of_vertex(mesh.vertices().size(), -1) {
    mesh.part() != nullptr ? inherit(mesh) : find(mesh);
  }

  [[nodiscard]] int count() const { return static_cast<int>(first_cell.size()); }
  /// It may be a ghost.
  [[nodiscard]] int of_cell(const Mesh<Dim>& mesh, int cell) const {
    if (mesh.part() == nullptr) return of_vertex[mesh.cells()[cell][0]];
    return of_root_[mesh.part()->keys[cell].root];
  }

 private:
  void inherit(const Mesh<Dim>& mesh) {
    const Mesh<Dim>& coarse = mesh.common();
    const auto& whole = coarse.template cached<Basins>();
    for (int root = 0; root < coarse.cell_count(); ++root) of_root_.push_back(whole.of_cell(coarse, root));
    first_cell.assign(whole.count(), -1);
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const int basin = of_cell(mesh, cell);
      for (const int vertex : mesh.cells()[cell]) of_vertex[vertex] = basin;
      if (mesh.part()->keys[cell].start() == CellKey{.root = whole.first_cell[basin]}.start()) first_cell[basin] = cell;
    }
  }

  void find(const Mesh<Dim>& mesh) {
    const int vertices = static_cast<int>(of_vertex.size());
    DisjointSets sets(vertices);
    for (int vertex = 0; vertex < vertices; ++vertex) sets.join(vertex, mesh.image(vertex).original);
    for (const auto& cell : mesh.cells()) {
      for (const int vertex : cell) sets.join(vertex, cell[0]);
    }
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      int& basin = of_vertex[sets.root(mesh.cells()[cell][0])];
      if (basin >= 0) continue;
      basin = count();
      first_cell.push_back(cell);
    }
    for (int vertex = 0; vertex < vertices; ++vertex) of_vertex[vertex] = of_vertex[sets.root(vertex)];
  }

  std::vector<int> of_root_;
};

}  // namespace meniscus::detail
