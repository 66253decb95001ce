/// @file
/// The global numbers of the nodes of P1 and P2 on a mesh.
#pragma once

#include <meniscus/fem/element_numbering.hpp>
#include <vector>

namespace meniscus::detail {

template <int Dim, int Degree>
struct Numbering<Dim, Degree, Lagrange<Dim, Degree>> {
  using Element = Lagrange<Dim, Degree>;
  std::vector<std::array<int, Element::node_count>> of_cell;
  std::vector<std::array<std::array<int, lanes>, Element::node_count>> of_batch;
  std::vector<int> of_vertex;
  std::vector<int> first_of_batch;  // and, last, the number of nodes
  std::vector<Point<Dim>> positions;

  explicit Numbering(const Mesh<Dim>& mesh) : of_cell(mesh.cell_count()), of_vertex(mesh.vertices().size(), -1) {
    EdgeTable edges(mesh.vertices().size());
    for (const auto& batch : mesh.template cached<Groups<Dim>>().cells) {
      first_of_batch.push_back(positions.size());
      for (int lane = 0; lane < batch.count; ++lane) {
        const auto& vertices = mesh.cells()[batch.cells[lane]];
        for (int i = 0; i < Element::node_count; ++i) {
          const int a = vertices[Element::ends(i)[0]], b = vertices[Element::ends(i)[1]];
          int& node = a == b ? of_vertex[mesh.image(a).original] : edges.node(mesh.image(a), mesh.image(b));
          if (node < 0) {
            node = positions.size();
            positions.push_back(middle(mesh, a, b));
          }
          of_cell[batch.cells[lane]][i] = node;
        }
      }
    }
    first_of_batch.push_back(positions.size());
    of_batch = nodes_by_batch(mesh.template cached<Groups<Dim>>(), of_cell);
    for (std::size_t vertex = 0; vertex < of_vertex.size(); ++vertex) {
      of_vertex[vertex] = of_vertex[mesh.image(vertex).original];
    }
    if (mesh.part() == nullptr) return;
    for (const auto& ghost : mesh.part()->ghosts) {
      auto& nodes = of_cell.emplace_back();
      for (int i = 0; i < Element::node_count; ++i) {
        const auto a = ghost.corners[Element::ends(i)[0]], b = ghost.corners[Element::ends(i)[1]];
        nodes[i] = a.original < 0 || b.original < 0 ? -1 : i <= Dim ? of_vertex[a.original] : edges.node(a, b);
      }
    }
  }

 private:
  /// Of the periodic copies of a node, the one on the lower side.
  static Point<Dim> middle(const Mesh<Dim>& mesh, int a, int b) {
    Point<Dim> x = 0.5 * (mesh.vertices()[a] + mesh.vertices()[b]);
    for (int axis = 0; axis < Dim; ++axis) {
      if (mesh.image(a).shift[axis] != 0 && mesh.image(b).shift[axis] != 0) x[axis] = mesh.bounds()[0][axis];
    }
    return x;
  }

  /// A list of edges for each vertex. With one or two cells across a period, several edges join the same two
  /// vertices, so the way that an edge winds is part of its name.
  class EdgeTable {
   public:
    explicit EdgeTable(std::size_t vertices) : head_(vertices, -1) {}

    int& node(PeriodicImage<Dim> from, PeriodicImage<Dim> to) {
      int winding = 0;
      for (int axis = 0; axis < Dim; ++axis) winding = 3 * winding + to.shift[axis] - from.shift[axis];
      if (from.original > to.original || (from.original == to.original && winding < 0)) {
        std::swap(from, to);
        winding = -winding;
      }
      for (int i = head_[from.original]; i >= 0; i = edges_[i].next) {
        if (edges_[i].to == to.original && edges_[i].winding == winding) return edges_[i].node;
      }
      edges_.push_back({to.original, winding, std::exchange(head_[from.original], edges_.size()), -1});
      return edges_.back().node;
    }

   private:
    struct Edge {
      int to, winding, next, node;
    };
    std::vector<int> head_;
    std::vector<Edge> edges_;
  };
};

}  // namespace meniscus::detail
