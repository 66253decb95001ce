/// @file
/// Files that are replaced whole or not at all.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <meniscus/core/error.hpp>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace meniscus {
namespace detail {

[[noreturn]] inline void throw_write_error(const std::filesystem::path& path, int code) {
  std::string_view cure;
  if (code == ENOSPC || code == EDQUOT) cure = "; the disk is full, so free some space";
  if (code == EFBIG) cure = "; raise the limit on the size of files";
  if (code == EACCES || code == EPERM || code == EROFS) cure = "; choose a folder that you may write to";
  throw OutputError(fmt::format("cannot write {}: {}{}", path.string(), std::generic_category().message(code), cure));
}

/// A file that is open for writing. Unlike a stream it says why a write failed, and can wait for the disk.
class OutputFile {
 public:
  OutputFile(std::filesystem::path path, int flags)
      : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_WRONLY | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) throw_write_error(path_, errno);
  }
  OutputFile(OutputFile&& other) noexcept
      : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}
  OutputFile& operator=(OutputFile&& other) noexcept {
    path_.swap(other.path_);
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~OutputFile() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  /// Writes the bytes behind the first `size` ones, which are all that a failure leaves.
  void append(std::uint64_t size, std::string_view bytes) {
    while (!bytes.empty()) {
      const auto written = ::write(descriptor_, bytes.data(), bytes.size());
      if (written >= 0) {
        bytes.remove_prefix(written);
      } else if (const int code = errno; code != EINTR) {
        [[maybe_unused]] const int ignored = ::ftruncate(descriptor_, static_cast<off_t>(size));
        throw_write_error(path_, code);
      }
    }
  }

  /// Changes bytes in place. The file must not be open for appending.
  void overwrite(std::uint64_t place, std::string_view bytes) {
    while (!bytes.empty()) {
      const auto written = ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(place));
      if (written < 0 && errno == EINTR) continue;
      if (written <= 0) throw_write_error(path_, written < 0 ? errno : ENOSPC);
      bytes.remove_prefix(written);
      place += written;
    }
  }

  void truncate(std::uint64_t size) {
    if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) throw_write_error(path_, errno);
  }

  void sync() {
    if (::fsync(descriptor_) != 0 && errno != EINVAL) throw_write_error(path_, errno);
  }

 private:
  std::filesystem::path path_;
  int descriptor_;
};

/// Makes a rename last through a power cut, on those file systems that can.
inline void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

/// What write_atomically() adds to the name of a file until it is whole.
inline constexpr std::string_view partial_suffix = ".partial";

}  // namespace detail

/// Replaces a file, so that after a crash or an OutputError it holds either all of the old or all of the new bytes.
/// They pass through `PATH.partial`, which only a crash leaves behind.
inline void write_atomically(const std::filesystem::path& path, std::string_view bytes) {
  const auto partial = std::filesystem::path(path).concat(detail::partial_suffix);
  try {
    detail::OutputFile file(partial, O_CREAT | O_TRUNC | O_APPEND);
    file.append(0, bytes);
    file.sync();
    if (::rename(partial.c_str(), path.c_str()) != 0) detail::throw_write_error(path, errno);
  } catch (const OutputError&) {
    ::unlink(partial.c_str());
    throw;
  }
  detail::sync_folder(path.parent_path());
}

}  // namespace meniscus
