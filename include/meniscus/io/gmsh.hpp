/// @file
/// Reads Gmsh's meshes, as text or binary, and splits their cells into triangles or tetrahedra.
#pragma once

#include <filesystem>
#include <meniscus/io/gmsh_mesh.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <string_view>
#include <utility>
#include <variant>

#ifndef MENISCUS_COMPILED
#include <meniscus/io/gmsh_reader.hpp>
#endif

namespace meniscus {

/// Reads the bytes of a Gmsh file. Errors call it `name`. It refuses one piece of a mesh that is split into files.
inline GmshMesh parse_gmsh(std::string_view bytes, std::string_view name = "mesh") {
  return detail::gmsh::parse_whole(bytes, name);
}

/// Reads a Gmsh file of either dimension. If it is one piece of a mesh, such as `a_2.msh`, it reads all of them.
inline GmshMesh read_gmsh(const std::filesystem::path& path) { return detail::gmsh::read_whole(path); }

/// The mesh in a Gmsh file, as it stands. Use read_gmsh() to see the notes or to change the data first.
template <int Dim>
Mesh<Dim> read_gmsh_mesh(const std::filesystem::path& path) {
  GmshMesh file = read_gmsh(path);
  auto* data = std::get_if<MeshData<Dim>>(&file.data);
  if (!data) throw InputError(fmt::format("{}: the mesh is {}D, but a {}D one is needed", path.string(), 5 - Dim, Dim));
  return Mesh<Dim>(std::move(*data));
}

}  // namespace meniscus
