/// @file
/// Reads back a file that an earlier run wrote, and the checksum that tells whether it is intact.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <meniscus/core/error.hpp>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace meniscus::detail {

/// The CRC-32 of zlib and PNG, continued from that of the bytes before.
inline std::uint32_t crc32(std::string_view bytes, std::uint32_t before = 0) {
  // Table k is for a byte that k more follow, so that eight are taken at once.
  static constexpr auto tables = [] {
    std::array<std::array<std::uint32_t, 256>, 8> remainders{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t value = byte;
      for (auto& table : remainders) {
        for (int bit = 0; bit < 8; ++bit) value = (value >> 1) ^ ((value & 1) != 0 ? 0xEDB88320 : 0);
        table[byte] = value;
      }
    }
    return remainders;
  }();
  std::uint32_t value = ~before;
  for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
    std::uint64_t carried = std::exchange(value, 0);
    for (int k = 0; k < 8; ++k, carried >>= 8U)
      value ^= tables[7 - k][(carried ^ static_cast<unsigned char>(bytes[k])) & 0xFF];
  }
  for (const unsigned char byte : bytes) value = tables[0][(value ^ byte) & 0xFF] ^ (value >> 8);
  return ~value;
}

/// The CRC-32 of two strings in a row, from that of each. It multiplies the first by x^(8 · size) modulo the
/// polynomial.
inline std::uint32_t joined_crc32(std::uint32_t first, std::uint32_t second, std::uint64_t second_size) {
  const auto product = [](std::uint32_t a, std::uint32_t b) {
    std::uint32_t sum = 0;
    for (; a != 0; a <<= 1U, b = (b >> 1U) ^ ((b & 1U) != 0 ? 0xEDB88320 : 0)) sum ^= (a >> 31U) != 0 ? b : 0;
    return sum;
  };
  for (std::uint32_t power = 1U << 23U; second_size != 0; second_size >>= 1U, power = product(power, power)) {
    if ((second_size & 1U) != 0) first = product(power, first);
  }
  return first ^ second;
}

/// The first bytes of a file, or all of them if it is shorter.
inline std::string read_start(const std::filesystem::path& path, std::uintmax_t count) {
  std::error_code failure;
  const auto size = std::filesystem::file_size(path, failure);
  require(!failure, "cannot read {}: {}", path.string(), failure.message());
  std::string bytes(size < count ? size : count, '\0');
  std::ifstream file(path, std::ios::binary);
  require(file.read(bytes.data(), static_cast<std::streamsize>(bytes.size())).good(), "cannot read {}", path.string());
  return bytes;
}

}  // namespace meniscus::detail
