/// @file
/// Turns the lists of a Gmsh file into the data of a mesh, and notes what it leaves out.
#pragma once

#include <algorithm>
#include <map>
#include <meniscus/io/gmsh_parser.hpp>
#include <meniscus/mesh/topology.hpp>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

template <int Dim>
class Builder {
 public:
  Builder(Contents contents, const Scanner& in, std::string_view name, std::vector<std::string>& notes)
      : contents_(std::move(contents)), in_(in), name_(name), notes_(notes) {}

  MeshData<Dim> build() && {
    if (contents_.curved) note("the cells are curved (of higher order); only their corners are used");
    if (contents_.periodic) note("the section $Periodic is not used; a mesh repeats only along its `periodic` axes");
    if (contents_.recoded) note("some names are not UTF-8, and were read as Windows-1252");
    sort_nodes();
    take_cells();
    drop_repeated_cells();
    note_regions();
    note_coincident_vertices();
    take_boundaries();
    return std::move(data_);
  }

 private:
  struct Group {
    std::size_t size = 0, inside = 0;  // how many facets it has on the boundary, and how many elsewhere
    const std::string* yields_to = nullptr;
    std::vector<std::array<int, Dim>> facets{};
  };
  using NamedGroup = std::pair<const std::string, Group>;
  struct Entity {
    std::vector<int> places;  // among the outer facets
    std::size_t inside = 0;
    std::set<NamedGroup*> groups;
  };

  template <class... Args>
  void note(fmt::format_string<Args...> message, Args&&... args) {
    notes_.push_back(fmt::format(message, std::forward<Args>(args)...));
  }
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

