/// @file
/// A file of which only the pages that are read take memory.
#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <meniscus/core/error.hpp>
#include <string_view>
#include <system_error>

namespace meniscus::detail {

class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& path) {
    std::error_code failure;
    size_ = std::filesystem::file_size(path, failure);
    require(!failure, "cannot read {}: {}", path.string(), failure.message());
    if (size_ == 0) return;
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    start_ = descriptor < 0 ? MAP_FAILED : ::mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
    failure.assign(errno, std::generic_category());
    if (descriptor >= 0) ::close(descriptor);
    require(start_ != MAP_FAILED, "cannot read {}: {}", path.string(), failure.message());
  }
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile() {
    if (size_ > 0) ::munmap(start_, size_);
  }

  [[nodiscard]] std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace meniscus::detail
