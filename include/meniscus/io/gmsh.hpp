/// @file
/// Reads Gmsh's meshes of triangles or tetrahedra: formats 2.2 and 4.1, as text or binary.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <meniscus/io/gmsh_builder.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <variant>
#include <vector>

namespace meniscus {

/// The size in bytes of the largest Gmsh file that is read.
inline constexpr std::uintmax_t max_gmsh_file_size = 4'000'000'000;

/// What a Gmsh file holds.
struct GmshMesh {
  /// The cells and the boundaries, which bear their physical names or else numbers. Scale it or set its symmetries,
  /// and then make a Mesh of it.
  std::variant<MeshData<2>, MeshData<3>> data{};
  std::vector<std::string> notes{};  ///< What was dropped or simplified, one sentence each.
};

/// Reads the bytes of a Gmsh file. Errors call it `name`.
inline GmshMesh parse_gmsh(std::string_view bytes, std::string_view name = "mesh") {
  namespace gmsh = detail::gmsh;
  std::string recoded;
  if (detail::is_utf16(bytes)) bytes = recoded = detail::from_utf16(bytes);
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  if (bytes.find('\n') == std::string_view::npos) {  // Its lines end in CR alone, so it is text.
    recoded = std::string(bytes);
    std::replace(recoded.begin(), recoded.end(), '\r', '\n');
    bytes = recoded;
  }
  gmsh::Scanner in(bytes, name);
  gmsh::Contents contents = gmsh::Parser(in).parse();
  GmshMesh result;
  if (!contents.elements[3].empty()) {
    result.data = gmsh::Builder<3>(std::move(contents), in, name, result.notes).build();
  } else {
    detail::require(!contents.elements[2].empty(),
                    "{}: there are no triangles or tetrahedra; mesh with `gmsh -2` or `-3`, and add a `Physical "
                    "Surface` or `Physical Volume`, since Gmsh saves only what is in a group once there is one",
                    name);
    result.data = gmsh::Builder<2>(std::move(contents), in, name, result.notes).build();
  }
  return result;
}

/// Reads a Gmsh file of either dimension.
inline GmshMesh read_gmsh(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  detail::require(!error, "{}: cannot read the mesh: {}", name, error.message());
  detail::require(size <= max_gmsh_file_size, "{}: the file has {} bytes, but the limit is {}", name, size,
                  max_gmsh_file_size);
  std::ifstream file(path, std::ios::binary);
  detail::require(file.is_open(), "{}: cannot open the mesh; check the file's permissions", name);
  std::string bytes(size, '\0');
  detail::require(file.read(bytes.data(), static_cast<std::streamsize>(size)).good(), "{}: cannot read the mesh", name);
  return parse_gmsh(bytes, name);
}

/// The mesh in a Gmsh file, as it stands. Use read_gmsh() to see the notes or to change the data first.
template <int Dim>
Mesh<Dim> read_gmsh_mesh(const std::filesystem::path& path) {
  GmshMesh file = read_gmsh(path);
  auto* data = std::get_if<MeshData<Dim>>(&file.data);
  if (!data) throw InputError(fmt::format("{}: the mesh is {}D, but a {}D one is needed", path.string(), 5 - Dim, Dim));
  return Mesh<Dim>(std::move(*data));
}

}  // namespace meniscus
