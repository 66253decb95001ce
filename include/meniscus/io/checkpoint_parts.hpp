/// @file
/// The checkpoint of a distributed state. Its bytes are those of a whole one, and each process handles only its own.
#pragma once

#include <meniscus/fem/wall_points.hpp>
#include <meniscus/io/checkpoint_format.hpp>
#include <meniscus/io/shared_file.hpp>
#include <meniscus/io/whole_order.hpp>
#include <meniscus/mesh/refinement.hpp>

namespace meniscus::detail {

/// The order of a note of grip forces, or nothing for another note.
template <int Dim>
std::optional<WholeOrder> grip_order(const Mesh<Dim>& mesh, const std::string& note) {
  if (!note.starts_with(grip_note)) return std::nullopt;
  const auto wall = mesh.boundaries().find(note.substr(std::string_view(grip_note).size()));
  if (wall == mesh.boundaries().end()) return std::nullopt;
  return facet_order(mesh, wall->second, WallPoints<Dim>::per_facet());
}

/// What is put() is taken from the first process.
template <int Dim>
class PartWriter : public ByteWriter {
 public:
  Mesh<Dim> mesh;
  std::array<NodeOrder, 2> orders{node_order<1>(mesh), node_order<2>(mesh)};

  explicit PartWriter(Mesh<Dim> part) : mesh(std::move(part)) { file_.size = checkpoint_header_size; }

  /// Adds `count` items of `size` bytes. This process has those at `places`, and item(k) gives each.
  template <class Item>
  void put_items(long count, std::size_t size, const std::vector<long>& places, const Item& item) {
    flush();
    for (std::size_t k = 0; k < places.size(); ++k) {
      put(item(k));
      file_.place(file_.size + size * places[k], bytes);
      bytes.clear();
    }
    file_.size += size * count;
  }

  /// This process's stretch of the file.
  [[nodiscard]] std::string seal(std::uint32_t version) && {
    flush();
    if (rank_in_scope() == 0) file_.place(0, checkpoint_header(file_.size - checkpoint_header_size, version));
    const std::uint64_t size = file_.size;
    bytes = std::move(file_).in_rank_order();
    const std::uint32_t checksum = crc32_over_ranks(bytes);
    const long end = starts_over_ranks(std::ssize(bytes))[rank_in_scope() + 1];
    if (!bytes.empty() && std::cmp_equal(end, size)) put(checksum);
    return std::move(bytes);
  }

 private:
  void flush() {
    file_.append(rank_in_scope() == 0 ? bytes : "");
    bytes.clear();
  }

