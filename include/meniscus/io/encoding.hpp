/// @file
/// UTF-8, and the way to it from the encodings in which Windows saves text.
#pragma once

#include <string>
#include <string_view>

namespace meniscus::detail {

/// A code that is no character becomes the replacement character.
inline void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | (code >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

/// The length of the valid UTF-8 sequence that some bytes start with, or 0.
inline std::size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (bytes.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (const unsigned char next : bytes.substr(1, length - 1)) code = code << 6 | (next & 0x3FU);
  std::string proper;
  append_utf8(proper, code);
  return proper == bytes.substr(0, length) ? length : 0;
}

inline bool is_utf8(std::string_view text) {
  while (!text.empty() && utf8_length(text) > 0) text.remove_prefix(utf8_length(text));
  return text.empty();
}

inline std::string from_windows_1252(std::string_view text) {
  constexpr std::u32string_view from_0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(from_0x80.size() == 32);
  std::string result;
  for (const unsigned char byte : text)
    append_utf8(result, byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
  return result;
}

/// UTF-16 or UTF-32, for a width of 2 or 4 bytes.
inline std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width && at + width <= bytes.size(); ++i) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && unit(at + width) >> 10 == 0xDC00 >> 10) {
      at += width;
      code = 0x10000 + ((code & 0x3FFU) << 10 | (unit(at) & 0x3FFU));
    }
    append_utf8(text, code);
  }
  return text;
}

/// With a byte-order mark, or with a zero byte in its first character, which is taken to be ASCII.
inline bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
         (bytes.size() > 1 && (bytes[0] == 0) != (bytes[1] == 0));
}

/// For bytes of which is_utf16() holds.
inline std::string from_utf16(std::string_view bytes) {
  return from_wide(bytes, 2, bytes[0] == '\xFE' || bytes[0] == 0);
}

}  // namespace meniscus::detail
