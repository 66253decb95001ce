/// @file
/// The encoding of checkpoints: little-endian numbers and counted lists.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <map>
#include <meniscus/core/error.hpp>
#include <meniscus/core/tensor.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace meniscus::detail {

template <class T>
using UnsignedOfSize =
    std::conditional_t<sizeof(T) == 8, std::uint64_t, std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint8_t>>;

class ByteWriter {
 public:
  std::string bytes;

  template <class T>
  requires std::is_arithmetic_v<T>
  void put(T value) {
    const auto bits = std::uint64_t{std::bit_cast<UnsignedOfSize<T>>(value)};
    for (std::size_t i = 0; i < sizeof(T); ++i) bytes.push_back(static_cast<char>(bits >> (8 * i)));
  }
  void put(const std::string& text) {
    put<std::uint64_t>(text.size());
    bytes += text;
  }
  template <class T, std::size_t N>
  void put(const std::array<T, N>& items) {
    for (const T& item : items) put(item);
  }
  template <int Dim>
  void put(const Point<Dim>& point) {
    for (int i = 0; i < Dim; ++i) put(point[i]);
  }
  template <class T>
  void put(const std::vector<T>& items) {
    put<std::uint64_t>(items.size());
    for (const T& item : items) put(item);
  }
  template <class T>
  void put(const std::map<std::string, T>& items) {
    put<std::uint64_t>(items.size());
    for (const auto& [name, item] : items) {
      put(name);
      put(item);
    }
  }
};

/// Reads what a ByteWriter wrote. No count is believed unless the bytes for it are there.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  template <class T>
  T next() {
    T value{};
    get(value);
    return value;
  }

  /// The length of a list whose items take at least `item_size` bytes each.
  std::size_t count(std::size_t item_size) {
    const auto length = next<std::uint64_t>();
    require(length <= rest_.size() / item_size, "a list claims {} items, in {} bytes", length, rest_.size());
    return length;
  }

  /// The bytes of a list whose items have this size.
  std::string_view list(std::size_t item_size) { return take(item_size * count(item_size)); }

  template <class T>
  requires std::is_arithmetic_v<T>
  void get(T& value) {
    const std::string_view bytes = take(sizeof(T));
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < sizeof(T); ++i) bits |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
    if constexpr (std::is_same_v<T, bool>) {
      value = bits != 0;
    } else {
      value = std::bit_cast<T>(static_cast<UnsignedOfSize<T>>(bits));
    }
  }
  void get(std::string& text) { text = take(count(1)); }
  template <class T, std::size_t N>
  void get(std::array<T, N>& items) {
    for (T& item : items) get(item);
  }
  template <int Dim>
  void get(Point<Dim>& point) {
    for (int i = 0; i < Dim; ++i) get(point[i]);
  }
  template <class T>
  void get(std::vector<T>& items) {
    static_assert(std::is_trivially_copyable_v<T>);
    items.resize(count(sizeof(T)));
    for (T& item : items) get(item);
  }
  template <class T>
  void get(std::map<std::string, T>& items) {
    for (auto left = count(16); left > 0; --left) get(items[next<std::string>()]);
  }

 private:
  std::string_view take(std::size_t size) {
    require(size <= rest_.size(), "it ends in the middle of a number");
    const std::string_view bytes = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return bytes;
  }

  std::string_view rest_;
};

}  // namespace meniscus::detail