  ScatteredBytes file_;
};

template <int Dim>
void put_mesh(PartWriter<Dim>& out, const MeshData<Dim>& data) {
  const Mesh<Dim>& mesh = out.mesh;
  const VertexOrder vertices(mesh);
  require(vertices.size <= INT32_MAX, "a checkpoint holds at most 2^31 vertices, but the mesh has {}", vertices.size);
  const auto renumbered = [&](auto corners) {
    for (int& vertex : corners) vertex = static_cast<int>(vertices.numbers[vertex]);
    return corners;
  };
  const auto& coarse = mesh.common().vertices();
  out.put(static_cast<std::uint64_t>(vertices.size));
  for (std::size_t k = 0; k < coarse.size() && rank_in_scope() == 0; ++k) out.put(coarse[k]);
  std::vector<long> places;
  for (const int vertex : vertices.added) places.push_back(vertices.numbers[vertex] - std::ssize(coarse));
  out.put_items(vertices.size - std::ssize(coarse), 8 * Dim, places,
                [&](std::size_t k) { return data.vertices[vertices.added[k]]; });

  out.put(static_cast<std::uint64_t>(mesh.total_cell_count()));
  places.assign(mesh.part()->numbers.begin(), mesh.part()->numbers.begin() + mesh.cell_count());
  out.put_items(mesh.total_cell_count(), 4 * (Dim + 1), places,
                [&](std::size_t k) { return renumbered(data.cells[k]); });

  std::map<std::string, std::vector<Facet>> boundaries = mesh.boundaries();
  for (const auto& entry : mesh.common().data().boundaries) {
    if (lies_on_axis(mesh, entry.first)) boundaries[entry.first] = {};
  }
  out.put(std::uint64_t{boundaries.size()});
  for (auto& boundary : boundaries) {
    std::vector<Facet>& facets = boundary.second;
    std::sort(facets.begin(), facets.end(), comes_before);
    const WholeOrder order = facet_order(mesh, facets, 1);
    out.put(boundary.first);
    out.put(static_cast<std::uint64_t>(order.size));
    out.put_items(order.size, 4 * Dim, order.places, [&](std::size_t k) {
      return renumbered(facet_vertices(data.cells[facets[k].cell], facets[k].side));
    });
  }
  out.put(data.axisymmetric);
  out.put(data.periodic);
}

template <int Dim, int Degree, int Components>
void put_field(PartWriter<Dim>& out, const Field<Dim, Degree, Components>& field) {
  require(field.values.size() == field.space().size(), "a field has {} values, but its mesh needs {}",
          field.values.size(), field.space().size());
  const NodeOrder& own = out.orders[Degree - 1];
  out.put(static_cast<std::uint64_t>(Components * own.order.size));
  out.put_items(own.order.size, 8 * Components, own.order.places,
                [&](std::size_t k) { return field.at_node(own.nodes[k]); });
}

/// As encode_forest() does. Each cell adds a 1 for each larger one that begins with it, and a 0 for itself.
template <int Dim>
void put_refinement(PartWriter<Dim>& out) {
  const Mesh<Dim>& mesh = out.mesh;
  std::vector<int> counts(mesh.cell_count(), 1);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const CellKey& key = mesh.part()->keys[cell];
    while (counts[cell] <= key.generation && key.half_at(static_cast<int>(key.generation) - counts[cell]) == 0)
      ++counts[cell];
  }
  const WholeOrder bits(mesh, counts);
  const long count = (bits.size + 31) / 32, each = count / ranks_in_scope() + 1, first = each * rank_in_scope();
  Parcels<long> ones;
  for (auto bit = bits.places.begin(); const int length : counts) {
    for (int k = 0; k + 1 < length; ++k) ones[bit[k] / 32 / each].push_back(bit[k]);
    bit += length;
  }
  std::vector<long> places(std::clamp(count - first, 0L, each));
  std::iota(places.begin(), places.end(), first);
  std::vector<double> words(places.size());
  for (const long bit : exchanged(std::move(ones)).joined()) words[bit / 32 - first] += std::uint32_t{1} << (bit % 32);
  out.put(static_cast<std::uint64_t>(2 + count));
  out.put(std::array<double, 2>{forest_format, 1.0 * mesh.common().cell_count()});
  out.put_items(count, 8, places, [&](std::size_t k) { return words[k]; });
}

template <int Dim>
void put_notes(PartWriter<Dim>& out, const State<Dim>& state) {
  Notes notes = state.notes;
  if (out.mesh.total_cell_count() > out.mesh.common().cell_count()) notes[refinement_note] = {};
  out.put(std::uint64_t{notes.size()});
  for (const auto& note : notes) {
    out.put(note.first);
    if (const auto order = grip_order(out.mesh, note.first)) {
      require(on_all_ranks(note.second.size() == order->places.size()), "the note `{}` belongs to another mesh",
              note.first);
      out.put(static_cast<std::uint64_t>(order->size));
      out.put_items(order->size, 8, order->places, [&](std::size_t k) { return note.second[k]; });
    } else if (note.first == refinement_note) {
      put_refinement(out);
    } else {
      out.put(note.second);
    }
  }
}

/// This process's stretch of the file.
template <int Dim>
std::string encode_parts(const State<Dim>& state, const Attachments& attachments) {
  PartWriter<Dim> out(state.mesh());
  const std::uint32_t version = put_body(out, state, attachments);
  return std::move(out).seal(version);
}

