/// @file
/// Takes Gmsh's files through the parser and the builder.
#pragma once

#include <meniscus/io/gmsh_builder.hpp>
#include <meniscus/io/gmsh_files.hpp>
#include <meniscus/io/gmsh_mesh.hpp>
#include <utility>

namespace meniscus::detail::gmsh {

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

template <class>
GmshMesh parse_whole(std::string_view bytes, std::string_view name) {
  Files files;
  Contents contents = files.parse(bytes, name);
  if (is_piece(contents)) refuse_piece(name, sole_owner(contents), "which only read_gmsh() can join");
  restore_groups(contents);
  return build(std::move(contents), name);
}

template <class>
GmshMesh read_whole(const std::filesystem::path& path) {
  Files files;
  std::vector<std::string> notes;
  Contents contents = files.read_whole(path, notes);
  restore_groups(contents);
  return build(std::move(contents), path.string(), std::move(notes));
}

template <class>
GmshMesh read_as_is(const std::filesystem::path& path) {
  Files files;
  return build(files.read(path), path.string());
}

}  // namespace meniscus::detail::gmsh
