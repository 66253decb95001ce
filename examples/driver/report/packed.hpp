// Arrays of numbers as text for the page.
#pragma once

#include <algorithm>
#include <bit>
#include <meniscus/io/vtk_xml.hpp>
#include <string>
#include <vector>

namespace driver {

/// The numbers as little-endian bytes in base64, which `unpack` in common.js reads.
template <class T>
std::string packed(const std::vector<T>& values) {
  std::string bytes(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
  if constexpr (std::endian::native == std::endian::big) {
    for (auto first = bytes.begin(); first != bytes.end(); first += sizeof(T)) std::reverse(first, first + sizeof(T));
  }
  return meniscus::detail::base64(bytes);
}

}  // namespace driver
