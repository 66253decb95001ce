/// @file
/// Sorts the facets of a Gmsh file's physical groups into boundaries and inner groups.
#pragma once

#include <algorithm>
#include <map>
#include <meniscus/io/gmsh_contents.hpp>
#include <meniscus/mesh/facets.hpp>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

/// How each note on a group starts.
inline std::string note_on(const std::string& group) { return fmt::format("group `{}` ", group); }

inline std::string note_on_interior(const std::string& group, std::size_t facets) {
  return fmt::format("{}has facets inside the domain ({}), which the flow passes unless they are made a baffle",
                     note_on(group), facets);
}

template <int Dim>
class Grouping {
 public:
  using Vertices = std::array<int, Dim>;

  /// `facets` are those of each entity. A vertex that is in no cell is −1.
  Grouping(const Contents& contents, const MeshData<Dim>& data, const std::vector<KeyedFacet<Dim>>& outer,
           const std::map<int, std::vector<Vertices>>& facets)
      : contents_(contents), outer_(outer), owners_(outer.size()) {
    for (const auto& [key, name] : contents.names) {
      if (key.first == Dim - 1) groups_[name_of(key.second)];
    }
    std::vector<Entity> entities;
    entities.reserve(facets.size());
    for (const auto& [tag, list] : facets) entities.push_back(gathered(tag, list));
    for (const Entity& entity : entities) claim(entity);
    drop_strays(data);
  }

  /// Whether a facet among the outer ones is in a group.
  [[nodiscard]] bool is_named(std::size_t place) const { return owners_[place] != nullptr; }

  void write(MeshData<Dim>& data, std::vector<std::string>& notes) const {
    for (std::size_t place = 0; place < outer_.size(); ++place) {
      if (is_named(place)) data.boundaries[owners_[place]->first].push_back(outer_[place].vertices);
    }
    for (const auto& [name, group] : groups_) {
      if (!group.inner.empty()) {
        data.interior[name].assign(group.inner.begin(), group.inner.end());
        notes.push_back(note_on_interior(name, group.inner.size()));
      }
      if (group.strays > 0) {
        notes.push_back(
            fmt::format("{}loses its facets that are no sides of cells ({}); to keep them, embed it with `{}`",
                        note_on(name), group.strays, Dim == 2 ? "Curve{…} In Surface{…}" : "Surface{…} In Volume{…}"));
      }
      if (group.size + group.inner.size() + group.strays == 0) {
        notes.push_back(note_on(name) + "has no facets in the file, so it is no boundary");
      }
      if (group.yields_to != nullptr) {
        const auto kept = data.boundaries.find(name);
        notes.push_back(fmt::format(
            "{}overlaps `{}` and keeps {} of its {} facets; a shared facet goes to the smaller group", note_on(name),
            *group.yields_to, kept == data.boundaries.end() ? 0 : kept->second.size(), group.size));
      }
    }
  }

 private:
  struct Group {
    std::size_t size = 0;  // of its part on the boundary
    std::set<Vertices> inner{};
    std::size_t strays = 0;
    const std::string* yields_to = nullptr;
  };
  using NamedGroup = std::pair<const std::string, Group>;
  struct Entity {
    std::vector<int> places;  // among the outer facets
    std::set<NamedGroup*> groups;
  };

  [[nodiscard]] std::string name_of(std::int64_t group) const {
    const auto found = contents_.names.find({Dim - 1, group});
    return found != contents_.names.end() && !found->second.empty() ? found->second : std::to_string(group);
  }

  // Adds the facets of an entity to its groups.
  Entity gathered(int tag, const std::vector<Vertices>& facets) {
    Entity entity;
    const auto numbers = contents_.groups.find({Dim - 1, tag});
    if (numbers == contents_.groups.end()) return entity;
    for (const auto number : numbers->second) entity.groups.insert(&*groups_.try_emplace(name_of(number)).first);
    for (const Vertices& facet : facets) {
      const int place = find_facet(outer_, facet);
      if (place >= 0) entity.places.push_back(place);
      for (NamedGroup* group : entity.groups) {
        if (place >= 0) {
          ++group->second.size;
        } else if (sorted(facet)[0] < 0) {
          ++group->second.strays;
        } else {
          group->second.inner.insert(sorted(facet));
        }
      }
    }
    return entity;
  }

  static bool is_smaller(const NamedGroup* a, const NamedGroup* b) {
    return std::tie(a->second.size, a->first) < std::tie(b->second.size, b->first);
  }

  // Of two groups that share a facet the smaller keeps it, so that a patch can be named within a wall.
  static NamedGroup* contest(NamedGroup* a, NamedGroup* b) {
    if (a == nullptr || a == b) return b;
    if (is_smaller(b, a)) std::swap(a, b);
    if (b->second.yields_to == nullptr || a->first < *b->second.yields_to) b->second.yields_to = &a->first;
    return a;
  }

  void claim(const Entity& entity) {
    if (entity.groups.empty() || entity.places.empty()) return;
    NamedGroup* smallest = *std::min_element(entity.groups.begin(), entity.groups.end(), is_smaller);
    for (NamedGroup* group : entity.groups) contest(smallest, group);
    for (const int place : entity.places) owners_[place] = contest(owners_[place], smallest);
  }

  // A curve that is not embedded can join vertices of the mesh and still cross its cells.
  void drop_strays(const MeshData<Dim>& data) {
    std::set<Vertices> unseen;
    for (const auto& group : groups_) unseen.insert(group.second.inner.begin(), group.second.inner.end());
    for (std::size_t cell = 0; cell < data.cells.size() && !unseen.empty(); ++cell) {
      for (int side = 0; side <= Dim; ++side) unseen.erase(sorted(facet_vertices(data.cells[cell], side)));
    }
    for (auto& [name, group] : groups_) {
      group.strays += std::erase_if(group.inner, [&](const Vertices& facet) { return unseen.contains(facet); });
    }
  }

  const Contents& contents_;
  const std::vector<KeyedFacet<Dim>>& outer_;
  std::vector<NamedGroup*> owners_;  // of the outer facets
  std::map<std::string, Group> groups_;
};

}  // namespace meniscus::detail::gmsh
