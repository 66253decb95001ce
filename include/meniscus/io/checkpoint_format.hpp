/// @file
/// The order of things in a checkpoint. docs/output.md describes it.
#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <meniscus/io/checkpoint_bytes.hpp>
#include <meniscus/io/read_back.hpp>
#include <meniscus/model/records.hpp>
#include <meniscus/model/state.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace meniscus {

/// Whatever a program wants to keep beside the State, by name.
struct Attachments {
  std::map<std::string, std::string> texts{};            ///< Any bytes.
  std::map<std::string, std::vector<double>> numbers{};  ///< Kept exactly.
};

/// What a checkpoint holds.
template <int Dim>
struct Checkpoint {
  State<Dim> state;           ///< On a mesh of its own.
  Attachments attachments{};  ///< As they were given.
};

namespace detail {

inline constexpr std::string_view checkpoint_magic = "meniscus checkpoint\n";
inline constexpr std::uint32_t checkpoint_version = 2;  // the latest
inline constexpr std::size_t checkpoint_header_size = checkpoint_magic.size() + 4 + 8;

inline std::string checkpoint_header(std::uint64_t body_size, std::uint32_t version) {
  ByteWriter header{std::string(checkpoint_magic)};
  header.put(version);
  header.put(body_size);
  return std::move(header.bytes);
}

/// In place, since the body may be large.
inline std::string seal_checkpoint(std::string body, std::uint32_t version = 1) {
  ByteWriter out{std::move(body)};
  out.bytes.insert(0, checkpoint_header(out.bytes.size(), version));
  out.put(crc32(out.bytes));
  return std::move(out.bytes);
}

/// The body, once the header and the checksum have been checked.
inline std::string_view unseal_checkpoint(std::string_view bytes,
                                          std::uint32_t (*checksum)(std::string_view) = nullptr) {
  require(bytes.starts_with(checkpoint_magic) || checkpoint_magic.starts_with(bytes),
          "it is damaged, or not a checkpoint at all");
  require(bytes.size() >= checkpoint_header_size + 4, "it is damaged: cut short after {} bytes", bytes.size());
  ByteReader header(bytes.substr(checkpoint_magic.size()));
  const auto version = header.next<std::uint32_t>();
  const auto size = header.next<std::uint64_t>();
  const std::string_view checked = bytes.substr(0, bytes.size() - 4), body = checked.substr(checkpoint_header_size);
  require(size == body.size(), "it is damaged: its body has {} bytes instead of {}", body.size(), size);
  require(ByteReader(bytes.substr(checked.size())).next<std::uint32_t>() ==
              (checksum != nullptr ? checksum(checked) : crc32(checked)),
          "it is damaged: its checksum does not match");
  require(version >= 1 && version <= checkpoint_version,
          "it has version {} of the format, but this version of meniscus reads only up to {}", version,
          checkpoint_version);
  return body;
}

template <int Dim>
void put_mesh(ByteWriter& out, const MeshData<Dim>& data) {
  out.put(data.vertices);
  out.put(data.cells);
  out.put(data.boundaries);
  out.put(data.axisymmetric);
  out.put(data.periodic);
}

template <int Dim>
Mesh<Dim> get_mesh(ByteReader& in) {
  MeshData<Dim> data;
  in.get(data.vertices);
  in.get(data.cells);
  in.get(data.boundaries);
  in.get(data.axisymmetric);
  in.get(data.periodic);
  return Mesh<Dim>(std::move(data));
}

/// The places of a field's values, with its nodes in the order in which the cells first name them. Unlike the order in
/// memory, this one is the same in every release and on every machine.
template <int Dim, int Degree, int Components>
std::vector<int> file_order(const Space<Dim, Degree, Components>& space) {
  std::vector<int> order;
  std::vector<bool> named(space.node_count());
  for (int cell = 0; cell < space.mesh().cell_count(); ++cell) {
    for (int i = 0; i <= Dim + (Degree - 1) * edge_count<Dim>; ++i) {
      const int node = space.node(cell, i);
      for (int k = 0; k < Components && !named[node]; ++k) order.push_back(Components * node + k);
      named[node] = true;
    }
  }
  return order;
}

template <int Dim, int Degree, int Components>
void put_field(ByteWriter& out, const Field<Dim, Degree, Components>& field) {
  require(field.values.size() == field.space().size(), "a field has {} values, but its mesh needs {}",
          field.values.size(), field.space().size());
  out.put<std::uint64_t>(field.values.size());
  for (const int place : file_order(field.space())) out.put(field.values[place]);
}

template <int Dim, int Degree, int Components>
void get_field(ByteReader& in, Field<Dim, Degree, Components>& field) {
  const auto size = static_cast<Eigen::Index>(in.count(8));
  require(size == field.values.size(), "a field has {} values, but its mesh needs {}", size, field.values.size());
  for (const int place : file_order(field.space())) in.get(field.values[place]);
}

template <int Dim>
void put_fields(std::derived_from<ByteWriter> auto& out, const std::map<std::string, ScalarField<Dim, 1>>& fields,
                const Mesh<Dim>& mesh) {
  out.put(std::uint64_t{fields.size()});
  for (const auto& [name, field] : fields) {
    require(field.mesh() == mesh, "the field `{}` does not live on the mesh of its state", name);
    out.put(name);
    put_field(out, field);
  }
}

template <int Dim>
void get_fields(std::derived_from<ByteReader> auto& in, std::map<std::string, ScalarField<Dim, 1>>& fields,
                const Mesh<Dim>& mesh) {
  for (auto left = in.count(16); left > 0; --left) {
    get_field(in, fields.try_emplace(in.template next<std::string>(), mesh).first->second);
  }
}

template <int Dim>
void put_level(std::derived_from<ByteWriter> auto& out, const Level<Dim>& level, const Mesh<Dim>& mesh) {
  require(level.mesh() == mesh, "all levels of a state must live on one mesh");
  out.put(level.time);
  put_field(out, level.velocity);
  put_field(out, level.pressure);
  put_field(out, level.phase);
  put_field(out, level.chemical_potential);
}

template <int Dim>
void get_level(std::derived_from<ByteReader> auto& in, Level<Dim>& level) {
  in.get(level.time);
  require(is_finite(level.time), "its time is not finite");
  get_field(in, level.velocity);
  get_field(in, level.pressure);
  get_field(in, level.phase);
  get_field(in, level.chemical_potential);
}

/// What version 2 has after the body of version 1, for each level.
template <int Dim>
void put_extras(std::derived_from<ByteWriter> auto& out, const Level<Dim>& level) {
  out.put(level.phase_bubbles.has_value());
  if (level.phase_bubbles) {
    require(level.phase_bubbles->mesh() == level.mesh(), "`phase_bubbles` does not live on the mesh of its level");
    put_field(out, *level.phase_bubbles);
  }
  put_fields(out, level.companions, level.mesh());
}

template <int Dim>
void get_extras(std::derived_from<ByteReader> auto& in, Level<Dim>& level) {
  if (in.template next<bool>()) get_field(in, level.phase_bubbles.emplace(level.mesh()));
  get_fields(in, level.companions, level.mesh());
}

template <int Dim>
void put_notes(ByteWriter& out, const State<Dim>& state) {
  out.put(state.notes);
}

/// Returns the version. A writer for parts brings its own put_mesh(), put_field() and put_notes().
template <int Dim>
std::uint32_t put_body(std::derived_from<ByteWriter> auto& out, const State<Dim>& state,
                       const Attachments& attachments) {
  out.put(std::int32_t{Dim});
  out.put(attachments.texts);
  out.put(attachments.numbers);
  put_mesh(out, state.mesh().data());
  out.put(std::int64_t{state.step});
  put_level<Dim>(out, state, state.mesh());
  out.put(std::uint64_t{state.past.size()});
  for (const auto& level : state.past) put_level(out, level, state.mesh());
  put_notes(out, state);
  put_fields(out, state.fields, state.mesh());
  put_fields(out, state.lagged, state.mesh());
  // What version 1 can hold is written in version 1, which every release reads.
  const auto has_extras = [](const Level<Dim>& level) { return level.phase_bubbles || !level.companions.empty(); };
  if (!has_extras(state) && std::none_of(state.past.begin(), state.past.end(), has_extras)) return 1;
  put_extras<Dim>(out, state);
  for (const auto& level : state.past) put_extras(out, level);
  return 2;
}

template <int Dim>
std::string encode_checkpoint(const State<Dim>& state, const Attachments& attachments) {
  ByteWriter out;
  // More than it needs, but pages that stay unused cost nothing.
  out.bytes.reserve(16 * (state.past.size() + 3) * state.velocity.values.size());
  const std::uint32_t version = put_body(out, state, attachments);
  return seal_checkpoint(std::move(out.bytes), version);
}

/// The start of the body.
template <int Dim>
Attachments get_attachments(ByteReader& in) {
  const auto dimension = in.next<std::int32_t>();
  require(dimension == Dim, "its mesh has {} dimensions, not {}", dimension, Dim);
  Attachments attachments;
  in.get(attachments.texts);
  in.get(attachments.numbers);
  return attachments;
}

/// All that follows the mesh. `bytes` are those of the whole file.
template <int Dim>
State<Dim> get_state(std::derived_from<ByteReader> auto& in, const Mesh<Dim>& mesh, std::string_view bytes) {
  State<Dim> state(mesh);
  state.step = in.template next<std::int64_t>();
  require(state.step >= 0, "its step is negative");
  get_level<Dim>(in, state);
  for (auto left = in.count(8); left > 0; --left) get_level(in, state.past.emplace_back(mesh));
  in.get(state.notes);
  adopt_unprefixed_records(state.notes);
  get_fields(in, state.fields, mesh);
  get_fields(in, state.lagged, mesh);
  if (ByteReader(bytes.substr(checkpoint_magic.size())).next<std::uint32_t>() >= 2) {
    get_extras<Dim>(in, state);
    for (auto& level : state.past) get_extras(in, level);
    for (const auto& level : state.past) {
      const auto same_name = [](const auto& a, const auto& b) { return a.first == b.first; };
      require(std::equal(level.companions.begin(), level.companions.end(), state.companions.begin(),
                         state.companions.end(), same_name),
              "its levels have different companions");
    }
  }
  require(in.done(), "bytes follow its end");
  return state;
}

/// Reads on to the notes, past all that is large but them.
inline Notes skip_to_notes(ByteReader& in) {
  const auto skip_level = [&] {
    in.next<double>();
    for (int field = 0; field < 4; ++field) in.list(8);
  };
  in.next<std::int64_t>();
  skip_level();
  for (auto left = in.count(8); left > 0; --left) skip_level();
  auto notes = in.next<Notes>();
  adopt_unprefixed_records(notes);
  return notes;
}

/// The state lies on the mesh of the file, or on `same` if that is known to be the same.
template <int Dim>
Checkpoint<Dim> decode_checkpoint(std::string_view bytes, const std::optional<Mesh<Dim>>& same = {}) {
  ByteReader in(unseal_checkpoint(bytes));
  Attachments attachments = get_attachments<Dim>(in);
  const Mesh<Dim> mesh = get_mesh<Dim>(in);
  return {get_state(in, same.value_or(mesh), bytes), std::move(attachments)};
}

}  // namespace detail

}  // namespace meniscus
