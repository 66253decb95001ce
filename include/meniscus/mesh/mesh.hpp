/// @file
/// A conforming mesh of triangles or tetrahedra with named boundaries.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/error.hpp>
#include <meniscus/mesh/cell_key.hpp>
#include <meniscus/mesh/mesh_data.hpp>
#include <meniscus/mesh/simplex.hpp>
#include <meniscus/mesh/topology.hpp>
#include <mutex>
#include <string>
#include <typeindex>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {
template <int Dim>
struct Part;
}

/// An immutable mesh. Copies share their data, so they are cheap and nothing that holds one can dangle.
///
/// A mesh from distribute() is the *part* that this process owns of a larger one. Its vertices, cells and facets are
/// then those of the part. Its bounds and the names of its boundaries are those of the whole.
template <int Dim>
class Mesh {
 public:
  /// Checks the data, and keeps the numbering of its vertices and cells.
  explicit Mesh(MeshData<Dim> data) : shared_(std::make_shared<Shared>()) {
    auto shape = std::make_shared<Shape>(Shape{std::move(data), {}, nullptr});
    shape->topology = detail::analyse_mesh(shape->data);
    shape_ = std::move(shape);
  }

  /// What it was made from.
  [[nodiscard]] const MeshData<Dim>& data() const { return shape_->data; }
  /// The coordinates.
  [[nodiscard]] const std::vector<Point<Dim>>& vertices() const { return data().vertices; }
  /// The vertices of each cell.
  [[nodiscard]] const std::vector<std::array<int, Dim + 1>>& cells() const { return data().cells; }
  /// The number of cells.
  [[nodiscard]] int cell_count() const { return static_cast<int>(cells().size()); }
  /// The number of cells on all processes together.
  [[nodiscard]] long total_cell_count() const { return part() != nullptr ? part()->total_cell_count : cell_count(); }
  /// The coordinates of a cell's vertices.
  [[nodiscard]] std::array<Point<Dim>, Dim + 1> corners(int cell) const {
    return detail::corners_of(data(), cells()[cell]);
  }
  /// (Dim! · volume)^(1/Dim), which on a box is the side of its squares or cubes.
  [[nodiscard]] double cell_size(int cell) const { return detail::SimplexGeometry<Dim>(corners(cell)).size(); }
  /// The lower and the upper corner of the bounding box.
  [[nodiscard]] const std::array<Point<Dim>, 2>& bounds() const { return shape_->topology.bounds; }
  /// Whether x is the radius and y the axis.
  [[nodiscard]] bool axisymmetric() const { return data().axisymmetric; }

  /// The facets of each boundary. Periodic sides and the axis of symmetry are not among them.
  [[nodiscard]] const std::map<std::string, std::vector<Facet>>& boundaries() const {
    return shape_->topology.boundaries;
  }
  /// The facets on the axis of an axisymmetric mesh.
  [[nodiscard]] const std::vector<Facet>& axis() const { return shape_->topology.axis; }
  /// The vertex that carries the values of this one.
  [[nodiscard]] PeriodicImage<Dim> image(int vertex) const {
    return shape_->topology.images.empty() ? PeriodicImage<Dim>{vertex, {}} : shape_->topology.images[vertex];
  }

  /// Whether both are copies of one mesh.
  bool operator==(const Mesh& other) const { return shared_ == other.shared_; }

  /// @cond
  // Checks nothing.
  Mesh(MeshData<Dim> data, detail::Topology<Dim> topology, std::shared_ptr<const detail::Part<Dim>> part = nullptr)
      : shape_(std::make_shared<Shape>(Shape{std::move(data), std::move(topology), std::move(part)})),
        shared_(std::make_shared<Shared>()) {}
  // Null for a whole mesh, as is the communicator.
  [[nodiscard]] const detail::Part<Dim>* part() const { return shape_->part.get(); }
  [[nodiscard]] const detail::Communicator* communicator() const {
    return part() != nullptr ? part()->communicator.get() : nullptr;
  }
  // A mesh of the whole domain that begins with the cells and the vertices of this one.
  [[nodiscard]] const Mesh& cover() const { return part() != nullptr ? part()->cover : *this; }
  // A mesh of the whole domain that is the same on all processes.
  [[nodiscard]] const Mesh& common() const { return part() != nullptr ? part()->coarse : *this; }
  // A table that follows from the mesh alone, built as Table(mesh) on first use. It must not hold a Mesh.
  template <class Table>
  [[nodiscard]] const Table& cached() const {
    const auto make = [](const Mesh& mesh) {
      return AnyTable(new Table(mesh), [](const void* table) { delete static_cast<const Table*>(table); });
    };
    return *static_cast<const Table*>(find_table(typeid(Table), make));
  }
  /// @endcond

 private:
  using AnyTable = std::unique_ptr<const void, void (*)(const void*)>;

  [[gnu::noinline]] const void* find_table(std::type_index type, AnyTable (*make)(const Mesh&)) const {
    const std::lock_guard lock(shared_->mutex);
    auto found = shared_->tables.find(type);
    if (found == shared_->tables.end()) found = shared_->tables.emplace(type, make(*this)).first;
    return found->second.get();
  }

  struct Shape {
    MeshData<Dim> data;
    detail::Topology<Dim> topology;
    std::shared_ptr<const detail::Part<Dim>> part;
  };
  struct Shared {
    std::recursive_mutex mutex;
    std::map<std::type_index, AnyTable> tables;
  };
  std::shared_ptr<const Shape> shape_;
  std::shared_ptr<Shared> shared_;
};

namespace detail {

template <int Dim>
class Distributor;

/// What a part knows beyond its own cells, which keep the order that they have in the whole mesh.
template <int Dim>
struct Part {
  /// A cell of another process that shares a vertex with the part.
  struct Ghost {
    int owner;
    std::array<PeriodicImage<Dim>, Dim + 1> corners;  // as vertices of the part, or with −1 for their originals
  };
  /// Cells that follow each other in the whole mesh, and have one owner.
  struct Run {
    CellKey first;
    long number;  // of the first
    int owner;
  };

  std::shared_ptr<const Communicator> communicator;
  std::shared_ptr<const Distributor<Dim>> distributor;
  Mesh<Dim> coarse;  // which the whole mesh stems from
  Mesh<Dim> cover;   // the own cells, the ghosts, and then the rest of the domain, mostly in far larger cells
  long total_cell_count = 0;
  std::vector<Ghost> ghosts{};
  std::vector<CellKey> keys{};         // of the own cells and the ghosts
  std::vector<long> numbers{};         // of the same, in the whole mesh
  std::vector<int> coarse_vertices{};  // for each own vertex its number in the coarse mesh, or −1
  std::vector<Point<Dim>> straight{};  // where the own vertices would lie if no solid were round; or empty
  std::vector<Run> runs{};             // all of the whole mesh
};

/// Whether the mesh knows this name, and no facet of that name lies off its axis of symmetry.
template <int Dim>
bool lies_on_axis(const Mesh<Dim>& part, const std::string& name) {
  const Mesh<Dim>& mesh = part.common();
  const auto facets = mesh.data().boundaries.find(name);
  if (!mesh.axisymmetric() || facets == mesh.data().boundaries.end()) return false;
  return std::all_of(facets->second.begin(), facets->second.end(), [&](const auto& facet) {
    return mesh.vertices()[facet[0]][0] == 0 && mesh.vertices()[facet[1]][0] == 0;
  });
}

}  // namespace detail
}  // namespace meniscus
