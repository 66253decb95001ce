/// @file
/// The sections of Gmsh's formats 2.2 and 4.1, read into plain lists.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <meniscus/core/tensor.hpp>
#include <meniscus/io/encoding.hpp>
#include <meniscus/io/gmsh_scanner.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

struct Node {
  std::uint64_t tag;
  Point<3> x;
  std::size_t place;  // in the file
};

struct Element {
  std::uint64_t tag;
  std::array<std::uint64_t, 4> corners;
  int entity;  // in format 2.2, the physical group
  std::size_t place;
};

using Key = std::pair<int, std::int64_t>;  // a dimension and a tag

struct Contents {
  std::vector<Node> nodes;
  std::array<std::vector<Element>, 4> elements;     // by dimension
  std::map<Key, std::vector<std::int64_t>> groups;  // of each entity; the sign, an orientation, is dropped
  std::map<Key, std::string> names;                 // of the groups
  bool curved = false, periodic = false, recoded = false;
};

struct Shape {
  int dimension, nodes;
};

inline Shape shape_of(int type, const Scanner& in) {
  struct Known {
    int type;
    Shape shape;
  };
  static constexpr std::array<Known, 22> known{
      {{4, {3, 4}},   {2, {2, 3}},   {1, {1, 2}},   {15, {0, 1}},  {8, {1, 3}},    {26, {1, 4}},
       {27, {1, 5}},  {28, {1, 6}},  {9, {2, 6}},   {20, {2, 9}},  {21, {2, 10}},  {22, {2, 12}},
       {23, {2, 15}}, {24, {2, 15}}, {25, {2, 21}}, {11, {3, 10}}, {137, {3, 16}}, {29, {3, 20}},
       {32, {3, 22}}, {30, {3, 35}}, {33, {3, 28}}, {31, {3, 56}}}};
  for (const auto& entry : known) {
    if (entry.type == type) return entry.shape;
  }
  const auto refuse = [&](std::string_view name, std::initializer_list<int> types) {
    if (std::find(types.begin(), types.end(), type) == types.end()) return;
    in.fail(fmt::format("the mesh has {}, but only triangles and tetrahedra can be used; mesh it without `Recombine`",
                        name));
  };
  refuse("quadrilaterals", {3, 10, 16, 36, 37, 38, 39, 40, 41});
  refuse("hexahedra", {5, 12, 17, 92, 93});
  refuse("prisms", {6, 13, 18, 90, 91});
  refuse("pyramids", {7, 14, 19});
  in.fail(fmt::format("elements of type {} are not supported; use triangles or tetrahedra of order 1 to 5", type));
}

class Parser {
 public:
  explicit Parser(Scanner& in) : in_(in) {}

  Contents parse() && {
    read_format();
    bool has_elements = false;
    while (!in_.at_end()) {
      const std::string_view section = in_.open_section();
      has_elements = has_elements || section == "Elements";
      contents_.periodic = contents_.periodic || section == "Periodic";
      read_section(section) ? in_.close_section() : in_.skip_section();
    }
    if (!has_elements) in_.fail("the file ends with no $Elements: it is truncated, or was saved before meshing");
    return std::move(contents_);
  }

 private:
  bool read_section(std::string_view section) {
    if (section == "PhysicalNames") {
      read_names();
    } else if (!legacy_ && (section == "Entities" || section == "PartitionedEntities")) {
      read_entities(section != "Entities");
    } else if (section == "Nodes" || section == "ParametricNodes") {
      legacy_ ? read_legacy_nodes(section != "Nodes") : read_nodes();
    } else if (section == "Elements") {
      legacy_ ? read_legacy_elements() : read_elements();
    } else {
      return false;
    }
    return true;
  }

  void read_format() {
    if (in_.at_end()) in_.fail("the file is empty");
    Scanner ahead = in_;
    const std::string_view first = ahead.word();
    if (first == "$NOD") in_.fail("Gmsh's format 1 is not supported; save the mesh with `-format msh41`");
    if (!first.starts_with('$')) {
      in_.fail("this is not a Gmsh mesh, which starts with $MeshFormat; from a .geo file, `gmsh -2` or `-3` makes one");
    }
    for (auto section = in_.open_section(); section != "MeshFormat"; section = in_.open_section()) {
      if (section != "Comments") in_.fail("a Gmsh mesh starts with $MeshFormat");
      in_.skip_section();
    }
    const auto version = in_.text<double>("the format's version");
    legacy_ = version >= 2 && version <= 2.2;
    if (!legacy_ && version != 4.1) {
      in_.fail(fmt::format("Gmsh's format {} is not supported, only 2.2 and 4.1; save with `-format msh41`", version));
    }
    const int binary = in_.text<int>("0 for text or 1 for binary"), size = in_.text<int>("the size of a number");
    if (binary != 0 && binary != 1) in_.fail(fmt::format("expected 0 for text or 1 for binary, but found {}", binary));
    if (binary == 1 && size != 8 && (legacy_ || size != 4)) {
      in_.fail(fmt::format("binary numbers of {} bytes are not supported; save the mesh as text", size));
    }
    if (binary == 1) in_.start_binary(legacy_ ? 4 : size);
    in_.close_section();
  }