struct PartReader : ByteReader {
  std::array<NodeOrder, 2> orders;
};

template <int Dim, int Degree, int Components>
void get_field(PartReader& in, Field<Dim, Degree, Components>& field) {
  const auto& [nodes, order] = in.orders[Degree - 1];
  const std::string_view bytes = in.list(8);
  require(std::ssize(bytes) == 8 * Components * order.size, "a field has {} values, but its mesh needs {}",
          bytes.size() / 8, Components * order.size);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    field.set_node(nodes[k],
                   ByteReader(bytes.substr(8 * Components * order.places[k])).next<decltype(field.at_node(0))>());
  }
  halo_of<Degree>(field.mesh()).add_up(field.values.data(), Components);
}

/// The part of the mesh that the notes describe.
template <int Dim>
Mesh<Dim> recorded_part(const Notes& notes, const Mesh<Dim>& mesh, long cell_count) {
  const auto record = notes.find(refinement_note);
  if (record == notes.end()) return mesh;
  const long first = share_start(cell_count, rank_in_scope()), last = share_start(cell_count, rank_in_scope() + 1);
  std::vector<CellKey> cells;
  long count = 0;
  for_recorded_leaves(record->second, mesh.common().cell_count(), max_generation<Dim>, [&](const CellKey& key) {
    if (count >= first && count < last) cells.push_back(key);
    ++count;
  });
  require(count == cell_count, "the record of the mesh is damaged, or is of another coarse mesh");
  return mesh.part()->distributor->part_of(mesh.common(), cells);
}

/// Whether the cells of a part are those in the lists of a file. Another machine may round differently.
template <int Dim>
bool is_stored(const Mesh<Dim>& mesh, std::string_view vertices, std::string_view cells) {
  if (std::ssize(cells) != 4 * (Dim + 1) * mesh.total_cell_count()) return false;
  const double tolerance = place_tolerance * norm(mesh.bounds()[1] - mesh.bounds()[0]);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    ByteReader corners(cells.substr(4 * (Dim + 1) * mesh.part()->numbers[cell]));
    for (const Point<Dim>& x : mesh.corners(cell)) {
      const std::size_t offset = std::size_t{8} * Dim * corners.next<std::uint32_t>();
      if (offset >= vertices.size() ||
          !is_at_most(norm(ByteReader(vertices.substr(offset)).next<Point<Dim>>() - x), tolerance))
        return false;
    }
  }
  return true;
}

/// `start` is a part of the mesh on which the run began.
template <int Dim>
Checkpoint<Dim> decode_parts(std::string_view bytes, const Mesh<Dim>& start) {
  ByteReader in(unseal_checkpoint(bytes, crc32_in_shares));
  Attachments attachments = get_attachments<Dim>(in);
  const std::string_view vertices = in.list(8 * Dim), cells = in.list(4 * (Dim + 1));
  for (auto left = in.count(16); left > 0; --left) in.list(1), in.list(4 * Dim);
  in.next<std::array<bool, 1 + Dim>>();

  ByteReader ahead = in;
  const Mesh<Dim> mesh = recorded_part(skip_to_notes(ahead), start, std::ssize(cells) / (4 * (Dim + 1)));
  require(on_all_ranks(is_stored(mesh, vertices, cells)),
          "it lies neither on the mesh of this run nor on one that was adapted from it");
  PartReader rest{in, {node_order<1>(mesh), node_order<2>(mesh)}};
  State<Dim> state = get_state(rest, mesh, bytes);
  state.notes.erase(refinement_note);
  for (auto& [name, numbers] : state.notes) {
    const auto order = grip_order(mesh, name);
    if (!order) continue;
    require(std::ssize(numbers) == order->size, "the note `{}` belongs to another mesh", name);
    std::vector<double> own;
    for (const long place : order->places) own.push_back(numbers[place]);
    numbers = std::move(own);
  }
  return {std::move(state), std::move(attachments)};
}

}  // namespace meniscus::detail
