/// @file
/// Conforming bisection: of the newest vertex in 2D, and in 3D of the marked tetrahedra of Arnold, Mukherjee and
/// Pouly. Both start from the longest edges, work on any mesh, and yield only finitely many shapes from each cell.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <meniscus/mesh/forest.hpp>
#include <meniscus/mesh/rounding.hpp>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// Twenty halvings of the size.
template <int Dim>
inline constexpr int max_generation = 20 * Dim;

/// Grows a forest from the coarse mesh. The result depends on which cells are wanted, but not on their order.
template <int Dim>
class Bisection {
 public:
  /// Says whether to bisect a cell. `guide` is the same node in another forest, or else the leaf that holds it.
  using Wish = std::function<bool(const Corners<Dim>& corners, int generation, int guide)>;

  Bisection(const Mesh<Dim>& coarse, const Forest& guide, Wish wish)
      : coarse_(coarse), guide_(guide), wish_(std::move(wish)), midpoints_(coarse), forest_(coarse.cell_count()) {
    for (int root = 0; root < forest_.roots; ++root) cells_.push_back(marked_root(root));
    for (int root = 0; root < forest_.roots; ++root) grow(root);
    close(0);
  }

  /// Bisects these nodes too, unless that has happened.
  void bisect_also(const std::vector<int>& nodes) {
    const int since = midpoints_.splits();
    for (const int node : nodes) {
      if (forest_.is_leaf(node)) bisect(node);
    }
    close(since);
  }

  /// Where they would lie if no solid were round.
  [[nodiscard]] Corners<Dim> corners(int node) const {
    Corners<Dim> x;
    for (int i = 0; i <= Dim; ++i) x[i] = midpoints_.places()[cells_[node].vertices[i]];
    return x;
  }

  [[nodiscard]] const Forest& forest() const { return forest_; }

  /// The leaves in the order of the walk. New vertices are numbered as those first name them.
  /// `rounded` gets the places to which round solids move them, if there are any. Those keep the cells sound for which
  /// is_own(key) holds, on any process.
  [[nodiscard]] Mesh<Dim> straight_mesh(std::vector<Point<Dim>>& rounded,
                                        FunctionRef<bool(const CellKey&)> is_own) const {
    if (on_all_ranks(forest_.size() == forest_.roots)) return coarse_;
    MeshData<Dim> data{.vertices = coarse_.vertices(),
                       .axisymmetric = coarse_.axisymmetric(),
                       .periodic = coarse_.data().periodic,
                       .round_solids = coarse_.data().round_solids};
    std::optional<Rounding<Dim>> rounding;
    if (!data.round_solids.empty()) rounding.emplace(coarse_, midpoints_);
    std::vector<std::array<std::vector<std::array<int, Dim>>*, Dim + 1>> boundary_at(forest_.roots);
    // The axis needs no facets, but a problem may have an entry for its name.
    for (const auto& entry : coarse_.data().boundaries) {
      if (lies_on_axis(coarse_, entry.first)) data.boundaries[entry.first] = {};
    }
    for (const auto& [name, facets] : coarse_.boundaries()) {
      auto& boundary = data.boundaries[name];
      for (const Facet& facet : facets) boundary_at[facet.cell][facet.side] = &boundary;
    }
    std::vector<int> number(midpoints_.places().size(), -1);
    std::iota(number.begin(), number.begin() + std::ssize(data.vertices), 0);
    forest_.walk([&](int node, const CellKey& key) {
      if (!forest_.is_leaf(node)) return;
      const auto root = static_cast<int>(key.root);
      auto vertices = cells_[node].vertices;
      if (rounding && is_own(key)) rounding->add_cell(vertices);
      for (int& vertex : vertices) {
        if (number[vertex] < 0) {
          number[vertex] = static_cast<int>(data.vertices.size());
          data.vertices.push_back(midpoints_.places()[vertex]);
        }
        vertex = number[vertex];
      }
      data.cells.push_back(node == root ? coarse_.cells()[root] : vertices);
      for (int side = 0; side <= Dim; ++side) {
        const int root_side = cells_[node].root_sides[side];
        if (root_side == inside || boundary_at[root][root_side] == nullptr) continue;
        boundary_at[root][root_side]->push_back(facet_vertices(vertices, side));
        if (rounding) rounding->add_facet(facet_vertices(cells_[node].vertices, side), {root, root_side});
      }
    });
    if (rounding) {
      rounded.resize(data.vertices.size());
      for (std::size_t vertex = 0; const Point<Dim>& x : rounding->places()) {
        if (const int own = number[vertex++]; own >= 0) rounded[own] = x;
      }
    }
    return Mesh<Dim>(std::move(data));
  }

  /// That mesh with its vertices moved. If round solids may have moved some, `straight` gets their places before.
  [[nodiscard]] Mesh<Dim> mesh(std::vector<Point<Dim>>& straight) const {
    const CommunicatorScope alone(nullptr);
    std::vector<Point<Dim>> rounded;
    Mesh<Dim> result = straight_mesh(rounded, [](const CellKey&) { return true; });
    if (rounded.empty()) return result;
    MeshData<Dim> data = result.data();
    straight = std::exchange(data.vertices, std::move(rounded));
    return Mesh<Dim>(std::move(data));
  }

