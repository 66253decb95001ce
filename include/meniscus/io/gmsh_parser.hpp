/// @file
/// The sections of Gmsh's formats 1, 2.2, 4.0 and 4.1, read into plain lists.
#pragma once

#include <array>
#include <cstdint>
#include <meniscus/io/encoding.hpp>
#include <meniscus/io/gmsh_lists.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

class Parser {
 public:
  explicit Parser(Scanner& in) : in_(in) {}

  Contents parse() && {
    read_format();
    bool has_elements = false;
    while (!in_.at_end()) {
      const std::string_view section = in_.open_section();
      has_elements = has_elements || section == "Elements" || section == "ELM";
      contents_.periodic = contents_.periodic || section == "Periodic";
      read_section(section) ? in_.close_section() : in_.skip_section();
    }
    if (!has_elements) in_.fail("the file ends with no $Elements: it is truncated, or was saved before meshing");
    return std::move(contents_);
  }

 private:
  bool read_section(std::string_view section) {
    ListReader lists(in_, format_, contents_);
    if (section == "PhysicalNames") {
      read_names();
    } else if (format_ >= Format::four && (section == "Entities" || section == "PartitionedEntities")) {
      read_entities(section != "Entities");
    } else if (section == "Nodes" || section == "ParametricNodes" || section == "NOD") {
      lists.read_nodes(section == "ParametricNodes");
    } else if (section == "Elements" || section == "ELM") {
      lists.read_elements();
    } else {
      return false;
    }
    return true;
  }

  void read_format() {
    if (in_.at_end()) in_.fail("the file is empty");
    Scanner ahead = in_;
    const std::string_view first = ahead.word();
    if (first == "$NOD") return;  // Format 1 has no header.
    if (!first.starts_with('$')) {
      in_.fail("this is not a Gmsh mesh, which starts with $MeshFormat; from a .geo file, `gmsh -2` or `-3` makes one");
    }
    for (auto section = in_.open_section(); section != "MeshFormat"; section = in_.open_section()) {
      if (section != "Comments") in_.fail("a Gmsh mesh starts with $MeshFormat");
      in_.skip_section();
    }
    const auto version = in_.text<double>("the format's version");
    const bool legacy = version >= 2 && version <= 2.2;
    if (!legacy && version != 4 && version != 4.1) {
      in_.fail(fmt::format("Gmsh's format {} is not supported; save the mesh with `-format msh41`", version));
    }
    format_ = legacy ? Format::two : version == 4 ? Format::four : Format::four_one;
    const int binary = in_.text<int>("0 for text or 1 for binary"), size = in_.text<int>("the size of a number");
    if (binary != 0 && binary != 1) in_.fail(fmt::format("expected 0 for text or 1 for binary, but found {}", binary));
    if (binary == 1 && size != 8 && (legacy || size != 4)) {
      in_.fail(fmt::format("binary numbers of {} bytes are not supported; save the mesh as text", size));
    }
    if (binary == 1) in_.start_binary(legacy ? 4 : size);
    in_.close_section();
  }

  void read_names() {
    for (auto left = in_.count_line(3, "names"); left > 0; --left) {
      const int dimension = in_.text<int>("a dimension");
      const std::int64_t tag = in_.text<int>("the number of a physical group");
      const std::string_view line = in_.rest_of_line();
      const std::size_t open = line.find('"'), close = line.rfind('"');
      if (open == close) in_.fail("the name of a physical group must stand in double quotes");
      const std::string_view name = line.substr(open + 1, close - open - 1);
      if (name.size() > 1000) in_.fail("the name of a physical group may have at most 1000 bytes");
      contents_.recoded = contents_.recoded || !is_utf8(name);
      contents_.names[{dimension, std::abs(tag)}] = is_utf8(name) ? std::string(name) : from_windows_1252(name);
    }
  }

  std::vector<std::int64_t> read_tags() {
    std::vector<std::int64_t> tags(in_.count(1, "tags"));
    for (auto& tag : tags) tag = std::abs(std::int64_t{in_.integer("a tag")});
    return tags;
  }

  void read_entities(bool partitioned) {
    if (partitioned) {
      contents_.partitions = in_.size("the number of partitions");
      for (auto left = 2 * in_.count(2, "ghost entities"); left > 0; --left) in_.integer("a tag");
    }
    std::array<std::size_t, 4> counts{};
    for (auto& count : counts) count = in_.count(5, "entities");
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (auto left = counts[dimension]; left > 0; --left) {
        const int tag = in_.integer("the number of an entity");
        // The cut between two partitions inherits the groups of the volume around it.
        const bool cut = partitioned && in_.integer("a dimension") != dimension;
        if (partitioned) {
          in_.integer("the number of an entity");
          const auto owners = read_tags();
          if (!cut) contents_.owners[dimension].insert(owners.begin(), owners.end());
        }
        // Gmsh writes the largest double for an empty bounding box, rounded to beyond the range.
        const int bounds = dimension == 0 && format_ == Format::four_one ? 3 : 6;
        for (int i = bounds; i > 0; --i) in_.binary() ? void(in_.real("")) : void(in_.word());
        auto groups = read_tags();
        if (!cut) contents_.groups[{dimension, tag}] = std::move(groups);
        if (dimension > 0) read_tags();
      }
    }
  }

  Scanner& in_;
  Contents contents_;
  Format format_ = Format::one;
};

}  // namespace meniscus::detail::gmsh
