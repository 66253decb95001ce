/// @file
/// Saves a State with its mesh, so that a run goes on from it bit for bit. docs/output.md has the format.
#pragma once

#include <filesystem>
#include <limits>
#include <meniscus/io/checkpoint_format.hpp>
#include <meniscus/io/checkpoint_parts.hpp>
#include <meniscus/io/mapped_file.hpp>

namespace meniscus {
namespace detail {

template <class Decode>
auto decode_file(const std::filesystem::path& path, std::string_view bytes, const Decode& decode) {
  try {
    return decode(bytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot use the checkpoint {}: {}", path.string(), error.what()));
  }
}

/// Those of a checkpoint, without its state. The processes of the current CommunicatorScope share the checksum.
template <int Dim>
Attachments read_attachments(const std::filesystem::path& path) {
  std::optional<MappedFile> file;
  fail_together<InputError>([&] { file.emplace(path); });
  return decode_file(path, file.value().bytes(), [](std::string_view bytes) {
    ByteReader in(unseal_checkpoint(bytes, crc32_in_shares));
    return get_attachments<Dim>(in);
  });
}

}  // namespace detail

/// Saves the state, atomically: after a crash or an OutputError, the checkpoint before it is still whole.
///
/// On a distributed mesh all processes call it, and write one file of the same format. It gets the attachments of the
/// first.
template <int Dim>
void write_checkpoint(const std::filesystem::path& path, const State<Dim>& state, const Attachments& attachments = {}) {
  if (state.mesh().part() == nullptr) return write_atomically(path, detail::encode_checkpoint(state, attachments));
  const detail::CommunicatorScope scope(state.mesh().communicator());
  detail::write_together(path, detail::encode_parts(state, attachments));
}

/// Reads a checkpoint from any machine. Throws InputError if it is damaged, or of another dimension or a later format.
template <int Dim>
Checkpoint<Dim> read_checkpoint(const std::filesystem::path& path) {
  return detail::decode_file(path, detail::read_start(path, std::numeric_limits<std::uintmax_t>::max()),
                             [](std::string_view bytes) { return detail::decode_checkpoint<Dim>(bytes); });
}

/// The same for a run that began on `mesh`. If that is distributed, all processes call it, and each reads only its new
/// part, however many processes wrote the file.
template <int Dim>
Checkpoint<Dim> read_checkpoint(const std::filesystem::path& path, const Mesh<Dim>& mesh) {
  if (mesh.part() == nullptr) return read_checkpoint<Dim>(path);
  const detail::CommunicatorScope scope(mesh.communicator());
  std::optional<detail::MappedFile> file;
  detail::fail_together<InputError>([&] { file.emplace(path); });
  return detail::decode_file(path, file.value().bytes(),
                             [&](std::string_view bytes) { return detail::decode_parts(bytes, mesh); });
}

}  // namespace meniscus