 private:
  using Small = unsigned char;
  static constexpr Small inside = Dim + 1;

  struct Cell {
    std::array<int, Dim + 1> vertices{};      // The edge to bisect joins the first two.
    std::array<Small, Dim + 1> root_sides{};  // For each facet, the side of the coarse cell that holds it.
    // In 3D, the face that half k inherits has a marked edge, and this is the place of the vertex opposite it.
    std::array<Small, 2> peaks{};
    bool flagged = false;
    Small generation = 0;
    int guide = 0;
  };

  [[nodiscard]] Cell marked_root(int root) const {
    const auto& vertices = coarse_.cells()[root];
    std::array<std::array<decltype(midpoints_.rank(0, 0)), Dim + 1>, Dim + 1> ranks;
    std::array<int, 2> longest = simplex_edges[0];
    for (int e = 0; e < edge_count<Dim>; ++e) {
      const auto [a, b] = simplex_edges[e];
      ranks[a][b] = ranks[b][a] = midpoints_.rank(vertices[a], vertices[b]);
      if (ranks[a][b] > ranks[longest[0]][longest[1]]) longest = {a, b};
    }
    Cell cell{.guide = root};
    auto& order = cell.root_sides;
    for (int i = 0, others = 2; i <= Dim; ++i) order[i == longest[0] ? 0 : i == longest[1] ? 1 : others++] = i;
    for (int i = 0; i <= Dim; ++i) cell.vertices[i] = vertices[order[i]];
    if constexpr (Dim == 3) {
      for (int k = 0; k < 2; ++k) {
        const auto &across = ranks[order[2]][order[3]], &to_2 = ranks[order[k]][order[2]],
                   &to_3 = ranks[order[k]][order[3]];
        cell.peaks[k] = across > std::max(to_2, to_3) ? k : to_2 > to_3 ? 3 : 2;
      }
    }
    return cell;
  }

  // The half at vertex k. Its edge to bisect is the marked one of the facet that it inherits whole.
  [[nodiscard]] Cell half_of(const Cell& parent, int k, int middle) const {
    Cell half{.generation = static_cast<Small>(parent.generation + 1),
              .guide = guide_.is_leaf(parent.guide) ? parent.guide : guide_.first_child[parent.guide] + k};
    std::array<int, Dim> kept{k, 2};
    if constexpr (Dim == 3) {
      const int peak = parent.peaks[k];
      kept = peak == k ? std::array{2, 3, k} : std::array{k, 5 - peak, peak};
      const bool planar = parent.peaks[0] == parent.peaks[1];
      half.flagged = planar && !parent.flagged;
      half.peaks = {3, static_cast<Small>(parent.flagged ? 2 : 3)};
    }
    for (int i = 0; i < Dim; ++i) {
      half.vertices[i] = parent.vertices[kept[i]];
      half.root_sides[i] = kept[i] == k ? inside : parent.root_sides[kept[i]];
    }
    half.vertices[Dim] = middle;
    half.root_sides[Dim] = parent.root_sides[1 - k];
    return half;
  }

  [[nodiscard]] bool hangs(const Cell& cell, int since) const {
    return std::any_of(simplex_edges.begin(), simplex_edges.begin() + edge_count<Dim>, [&](const auto& edge) {
      return midpoints_.is_split(cell.vertices[edge[0]], cell.vertices[edge[1]], since);
    });
  }

  // Bisects the cells that have a new vertex on an edge.
  void close(int since) {
    while (since < midpoints_.splits()) {
      const int start = midpoints_.splits();
      for (int node = 0, count = forest_.size(); node < count; ++node) {
        if (forest_.is_leaf(node) && hangs(cells_[node], since)) bisect(node);
      }
      since = start;
    }
  }

  void grow(int node) {
    const Cell& cell = cells_[node];
    if (hangs(cell, 0) || wish_(corners(node), cell.generation, cell.guide)) bisect(node);
  }

  void bisect(int node) {
    const Cell parent = cells_[node];
    require(parent.generation < max_generation<Dim>,
            "a cell would be bisected more than {} times; refine less, or start from a finer mesh",
            max_generation<Dim>);
    require((forest_.size() + forest_.roots) / 2 < max_cell_count,
            "the refined mesh would pass the limit of {} cells; refine less", max_cell_count);
    const int middle = midpoints_.split(parent.vertices[0], parent.vertices[1]);
    forest_.split(node);
    for (int k = 0; k < 2; ++k) cells_.push_back(half_of(parent, k, middle));
    for (int k = 0; k < 2; ++k) grow(forest_.first_child[node] + k);
  }

  Mesh<Dim> coarse_;
  Forest guide_;
  Wish wish_;
  Midpoints<Dim> midpoints_;
  Forest forest_;
  std::vector<Cell> cells_;  // for each node
};

/// The smallest conforming forest that holds this one, and in which the marker, if any, objects to no cell.
template <int Dim>
Bisection<Dim> grown_beyond(const Mesh<Dim>& coarse, const Forest& forest,
                            const std::function<bool(const Corners<Dim>&)>& too_coarse = nullptr) {
  return {coarse, forest, [leaves = forest.first_child, too_coarse](const Corners<Dim>& corners, int, int node) {
            return leaves[node] >= 0 || (too_coarse && too_coarse(corners));
          }};
}

}  // namespace meniscus::detail
