/// @file
/// Partitioned Gmsh meshes: the groups that stand for parts of others, and the files that hold one piece each.
#pragma once

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <meniscus/io/gmsh_contents.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail::gmsh {

/// The group that `_part{1}_physical{7}_dim{2}` is a part of: 7. It is 0 for a cut such as `_part{1,2}…`, whose number
/// is that of the cells around it. Other names give none.
inline std::optional<std::int64_t> whole_group(std::string_view name) {
  constexpr std::string_view middle = "}_physical{";
  const std::size_t found = name.find(middle);
  if (!name.starts_with("_part{") || found == std::string_view::npos) return std::nullopt;
  int group = 0;
  const auto result = std::from_chars(name.data() + found + middle.size(), name.data() + name.size(), group);
  if (result.ec != std::errc{}) return std::nullopt;
  return name.find(',') < found ? 0 : std::abs(std::int64_t{group});
}

/// Undoes the groups that Gmsh makes with `Mesh.PartitionOldStyleMsh2 = 0`.
inline void restore_groups(Contents& contents) {
  for (auto& [entity, groups] : contents.groups) {
    for (auto& group : groups) {
      const auto name = contents.names.find({entity.first, group});
      if (name != contents.names.end()) group = whole_group(name->second).value_or(group);
    }
    std::erase(groups, 0);
  }
  std::erase_if(contents.names, [](const auto& entry) { return whole_group(entry.second).has_value(); });
}

/// Gmsh numbers the nodes of a whole mesh in format 2.2 from 1 on, and a piece keeps those numbers.
inline bool lacks_nodes(const Contents& contents) {
  std::vector<std::uint64_t> tags;
  tags.reserve(contents.nodes.size());
  for (const Node& node : contents.nodes) tags.push_back(node.tag);
  std::sort(tags.begin(), tags.end());
  tags.erase(std::unique(tags.begin(), tags.end()), tags.end());
  return !tags.empty() && tags.back() > tags.size();
}

/// The partition that owns all cells, or else 0.
inline std::int64_t sole_owner(const Contents& contents) {
  const auto& owners = contents.owners[contents.dimension()];
  return owners.size() == 1 ? *owners.begin() : 0;
}

/// Whether the file shows, by itself, that it is one of those that `-part_split` writes.
inline bool is_piece(const Contents& contents) {
  if (sole_owner(contents) < 1) return false;
  if (contents.partitions > 0) return contents.partitions > 1;
  return sole_owner(contents) > 1 || lacks_nodes(contents);
}

/// From `a_2.msh`, which holds the piece `own`, the path of another: `a_1.msh`. Empty if it has been renamed.
inline std::filesystem::path piece_path(std::filesystem::path path, std::int64_t own, std::int64_t other) {
  const std::string stem = path.stem().string(), ending = fmt::format("_{}", own);
  if (!stem.ends_with(ending)) return {};
  return path.replace_filename(
      fmt::format("{}_{}{}", stem.substr(0, stem.size() - ending.size()), other, path.extension().string()));
}

/// The pieces share the numbers of their nodes, entities and groups.
inline void add_piece(Contents& whole, Contents piece) {
  whole.nodes.insert(whole.nodes.end(), piece.nodes.begin(), piece.nodes.end());
  for (int dimension = 0; dimension < 4; ++dimension) {
    auto& elements = whole.elements[dimension];
    elements.insert(elements.end(), piece.elements[dimension].begin(), piece.elements[dimension].end());
  }
  whole.groups.merge(piece.groups);
  whole.names.merge(piece.names);
  whole.curved = whole.curved || piece.curved;
  whole.periodic = whole.periodic || piece.periodic;
  whole.recoded = whole.recoded || piece.recoded;
}

}  // namespace meniscus::detail::gmsh
