#include <array>
#include <cerrno>
#include <fstream>
#include <meniscus/core/error.hpp>
#include <system_error>

#include "limits.hpp"
#include "text.hpp"

namespace driver {
namespace {

using namespace std::string_view_literals;

void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(std::array{0x00, 0xC0, 0xE0, 0xF0}[tail] | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width && at + width <= bytes.size(); ++i) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && unit(at + width) >> 10 == 0xDC00 >> 10) {
      at += width;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    append_utf8(text, code);
  }
  return text;
}

/// The length of the valid UTF-8 sequence that the bytes start with, or 0.
std::size_t sequence_length(std::string_view bytes) {
  const auto first = static_cast<unsigned char>(bytes[0]);
  if (first < 0x80) return 1;
  const std::size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
  if (bytes.size() < length) return 0;
  char32_t code = first & (0x7F >> length);
  for (std::size_t i = 1; i < length; ++i) code = code << 6 | (bytes[i] & 0x3F);
  std::string again;
  append_utf8(again, code);
  return again == bytes.substr(0, length) ? length : 0;
}

/// Bytes that are not UTF-8 count as Windows-1252. Another code page changes only comments, or else names and paths,
/// which then are not found.
std::string from_narrow(std::string_view bytes) {
  constexpr std::u16string_view beyond_latin1 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(beyond_latin1.size() == 32);
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = sequence_length(bytes);
    const auto byte = static_cast<unsigned char>(bytes[0]);
    text += bytes.substr(0, length);
    if (length == 0) append_utf8(text, byte < 0xA0 ? beyond_latin1[byte - 0x80] : byte);
    bytes.remove_prefix(length == 0 ? 1 : length);
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true);
  // Without a mark, UTF-16 shows in the zero half of the first character, which in a case is ASCII.
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return from_wide(bytes, 2, false);
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0)) return from_wide(bytes, 2, true);
  return from_narrow(bytes);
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
