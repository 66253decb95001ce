/// @file
/// Reads Gmsh's meshes, as text or binary, and splits their cells into triangles or tetrahedra.
#pragma once

#include <filesystem>
#include <meniscus/io/gmsh_builder.hpp>
#include <meniscus/io/gmsh_files.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace meniscus {

/// What a Gmsh file holds.
struct GmshMesh {
  /// The cells and the boundaries, which bear their physical names or else numbers. Scale it or set its symmetries,
  /// and then make a Mesh of it.
  std::variant<MeshData<2>, MeshData<3>> data{};
  std::vector<std::string> notes{};  ///< What was dropped or simplified, one sentence each.
};

namespace detail::gmsh {

inline GmshMesh build(Contents contents, std::string_view name, std::vector<std::string> notes = {}) {
  require(!contents.elements[contents.dimension()].empty(),
          "{}: there are no cells, such as triangles or tetrahedra; mesh with `gmsh -2` or `-3`, and add a `Physical "
          "Surface` or `Physical Volume`, since Gmsh saves only what is in a group once there is one",
          name);
  GmshMesh result{.notes = std::move(notes)};
  if (contents.dimension() == 3) {
    result.data = Builder<3>(std::move(contents), name, result.notes).build();
  } else {
    result.data = Builder<2>(std::move(contents), name, result.notes).build();
  }
  return result;
}

/// This one file, with the groups that it names, even if they are those of its partitions.
inline GmshMesh read_as_is(const std::filesystem::path& path) {
  Files files;
  return build(files.read(path), path.string());
}

}  // namespace detail::gmsh

/// Reads the bytes of a Gmsh file. Errors call it `name`. It refuses one piece of a mesh that is split into files.
inline GmshMesh parse_gmsh(std::string_view bytes, std::string_view name = "mesh") {
  namespace gmsh = detail::gmsh;
  gmsh::Files files;
  gmsh::Contents contents = files.parse(bytes, name);
  if (is_piece(contents)) gmsh::refuse_piece(name, sole_owner(contents), "which only read_gmsh() can join");
  restore_groups(contents);
  return gmsh::build(std::move(contents), name);
}

/// Reads a Gmsh file of either dimension. If it is one piece of a mesh, such as `a_2.msh`, it reads all of them.
inline GmshMesh read_gmsh(const std::filesystem::path& path) {
  detail::gmsh::Files files;
  std::vector<std::string> notes;
  detail::gmsh::Contents contents = files.read_whole(path, notes);
  restore_groups(contents);
  return detail::gmsh::build(std::move(contents), path.string(), std::move(notes));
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
