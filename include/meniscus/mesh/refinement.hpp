/// @file
/// Refining and coarsening a mesh by bisection.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <meniscus/mesh/bisection.hpp>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {

/// Which cells are too coarse, when each process knows only some of the reasons.
template <int Dim>
struct SharedMarker {
  /// By the reasons of this process.
  std::function<bool(const Corners<Dim>&)> own;
  /// For each cell, by the reasons of all. All processes call it at once.
  std::function<std::vector<char>(const std::vector<Corners<Dim>>&)> all;
};

/// Refines a mesh that processes share. parallel/distributor.hpp has it, so that other programs need not compile it.
template <int Dim>
class Distributor {
 public:
  virtual ~Distributor() = default;
  /// It starts from the coarse mesh, unless it is to `keep` the cells. It returns the same part if no cell changes.
  [[nodiscard]] virtual Mesh<Dim> refined(const Mesh<Dim>& part, const SharedMarker<Dim>& marker, bool keep) const = 0;
  /// This process's part of the mesh with these cells. Each process gives the next ones along the walk.
  [[nodiscard]] virtual Mesh<Dim> part_of(const Mesh<Dim>& coarse, const std::vector<CellKey>& cells) const = 0;
};

/// A marker that all processes know. Each takes a slab of the domain.
template <int Dim>
SharedMarker<Dim> shared_by_slabs(const Mesh<Dim>& mesh, const std::function<bool(const Corners<Dim>&)>& marker) {
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  const auto axis = std::max_element(extent.entries, extent.entries + Dim) - extent.entries;
  const double width = extent[axis] / ranks_in_scope(), low = mesh.bounds()[0][axis] + width * rank_in_scope();
  const auto own = [=](const Corners<Dim>& corners) {
    return std::any_of(corners.begin(), corners.end(), [&](const auto& x) { return x[axis] >= low; }) &&
           std::any_of(corners.begin(), corners.end(), [&](const auto& x) { return x[axis] <= low + width; }) &&
           marker(corners);
  };
  const auto all = [marker](const std::vector<Corners<Dim>>& cells) {
    std::vector<char> objections(cells.size());
    std::transform(cells.begin(), cells.end(), objections.begin(), marker);
    return objections;
  };
  return {own, all};
}

}  // namespace detail

/// A conforming mesh that stems from a coarse one by bisecting cells, and remembers how. Dim bisections halve a cell's
/// size. Boundaries, the axis and periodic seams carry over, and round solids stay round. It is immutable, and copies
/// are cheap.
///
/// It may be made from a part that distribute() has given. All processes then call refined() with the same marker, and
/// get the parts of the mesh that one process would, balanced anew. record() and adapted() need a whole mesh.
template <int Dim>
class RefinedMesh {
 public:
  /// Says from its corners whether a cell is too coarse.
  using Marker = std::function<bool(const std::array<Point<Dim>, Dim + 1>&)>;

  /// The coarse mesh itself. A part stays as refined as it is.
  explicit RefinedMesh(const Mesh<Dim>& coarse)
      : RefinedMesh(coarse.common(), coarse, detail::Forest(coarse.common().cell_count()), {}) {}

  /// The mesh whose record() this is, with the same numbering of vertices and cells.
  static RefinedMesh restore(const Mesh<Dim>& coarse, const std::vector<double>& record) {
    const auto forest = detail::decode_forest(record, coarse.cell_count(), detail::max_generation<Dim>);
    RefinedMesh result = of(coarse, detail::grown_beyond(coarse, forest));
    detail::require(result.record() == record, "the record of the mesh is damaged, or is of another coarse mesh");
    return result;
  }

  /// The mesh.
  [[nodiscard]] const Mesh<Dim>& mesh() const { return shared_->mesh; }
  /// The mesh that it stems from.
  [[nodiscard]] const Mesh<Dim>& coarse() const { return shared_->coarse; }
  /// For each cell, how many bisections led to it.
  [[nodiscard]] const std::vector<int>& generations() const { return shared_->generations; }
  /// All that restore() needs beside the coarse mesh, in about one number for 16 cells.
  [[nodiscard]] std::vector<double> record() const { return detail::encode_forest(forest()); }

  /// Bisects cells until the marker objects to none. To coarsen as well, start again from RefinedMesh(coarse()).
  [[nodiscard]] RefinedMesh refined(const Marker& too_coarse) const {
    if (mesh().part() == nullptr) return regrown({too_coarse, {}}, true);
    const detail::CommunicatorScope scope(mesh().communicator());
    return regrown(detail::shared_by_slabs<Dim>(mesh(), too_coarse), true);
  }

