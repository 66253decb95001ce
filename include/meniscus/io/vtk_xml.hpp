/// @file
/// The pieces of VTK's XML formats.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <meniscus/core/error.hpp>
#include <meniscus/io/encoding.hpp>
#include <meniscus/io/shared_file.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace meniscus::detail {

inline std::string base64(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t in = 0, out = 0; in < bytes.size(); in += 3, out += 4) {
    const std::string_view three = bytes.substr(in, 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < three.size(); ++i) bits |= static_cast<unsigned char>(three[i]) << (16 - 8 * i);
    for (std::size_t i = 0; i <= three.size(); ++i) text[out + i] = digits[bits >> (18 - 6 * i) & 63U];
  }
  return text;
}

/// Whether the text is UTF-8 without the control characters that XML cannot hold or would change.
inline bool fits_xml(std::string_view text) {
  const auto is_control = [](unsigned char byte) { return byte < 0x20; };
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  return is_utf8(text) && std::none_of(text.begin(), text.end(), is_control) && !has("\uFFFE") && !has("\uFFFF");
}

inline std::string xml_attribute(std::string_view text) {
  require(!text.empty() && fits_xml(text),
          "a name in a VTK file must be UTF-8 text without control characters, not `{}`", text);
  std::string escaped;
  for (const char c : text) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    escaped += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

inline std::string vtk_file_start(std::string_view type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n", type,
      std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian");
}

/// One is the default. Were it written, meshio would give a scalar the shape (n, 1), which broadcasts to n × n.
template <class = void>
std::string vtk_components(int count) {
  return count == 1 ? "" : fmt::format(" NumberOfComponents=\"{}\"", count);
}

/// Base64 and not raw bytes, so that the file stays well-formed XML.
template <class T>
std::string vtk_array_start(std::string_view name, int components, std::size_t count) {
  const char* kind = std::is_floating_point_v<T> ? "Float" : std::is_signed_v<T> ? "Int" : "UInt";
  return fmt::format("<DataArray type=\"{}{}\" Name=\"{}\"{} NumberOfTuples=\"{}\" format=\"binary\">\n", kind,
                     8 * sizeof(T), xml_attribute(name), vtk_components(components), count / components);
}
inline constexpr std::string_view vtk_array_end = "\n</DataArray>\n";

template <class T>
std::string vtk_array(std::string_view name, int components, const std::vector<T>& values) {
  const std::uint64_t size = values.size() * sizeof(T);
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
  bytes.append(reinterpret_cast<const char*>(values.data()), size);
  return vtk_array_start<T>(name, components, values.size()) + base64(bytes).append(vtk_array_end);
}

/// The text of a file that the processes of the current CommunicatorScope write together. Each array holds the values
/// of all in turn. They do not get a piece each, since meshio would read only the last.
class VtkText {
 public:
  /// All give the same text.
  void add(std::string_view text) { add_own(rank_in_scope() == 0 ? text : ""); }

  template <class T>
  void add_array(std::string_view name, int components, const std::vector<T>& values) {
    if (ranks_in_scope() == 1) return add(vtk_array(name, components, values));
    const std::size_t count = starts_over_ranks(std::ssize(values)).back();
    const std::vector<std::uint64_t> size(rank_in_scope() == 0 ? 1 : 0, count * sizeof(T));
    ScatteredBytes raw;
    raw.append(bytes_of(size));
    raw.append(bytes_of(values));
    add(vtk_array_start<T>(name, components, count));
    add_own(base64(std::move(raw).in_rank_order()));
    add(vtk_array_end);
  }

  void write(const std::filesystem::path& path) && {
    ranks_in_scope() == 1 ? write_atomically(path, whole_)
                          : write_together(path, std::move(scattered_).in_rank_order());
  }

 private:
  void add_own(std::string_view text) {
    if (ranks_in_scope() > 1) return scattered_.append(text);
    whole_ += text;
  }

  std::string whole_;
  ScatteredBytes scattered_;
};

/// ParaView looks for the first name, and VisIt for the second.
template <class = void>
std::string vtk_time(double time) {
  require(is_finite(time), "the time of a VTU file must be finite, but is {}", time);
  const std::vector<double> value{time};
  return "<FieldData>\n" + vtk_array("TimeValue", 1, value) + vtk_array("TIME", 1, value) + "</FieldData>\n";
}

}  // namespace meniscus::detail
