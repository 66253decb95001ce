/// @file
/// One file that all processes of the current CommunicatorScope write together. None of them holds all of it.
#pragma once

#include <cstring>
#include <meniscus/core/messages.hpp>
#include <meniscus/io/atomic_file.hpp>
#include <meniscus/io/read_back.hpp>

namespace meniscus::detail {

/// If the work throws this kind of error on any process, all of them throw the first.
template <class Failure = OutputError>
void fail_together(FunctionRef<void()> work) {
  std::vector<std::string> causes;
  try {
    work();
  } catch (const Failure& error) {
    causes.emplace_back(error.what());
  }
  causes = gathered_texts(causes);
  if (!causes.empty()) throw Failure(causes[0]);
}

/// The CRC-32 of the bytes of all processes in a row.
inline std::uint32_t crc32_over_ranks(std::string_view own) {
  std::uint32_t checksum = 0;
  for (const auto& [part, size] : gathered(std::vector{std::array<std::uint64_t, 2>{crc32(own), own.size()}})) {
    checksum = joined_crc32(checksum, static_cast<std::uint32_t>(part), size);
  }
  return checksum;
}

/// The CRC-32 of bytes that all processes have. Each reads only its share.
inline std::uint32_t crc32_in_shares(std::string_view all) {
  const long first = share_start(std::ssize(all), rank_in_scope());
  return crc32_over_ranks(all.substr(first, share_start(std::ssize(all), rank_in_scope() + 1) - first));
}

/// The bytes of a file, of which each process knows some stretches.
class ScatteredBytes {
 public:
  std::uint64_t size = 0;  // of the whole so far, which the caller keeps the same on all processes

  void place(std::uint64_t offset, std::string_view bytes) {
    if (stretches_.empty() || stretches_.back()[0] + stretches_.back()[1] != offset) stretches_.push_back({offset, 0});
    stretches_.back()[1] += bytes.size();
    bytes_ += bytes;
  }

  /// Appends the text of each process in turn.
  void append(std::string_view own) {
    const std::vector<long> starts = starts_over_ranks(std::ssize(own));
    place(size + starts[rank_in_scope()], own);
    size += starts.back();
  }

  /// Sorts them, so that each process has the next stretch. Those begin on whole pages, since a network file system may
  /// lose writes of two machines to one page, and on whole triples of bytes, as base64 needs.
  [[nodiscard]] std::string in_rank_order() && {
    constexpr std::uint64_t page = 3 * 65536UL;
    const std::uint64_t length = (size / ranks_in_scope() / page + 1) * page, start = length * rank_in_scope();
    Parcels<Stretch> stretches;
    Parcels<char> bytes;
    const char* next = bytes_.data();
    for (auto [offset, left] : stretches_) {
      while (left > 0) {
        const std::uint64_t rank = offset / length, count = std::min(left, (rank + 1) * length - offset);
        stretches[rank].push_back({offset, count});
        bytes[rank].insert(bytes[rank].end(), next, next + count);
        next += count, offset += count, left -= count;
      }
    }
    std::string().swap(bytes_);
    stretches = exchanged(std::move(stretches));
    bytes = exchanged(std::move(bytes));
    std::string own(std::min(length, size - std::min(size, start)), '\0');
    for (std::size_t rank = 0; rank < bytes.size(); ++rank) {
      next = bytes[rank].data();
      for (const auto& [offset, count] : stretches[rank])
        std::memcpy(&own[offset - start], std::exchange(next, next + count), count);
    }
    return own;
  }

 private:
  using Stretch = std::array<std::uint64_t, 2>;  // its offset and its size
  std::vector<Stretch> stretches_;
  std::string bytes_;
};

/// Like write_atomically(), for the bytes of all processes in a row. An OutputError reaches all of them.
inline void write_together(const std::filesystem::path& path, std::string_view own) {
  const auto partial = std::filesystem::path(path).concat(partial_suffix);
  const bool first = rank_in_scope() == 0;
  const long offset = starts_over_ranks(std::ssize(own))[rank_in_scope()];
  try {
    fail_together([&] {
      if (first) OutputFile(partial, O_CREAT | O_TRUNC).sync();
    });
    fail_together([&] {
      if (own.empty()) return;
      OutputFile file(partial, 0);
      file.overwrite(offset, own);
      file.sync();
    });
    fail_together([&] {
      if (first && ::rename(partial.c_str(), path.c_str()) != 0) throw_write_error(path, errno);
    });
  } catch (const OutputError&) {
    if (first) ::unlink(partial.c_str());
    throw;
  }
  if (first) sync_folder(path.parent_path());
}

}  // namespace meniscus::detail