  std::size_t count_line(std::size_t numbers, std::string_view things) {
    const std::size_t count = in_.plausible(in_.text<std::uint64_t>("a count"), numbers, things);
    in_.rest_of_line();
    return count;
  }

  void read_names() {
    for (auto left = count_line(3, "names"); left > 0; --left) {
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
      in_.size("the number of partitions");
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
          read_tags();
        }
        // Gmsh writes the largest double for an empty bounding box, rounded to beyond the range.
        for (int i = dimension == 0 ? 3 : 6; i > 0; --i) in_.binary() ? void(in_.real("")) : void(in_.word());
        auto groups = read_tags();
        if (!cut) contents_.groups[{dimension, tag}] = std::move(groups);
        if (dimension > 0) read_tags();
      }
    }
  }

  void read_coordinates(Node& node) {
    for (int i = 0; i < 3; ++i) {
      node.x[i] = in_.real("a coordinate");
      if (!detail::is_finite(node.x[i])) in_.fail(fmt::format("a coordinate of node {} is not finite", node.tag));
    }
  }

  void end_node(int parameters) {
    for (int i = 0; i < parameters; ++i) in_.real("a parameter");
    in_.end_record("a node");
  }

  void add_node() {
    const std::uint64_t tag = in_.size("the number of a node");
    contents_.nodes.push_back({tag, {}, in_.place()});
  }

  void read_legacy_nodes(bool parametric) {
    for (auto left = count_line(4, "nodes"); left > 0; --left) {
      add_node();
      read_coordinates(contents_.nodes.back());
      const int dimension = parametric ? in_.integer("a dimension") : 0;
      if (parametric) in_.integer("the number of an entity");
      end_node(dimension < 3 ? dimension : 0);
    }
  }

  // Calls read_block(dimension, entity, kind, count) for each block of a section of format 4.1.
  template <class ReadBlock>
  void read_blocks(std::size_t numbers, std::string_view things, const ReadBlock& read_block) {
    const std::size_t blocks = in_.count(4, "blocks"), total = in_.count(numbers, things), header = in_.place();
    in_.size("the least tag");
    in_.size("the greatest tag");
    std::size_t found = 0;
    for (std::size_t block = 0; block < blocks; ++block) {
      const int dimension = in_.integer("a dimension");
      if (dimension < 0 || dimension > 3) in_.fail(fmt::format("expected a dimension, but found {}", dimension));
      const int entity = in_.integer("the number of an entity"), kind = in_.integer("a type");
      const std::size_t count = in_.count(numbers, things);
      read_block(dimension, entity, kind, count);
      found += count;
    }
    if (found != total) {
      in_.fail_at(header, fmt::format("the header claims {} {}, but {} follow", total, things, found));
    }
  }

  void read_nodes() {
    read_blocks(4, "nodes", [&](int dimension, int, int parametric, std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) add_node();
      for (std::size_t i = contents_.nodes.size() - count; i < contents_.nodes.size(); ++i) {
        read_coordinates(contents_.nodes[i]);
        end_node(parametric != 0 ? dimension : 0);
      }
    });
  }

  void add_element(std::uint64_t tag, const Shape& shape, int entity) {
    Element element{tag, {}, entity, in_.place()};
    for (int i = 0; i < shape.nodes; ++i) {
      const std::uint64_t node = in_.size("the number of a node");
      if (i <= shape.dimension) element.corners[i] = node;
    }
    in_.end_record("an element");
    contents_.curved = contents_.curved || shape.nodes > shape.dimension + 1;
    contents_.elements[shape.dimension].push_back(element);
  }

  void read_elements() {
    read_blocks(2, "elements", [&](int, int entity, int type, std::size_t count) {
      const Shape shape = shape_of(type, in_);
      for (std::size_t i = 0; i < count; ++i) add_element(in_.size("the number of an element"), shape, entity);
    });
  }

  // In binary, one header serves a run of elements. In text, each has its own, after its number.
  void read_legacy_elements() {
    for (auto left = count_line(2, "elements"); left > 0;) {
      std::uint64_t tag = in_.binary() ? 0 : in_.size("the number of an element");
      const Shape shape = shape_of(in_.integer("a type"), in_);
      const std::size_t run = in_.binary() ? in_.count(2, "elements") : 1, tags = in_.count(1, "tags");
      if (run > left) in_.fail("more elements follow than the header claims");
      left -= run;
      for (std::size_t i = 0; i < run; ++i) {
        if (in_.binary()) tag = in_.size("the number of an element");
        const int group = tags > 0 ? in_.integer("a tag") : 0;
        for (std::size_t j = 1; j < tags; ++j) in_.integer("a tag");
        if (group != 0) contents_.groups[{shape.dimension, group}].assign(1, std::abs(std::int64_t{group}));
        add_element(tag, shape, group);
      }
    }
  }

  Scanner& in_;
  Contents contents_;
  bool legacy_ = false;
};

}  // namespace meniscus::detail::gmsh
