#include <cerrno>
#include <fstream>
#include <meniscus/core/error.hpp>
#include <meniscus/io/encoding.hpp>
#include <system_error>

#include "limits.hpp"
#include "text.hpp"

namespace driver {
namespace {

using namespace std::string_view_literals;

/// Bytes that are not UTF-8 count as Windows-1252. Another code page changes only comments, or else names and paths,
/// which then are not found.
std::string from_narrow(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = meniscus::detail::utf8_length(bytes);
    text += length > 0 ? std::string(bytes.substr(0, length)) : meniscus::detail::from_windows_1252(bytes.substr(0, 1));
    bytes.remove_prefix(length == 0 ? 1 : length);
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return meniscus::detail::from_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return meniscus::detail::from_wide(bytes, 4, true);
  return meniscus::detail::is_utf16(bytes) ? meniscus::detail::from_utf16(bytes) : from_narrow(bytes);
}

}  // namespace

std::string decode(std::string_view bytes) {
  std::string text = replaced(to_utf8(bytes), "\uFEFF", "");
  text.erase(text.find_last_not_of("\0\x1A"sv) + 1);
  return replaced(replaced(replaced(text, "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n");
}

std::string read_text(const std::filesystem::path& path) {
  using meniscus::detail::require;
  std::error_code ignored;
  require(!std::filesystem::is_directory(path, ignored), "{} is a folder; name the case file", path.string());
  std::ifstream file(path, std::ios::binary);
  const int cause = errno;
  require(file.is_open(), "cannot read {}: {}", path.string(), std::generic_category().message(cause));
  std::string bytes(limits::file_bytes + 1, '\0');
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  require(!file.bad(), "cannot read {}", path.string());
  require(bytes.size() <= limits::file_bytes, "{} is larger than the limit for a case, {} MiB", path.string(),
          limits::file_bytes >> 20);
  return decode(bytes);
}

}  // namespace driver
