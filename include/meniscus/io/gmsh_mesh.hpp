/// @file
/// What the reader of Gmsh's files returns, and the ways into it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <meniscus/mesh/mesh_data.hpp>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace meniscus {

/// The size in bytes of the largest Gmsh file that is read, or of all pieces of a mesh together.
inline constexpr std::uintmax_t max_gmsh_file_size = 4'000'000'000;

/// What a Gmsh file holds.
struct GmshMesh {
  /// The cells and the boundaries, which bear their physical names or else numbers. Scale it or set its symmetries,
  /// and then make a Mesh of it.
  std::variant<MeshData<2>, MeshData<3>> data{};
  std::vector<std::string> notes{};  ///< What was dropped or simplified, one sentence each.
};

// gmsh_reader.hpp defines these. They are templates so that meniscus::compiled can hold them in its place.
namespace detail::gmsh {

template <class = void>
GmshMesh parse_whole(std::string_view bytes, std::string_view name);

template <class = void>
GmshMesh read_whole(const std::filesystem::path& path);

/// This one file, with the groups that it names, even if they are those of its partitions.
template <class = void>
GmshMesh read_as_is(const std::filesystem::path& path);

}  // namespace detail::gmsh
}  // namespace meniscus