  /// Takes a mark for each cell: n > 0 bisects it n times, 0 keeps it, and −n undoes up to n bisections. The result is
  /// the coarsest conforming mesh that is nowhere coarser than the marks ask.
  [[nodiscard]] RefinedMesh adapted(const std::vector<int>& marks) const {
    detail::require(std::ssize(marks) == mesh().cell_count(), "the mesh has {} cells, but there are {} marks",
                    mesh().cell_count(), marks.size());
    const detail::Forest& forest = this->forest();
    std::vector<int> wanted(forest.size());  // the highest generation within each node
    double count = 0;
    int cell = 0;
    forest.walk([&](int node, const detail::CellKey& key) {
      if (!forest.is_leaf(node)) return;
      count += std::exp2(marks[cell]);
      detail::require(count <= max_cell_count, "the marks ask for more than the limit of {} cells", max_cell_count);
      wanted[node] = static_cast<int>(key.generation) + marks[cell++];
    });
    for (int node = forest.size() - 1; node >= 0; --node) {
      const int child = forest.first_child[node];
      if (child >= 0) wanted[node] = std::max(wanted[child], wanted[child + 1]);
    }
    return of(coarse(),
              {coarse(), forest, [&](const auto&, int generation, int node) { return generation < wanted[node]; }});
  }

  /// @cond
  // Like refined(), but from the coarse mesh unless it is to `keep` the cells. If none changes, mesh() stays the same.
  [[nodiscard]] RefinedMesh regrown(const detail::SharedMarker<Dim>& marker, bool keep) const {
    if (const auto* part = mesh().part()) return RefinedMesh(part->distributor->refined(mesh(), marker, keep));
    const auto next = detail::grown_beyond(coarse(), keep ? forest() : detail::Forest(forest().roots), marker.own);
    return detail::encode_forest(next.forest()) == record() ? *this : of(coarse(), next);
  }
  [[nodiscard]] const std::vector<detail::CellKey>& keys() const { return shared_->keys; }
  // Where the corners of a cell would lie if no solid were round. Only these nest within those of coarser meshes.
  [[nodiscard]] detail::Corners<Dim> straight_corners(int cell) const {
    detail::Corners<Dim> x = mesh().corners(cell);
    for (int i = 0; i <= Dim && !shared_->straight.empty(); ++i) x[i] = shared_->straight[mesh().cells()[cell][i]];
    return x;
  }
  /// @endcond

 private:
  struct Shared {
    Mesh<Dim> coarse, mesh;
    detail::Forest forest;
    std::vector<detail::CellKey> keys;
    std::vector<int> generations;
    std::vector<Point<Dim>> straight;
  };

  RefinedMesh(const Mesh<Dim>& coarse, const Mesh<Dim>& mesh, const detail::Forest& forest,
              std::vector<Point<Dim>> straight) {
    Shared shared{coarse, mesh, forest, {}, {}, std::move(straight)};
    if (const auto* part = mesh.part()) {
      shared.keys.assign(part->keys.begin(), part->keys.begin() + mesh.cell_count());
      shared.straight = part->straight;
    } else {
      shared.keys = forest.leaves();
    }
    for (const auto& key : shared.keys) shared.generations.push_back(static_cast<int>(key.generation));
    shared_ = std::make_shared<const Shared>(std::move(shared));
  }

  static RefinedMesh of(const Mesh<Dim>& coarse, const detail::Bisection<Dim>& bisection) {
    std::vector<Point<Dim>> straight;
    const Mesh<Dim> mesh = bisection.mesh(straight);
    return RefinedMesh(coarse, mesh, bisection.forest(), std::move(straight));
  }

  [[nodiscard]] const detail::Forest& forest() const {
    detail::require(mesh().part() == nullptr, "record() and adapted() need a whole mesh, and not a part of one");
    return shared_->forest;
  }

  std::shared_ptr<const Shared> shared_;
};

namespace detail {

/// Whether two meshes have the same vertices and cells, as after a restore. Another machine may round differently.
template <int Dim>
bool alike(const Mesh<Dim>& a, const Mesh<Dim>& b) {
  if (a == b) return true;
  const double tolerance = place_tolerance * norm(a.bounds()[1] - a.bounds()[0]);
  return a.cells() == b.cells() && a.axisymmetric() == b.axisymmetric() && a.data().periodic == b.data().periodic &&
         std::equal(a.vertices().begin(), a.vertices().end(), b.vertices().begin(), b.vertices().end(),
                    [&](const Point<Dim>& x, const Point<Dim>& y) { return norm(x - y) <= tolerance; });
}

}  // namespace detail
}  // namespace meniscus
