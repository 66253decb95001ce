/// @file
/// Reads the nodes and the elements of a Gmsh file.
#pragma once

#include <cstdint>
#include <meniscus/io/gmsh_contents.hpp>
#include <string_view>

namespace meniscus::detail::gmsh {

enum class Format { one, two, four, four_one };

class ListReader {
 public:
  ListReader(Scanner& in, Format format, Contents& contents) : in_(in), format_(format), contents_(contents) {}

  void read_nodes(bool parametric) { format_ < Format::four ? read_legacy_nodes(parametric) : read_node_blocks(); }
  void read_elements() { format_ < Format::four ? read_legacy_elements() : read_element_blocks(); }

 private:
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

  // Format 4.0 has wide counts, but narrow tags.
  std::uint64_t read_tag(std::string_view what) {
    return format_ == Format::four && in_.binary() ? static_cast<std::uint32_t>(in_.integer(what)) : in_.size(what);
  }

  void add_node() {
    const std::uint64_t tag = read_tag("the number of a node");
    contents_.nodes.push_back({tag, {}, {&in_, in_.place()}});
  }

  void read_legacy_nodes(bool parametric) {
    for (auto left = in_.count_line(4, "nodes"); left > 0; --left) {
      add_node();
      read_coordinates(contents_.nodes.back());
      const int dimension = parametric ? in_.integer("a dimension") : 0;
      if (parametric) in_.integer("the number of an entity");
      end_node(dimension < 3 ? dimension : 0);
    }
  }

  // Calls read_block(dimension, entity, kind, count) for each block of a section of format 4.0 or 4.1.
  template <class ReadBlock>
  void read_blocks(std::size_t numbers, std::string_view things, const ReadBlock& read_block) {
    const std::size_t blocks = in_.count(4, "blocks"), total = in_.count(numbers, things), header = in_.place();
    if (format_ == Format::four_one) {
      in_.size("the least tag");
      in_.size("the greatest tag");
    }
    std::size_t found = 0;
    for (std::size_t block = 0; block < blocks; ++block) {
      int entity = format_ == Format::four ? in_.integer("the number of an entity") : 0;
      const int dimension = in_.integer("a dimension");
      if (dimension < 0 || dimension > 3) in_.fail(fmt::format("expected a dimension, but found {}", dimension));
      if (format_ == Format::four_one) entity = in_.integer("the number of an entity");
      const int kind = in_.integer("a type");
      const std::size_t count = in_.count(numbers, things);
      read_block(dimension, entity, kind, count);
      found += count;
    }
    if (found != total) {
      in_.fail_at(header, fmt::format("the header claims {} {}, but {} follow", total, things, found));
    }
  }

  void read_node_blocks() {
    read_blocks(4, "nodes", [&](int dimension, int, int parametric, std::size_t count) {
      // Format 4.1 lists all tags first; in 4.0 each stands before its coordinates.
      const std::size_t first = contents_.nodes.size();
      for (std::size_t i = 0; i < count && format_ == Format::four_one; ++i) add_node();
      for (std::size_t i = first; i < first + count; ++i) {
        if (format_ == Format::four) add_node();
        read_coordinates(contents_.nodes[i]);
        end_node(parametric != 0 ? dimension : 0);
      }
    });
  }

  void add_element(std::uint64_t tag, const Shape& shape, int entity) {
    Element element{tag, {}, shape.form, entity, {&in_, in_.place()}};
    for (int i = 0; i < shape.nodes; ++i) {
      const std::uint64_t node = read_tag("the number of a node");
      if (i < corner_count(shape.form)) element.corners[i] = node;
    }
    in_.end_record("an element");
    contents_.curved = contents_.curved || shape.nodes > corner_count(shape.form);
    contents_.elements[dimension_of(shape.form)].push_back(element);
  }

  void read_element_blocks() {
    read_blocks(2, "elements", [&](int, int entity, int type, std::size_t count) {
      const Shape shape = shape_of(type, in_);
      for (std::size_t i = 0; i < count; ++i) add_element(read_tag("the number of an element"), shape, entity);
    });
  }

  // They are the physical group, which it returns; the entity; the number of partitions, or in format 1 of nodes; the
  // partition that owns the element; and those that have it as a ghost.
  int read_legacy_tags(std::size_t count, int dimension) {
    int group = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const int tag = in_.integer("a tag");
      if (i == 0) group = tag;
      if (i == 3) contents_.owners[dimension].insert(tag);
    }
    if (group != 0) contents_.groups[{dimension, group}].assign(1, std::abs(std::int64_t{group}));
    return group;
  }

  // In binary, one header serves a run of elements. In text, each has its own, after its number.
  void read_legacy_elements() {
    for (auto left = in_.count_line(2, "elements"); left > 0;) {
      std::uint64_t tag = in_.binary() ? 0 : in_.size("the number of an element");
      const Shape shape = shape_of(in_.integer("a type"), in_);
      const std::size_t run = in_.binary() ? in_.count(2, "elements") : 1;
      const std::size_t tags = format_ == Format::one ? 3 : in_.count(1, "tags");
      if (run > left) in_.fail("more elements follow than the header claims");
      left -= run;
      for (std::size_t i = 0; i < run; ++i) {
        if (in_.binary()) tag = in_.size("the number of an element");
        add_element(tag, shape, read_legacy_tags(tags, dimension_of(shape.form)));
      }
    }
  }

  Scanner& in_;
  Format format_;
  Contents& contents_;
};

}  // namespace meniscus::detail::gmsh