  void sort_nodes() {
    auto& nodes = contents_.nodes;
    std::stable_sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) { return a.tag < b.tag; });
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      if (nodes[i].tag == nodes[i - 1].tag && norm(nodes[i].x - nodes[i - 1].x) != 0) {
        in_.fail_at(nodes[i].place, fmt::format("node {} is listed twice, in different places", nodes[i].tag));
      }
    }
  }

  [[nodiscard]] int node_of(const Element& element, int corner) const {
    const auto& nodes = contents_.nodes;
    const std::uint64_t tag = element.corners[corner];
    const auto found = std::partition_point(nodes.begin(), nodes.end(), [&](const Node& n) { return n.tag < tag; });
    if (found == nodes.end() || found->tag != tag) {
      in_.fail_at(element.place, fmt::format("element {} names node {}, which is not in $Nodes", element.tag, tag));
    }
    return static_cast<int>(found - nodes.begin());
  }

  void take_cells() {
    const auto& elements = contents_.elements[Dim];
    if (std::ssize(elements) > max_cell_count) {
      fail(fmt::format("the mesh has {} cells, but the limit is {}", elements.size(), max_cell_count));
    }
    vertex_of_.assign(contents_.nodes.size(), -1);
    for (const Element& element : elements) {
      auto& cell = data_.cells.emplace_back();
      for (int i = 0; i <= Dim; ++i) vertex_of_[cell[i] = node_of(element, i)] = 0;
    }
    std::vector<Point<3>> places;
    for (std::size_t node = 0; node < vertex_of_.size(); ++node) {
      if (vertex_of_[node] < 0) continue;
      vertex_of_[node] = static_cast<int>(places.size());
      places.push_back(contents_.nodes[node].x);
      data_.vertices.push_back(resized<Dim>(places.back()));
    }
    if (!contents_.curved && places.size() < vertex_of_.size()) {
      note("nodes that belong to no cell are dropped ({})", vertex_of_.size() - places.size());
    }
    if (Dim == 2) check_plane(places);
    for (std::size_t cell = 0; cell < elements.size(); ++cell) {
      for (int& vertex : data_.cells[cell]) vertex = vertex_of_[vertex];
      if (!is_flat<Dim>(corners_of(data_, data_.cells[cell]))) continue;
      in_.fail_at(elements[cell].place,
                  fmt::format("element {} at {} is flat: it has no {}; mesh the domain again", elements[cell].tag,
                              coordinates(centre_of(data_, data_.cells[cell])), Dim == 2 ? "area" : "volume"));
    }
  }

  void check_plane(const std::vector<Point<3>>& places) {
    Point<3> extent{};
    for (const auto& x : places) {
      for (int i = 0; i < 3; ++i) extent[i] = std::max(extent[i], std::abs(x[i] - places[0][i]));
    }
    const double tolerance = place_tolerance * std::max(extent[0], extent[1]);
    if (extent[2] > tolerance) {
      fail(std::min(extent[0], extent[1]) <= tolerance
               ? "the triangles do not lie in a plane of constant z; draw a 2D domain in x and y"
               : "the triangles form a surface in 3D space, and there are no tetrahedra; draw a 2D domain in the plane "
                 "z = 0, or for a 3D one add a `Physical Volume` and mesh with `gmsh -3`");
    }
    if (std::abs(places[0][2]) > tolerance) note("the mesh lies in the plane z = {:g}; z is dropped", places[0][2]);
  }

  // Format 2.2 lists a cell once for each of its groups.
  void drop_repeated_cells() {
    auto& cells = data_.cells;
    std::vector<std::pair<std::array<int, Dim + 1>, std::size_t>> keys;
    keys.reserve(cells.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell) keys.emplace_back(sorted(cells[cell]), cell);
    std::sort(keys.begin(), keys.end());
    for (std::size_t i = 1; i < keys.size(); ++i) {
      if (keys[i].first == keys[i - 1].first) cells[keys[i].second][0] = -1;
    }
    const auto repeats = std::erase_if(cells, [](const auto& cell) { return cell[0] < 0; });
    if (repeats > 0) note("cells that are listed more than once count once ({} repeats)", repeats);
  }

  void note_regions() {
    std::set<std::int64_t> regions;
    for (const auto& [entity, groups] : contents_.groups) {
      if (entity.first == Dim) regions.insert(groups.begin(), groups.end());
    }
    if (regions.size() > 1) note("the {} physical groups of cells form one domain", regions.size());
  }

  void note_coincident_vertices() {
    auto places = data_.vertices;
    const auto before = [](const Point<Dim>& a, const Point<Dim>& b) {
      return std::lexicographical_compare(a.entries, a.entries + Dim, b.entries, b.entries + Dim);
    };
    std::sort(places.begin(), places.end(), before);
    const auto twin = std::adjacent_find(places.begin(), places.end(), [&](auto& a, auto& b) { return !before(a, b); });
    if (twin == places.end()) return;
    note("two nodes coincide at {}, so the mesh is cut there; to join its parts, use `Coherence`", coordinates(*twin));
  }

  [[nodiscard]] std::string name_of(std::int64_t group) const {
    const auto found = contents_.names.find({Dim - 1, group});
    return found != contents_.names.end() && !found->second.empty() ? found->second : std::to_string(group);
  }

  // Sorts the file's facets by entity, and adds up the size of each group.
  std::map<int, Entity> gather_facets(const std::vector<KeyedFacet<Dim>>& outer) {
    std::map<int, Entity> entities;
    for (const Element& element : contents_.elements[Dim - 1]) {
      std::array<int, Dim> facet;
      for (int i = 0; i < Dim; ++i) facet[i] = vertex_of_[node_of(element, i)];
      const int place = find_facet(outer, facet);
      Entity& entity = entities[element.entity];
      place < 0 ? void(++entity.inside) : entity.places.push_back(place);
    }
    for (const auto& [key, name] : contents_.names) {
      if (key.first == Dim - 1) groups_[name_of(key.second)];
    }
    for (auto& [tag, entity] : entities) {
      for (const auto group : contents_.groups[{Dim - 1, tag}]) {
        entity.groups.insert(&*groups_.try_emplace(name_of(group)).first);
      }
      for (NamedGroup* group : entity.groups) {
        group->second.size += entity.places.size();
        group->second.inside += entity.inside;
      }
    }
    return entities;
  }

  // Of two groups that share a facet the smaller keeps it, so that a patch can be named within a wall.
  static NamedGroup* contest(NamedGroup* a, NamedGroup* b) {
    if (a == nullptr || a == b) return b;
    if (std::tie(b->second.size, b->first) < std::tie(a->second.size, a->first)) std::swap(a, b);
    if (b->second.yields_to == nullptr || a->first < *b->second.yields_to) b->second.yields_to = &a->first;
    return a;
  }

  void take_boundaries() {
    std::vector<KeyedFacet<Dim>> outer;
    try {
      outer = outer_facets(data_);
    } catch (const InputError& error) {
      fail(error.what());
    }
    std::vector<NamedGroup*> owners(outer.size());
    for (const auto& [tag, entity] : gather_facets(outer)) {
      if (entity.groups.empty() || entity.places.empty()) continue;
      NamedGroup* smallest = *std::min_element(entity.groups.begin(), entity.groups.end(), [](auto* a, auto* b) {
        return std::tie(a->second.size, a->first) < std::tie(b->second.size, b->first);
      });
      for (NamedGroup* group : entity.groups) contest(smallest, group);
      for (const int place : entity.places) owners[place] = contest(owners[place], smallest);
    }
    for (std::size_t place = 0; place < outer.size(); ++place) {
      if (owners[place] != nullptr) owners[place]->second.facets.push_back(outer[place].vertices);
    }
    for (auto& [name, group] : groups_) {
      if (group.inside > 0) note("group `{}` loses its facets that are not on the boundary ({})", name, group.inside);
      if (group.size + group.inside == 0) note("group `{}` has no facets in the file, so it is no boundary", name);
      if (group.yields_to != nullptr) {
        note("group `{}` overlaps `{}` and keeps {} of its {} facets; a shared facet goes to the smaller group", name,
             *group.yields_to, group.facets.size(), group.size);
      }
      if (!group.facets.empty()) data_.boundaries[name] = std::move(group.facets);
    }
  }

  Contents contents_;
  const Scanner& in_;
  std::string_view name_;
  std::vector<std::string>& notes_;
  MeshData<Dim> data_;
  std::vector<int> vertex_of_;  // for each node, or −1
  std::map<std::string, Group> groups_;
};

}  // namespace meniscus::detail::gmsh
