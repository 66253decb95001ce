/// @file
/// Turns the lists of a Gmsh file into the data of a mesh, and notes what it leaves out.
#pragma once

#include <algorithm>
#include <map>
#include <meniscus/io/gmsh_groups.hpp>
#include <meniscus/mesh/splitting.hpp>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail::gmsh {

template <int Dim>
class Builder {
 public:
  Builder(Contents contents, std::string_view name, std::vector<std::string>& notes)
      : contents_(std::move(contents)), name_(name), notes_(notes) {}

  MeshData<Dim> build() && {
    if (contents_.curved) note("the cells are curved (of higher order); only their corners are used");
    if (contents_.periodic) note("the section $Periodic is not used; a mesh repeats only along its `periodic` axes");
    if (contents_.recoded) note("some names are not UTF-8, and were read as Windows-1252");
    sort_nodes();
    const Diagonalisation diagonals = take_cells();
    note_regions();
    take_groups(diagonals);
    return std::move(data_);
  }

 private:
  template <class... Args>
  void note(fmt::format_string<Args...> message, Args&&... args) {
    notes_.push_back(fmt::format(message, std::forward<Args>(args)...));
  }
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

  void sort_nodes() {
    auto& nodes = contents_.nodes;
    std::stable_sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) { return a.tag < b.tag; });
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      if (nodes[i].tag != nodes[i - 1].tag || norm(nodes[i].x - nodes[i - 1].x) == 0) continue;
      const bool in_two_files = nodes[i].place.file != nodes[i - 1].place.file;
      nodes[i].place.fail(fmt::format("node {} is listed twice, in different places{}", nodes[i].tag,
                                      in_two_files ? "; remove the pieces that are left from an earlier mesh" : ""));
    }
    const auto same_tag = [](const Node& a, const Node& b) { return a.tag == b.tag; };
    nodes.erase(std::unique(nodes.begin(), nodes.end(), same_tag), nodes.end());
  }

  // With the places of its corners among the nodes.
  [[nodiscard]] Polytope polytope_of(const Element& element) const {
    const auto& nodes = contents_.nodes;
    Polytope polytope{element.form};
    for (int corner = 0; corner < corner_count(element.form); ++corner) {
      const std::uint64_t tag = element.corners[corner];
      const auto found = std::partition_point(nodes.begin(), nodes.end(), [&](const Node& n) { return n.tag < tag; });
      if (found == nodes.end() || found->tag != tag) {
        element.place.fail(fmt::format("element {} names node {}, which is not in $Nodes", element.tag, tag));
      }
      polytope.corners[corner] = static_cast<int>(found - nodes.begin());
    }
    return polytope;
  }

  void renumber(Polytope& polytope) const {
    for (int i = 0; i < corner_count(polytope.form); ++i) polytope.corners[i] = vertex_of_[polytope.corners[i]];
  }

  void check_count(std::size_t cells) const {
    if (cells > max_cell_count) fail(fmt::format("the mesh has {} cells, but the limit is {}", cells, max_cell_count));
  }

  Diagonalisation take_cells() {
    const auto& elements = contents_.elements[Dim];
    check_count(elements.size());
    std::vector<Polytope> cells;
    cells.reserve(elements.size());
    for (const Element& element : elements) cells.push_back(polytope_of(element));
    take_vertices(cells);
    if (Dim == 2) check_plane(places_);
    for (Polytope& cell : cells) renumber(cell);
    drop_repeated_cells(cells);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (is_simplex(cells[i].form) && is_flat<Dim>(simplex_corners(cells[i]))) refuse_cell(elements[i], cells[i]);
    }
    auto splitting = split_into_simplices<Dim>(places_, cells);
    if (splitting.misshapen) refuse_cell(elements[*splitting.misshapen], cells[*splitting.misshapen]);
    check_count(splitting.cells.size());
    const auto split = std::count_if(cells.begin(), cells.end(), [](auto& cell) { return !is_simplex(cell.form); });
    if (split > 0) {
      note("{} are split into {} ({})", Dim == 2 ? "quadrilaterals" : "hexahedra, prisms and pyramids",
           Dim == 2 ? "triangles" : "tetrahedra", split);
    }
    data_.cells = std::move(splitting.cells);
    for (const auto& x : places_) data_.vertices.push_back(resized<Dim>(x));
    for (const auto& x : splitting.centres) data_.vertices.push_back(resized<Dim>(x));
    return std::move(splitting.diagonals);
  }

  void take_vertices(const std::vector<Polytope>& cells) {
    vertex_of_.assign(contents_.nodes.size(), -1);
    for (const Polytope& cell : cells) {
      for (const int node : cell.vertices()) vertex_of_[node] = 0;
    }
    for (std::size_t node = 0; node < vertex_of_.size(); ++node) {
      if (vertex_of_[node] < 0) continue;
      vertex_of_[node] = static_cast<int>(places_.size());
      places_.push_back(contents_.nodes[node].x);
    }
    if (!contents_.curved && places_.size() < vertex_of_.size()) {
      note("nodes that belong to no cell are dropped ({})", vertex_of_.size() - places_.size());
    }
  }

  [[nodiscard]] Corners<Dim> simplex_corners(const Polytope& cell) const {
    Corners<Dim> corners;
    for (int i = 0; i <= Dim; ++i) corners[i] = resized<Dim>(places_[cell.corners[i]]);
    return corners;
  }

  [[noreturn]] void refuse_cell(const Element& element, const Polytope& cell) const {
    Point<Dim> sum{};
    for (const int vertex : cell.vertices()) sum += resized<Dim>(places_[vertex]);
    const std::string flat = fmt::format("flat: it has no {}", Dim == 2 ? "area" : "volume");
    element.place.fail(fmt::format("element {} at {} is {}; mesh the domain again", element.tag,
                                   coordinates(sum / static_cast<double>(corner_count(cell.form))),
                                   is_simplex(cell.form) ? flat : "flat or tangled, and cannot be split"));
  }

  void check_plane(const std::vector<Point<3>>& places) {
    Point<3> extent{};
    for (const auto& x : places) {
      for (int i = 0; i < 3; ++i) extent[i] = std::max(extent[i], std::abs(x[i] - places[0][i]));
    }
    const double tolerance = place_tolerance * std::max(extent[0], extent[1]);
    if (extent[2] > tolerance) {
      fail(std::min(extent[0], extent[1]) <= tolerance
               ? "the cells do not lie in a plane of constant z; draw a 2D domain in x and y"
               : "the cells form a surface in 3D space, and none fills a volume; draw a 2D domain in the plane "
                 "z = 0, or for a 3D one add a `Physical Volume` and mesh with `gmsh -3`");
    }
    if (std::abs(places[0][2]) > tolerance) note("the mesh lies in the plane z = {:g}; z is dropped", places[0][2]);
  }

  // Format 2.2 lists a cell once for each of its groups, and a piece of a mesh lists its neighbours' as ghosts.
  void drop_repeated_cells(std::vector<Polytope>& cells) {
    std::vector<std::pair<std::array<int, 8>, int>> keys;
    keys.reserve(cells.size());
    for (int cell = 0; cell < std::ssize(cells); ++cell) keys.emplace_back(vertex_set(cells[cell]), cell);
    std::sort(keys.begin(), keys.end());
    std::vector<char> repeated(cells.size());
    for (std::size_t i = 1; i < keys.size(); ++i) repeated[keys[i].second] = keys[i].first == keys[i - 1].first ? 1 : 0;
    auto& elements = contents_.elements[Dim];
    std::size_t kept = 0;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (repeated[cell] != 0) continue;
      elements[kept] = elements[cell];
      cells[kept++] = cells[cell];
    }
    if (kept < cells.size()) note("cells that are listed more than once count once ({} repeats)", cells.size() - kept);
    elements.resize(kept);
    cells.resize(kept);
  }

  static std::array<int, 8> vertex_set(Polytope cell) {
    std::fill(cell.corners.begin() + corner_count(cell.form), cell.corners.end(), -1);
    return sorted(cell.corners);
  }

  void note_regions() {
    std::set<std::int64_t> regions;
    for (const auto& [entity, groups] : contents_.groups) {
      if (entity.first == Dim) regions.insert(groups.begin(), groups.end());
    }
    if (regions.size() > 1) note("the {} physical groups of cells form one domain", regions.size());
  }

  [[nodiscard]] std::map<int, std::vector<std::array<int, Dim>>> facets_by_entity(
      const Diagonalisation& diagonals) const {
    std::map<int, std::vector<std::array<int, Dim>>> facets;
    for (const Element& element : contents_.elements[Dim - 1]) {
      Polytope facet = polytope_of(element);
      renumber(facet);
      auto& list = facets[element.entity];
      if constexpr (Dim == 3) {
        const bool on_cells = std::count(facet.corners.begin(), facet.corners.end(), -1) == 0;
        if (!is_simplex(facet.form) && on_cells) {
          for (const auto& triangle : diagonals.triangles(facet.at({0, 1, 2, 3}))) list.push_back(triangle);
          continue;
        }
        if (!is_simplex(facet.form)) facet.corners[0] = -1;
      }
      std::copy_n(facet.corners.begin(), Dim, list.emplace_back().begin());
    }
    return facets;
  }

  void take_groups(const Diagonalisation& diagonals) {
    std::vector<KeyedFacet<Dim>> outer;
    try {
      outer = outer_facets(data_);
    } catch (const InputError& error) {
      fail(error.what());
    }
    const Grouping<Dim> grouping(contents_, data_, outer, facets_by_entity(diagonals));
    note_cut(outer, grouping);
    grouping.write(data_, notes_);
  }

  // Where both sides of a cut have names, as after Gmsh's plugin Crack, it is meant as a wall.
  void note_cut(const std::vector<KeyedFacet<Dim>>& outer, const Grouping<Dim>& grouping) {
    std::vector<char> named(data_.vertices.size());
    for (std::size_t place = 0; place < outer.size(); ++place) {
      if (!grouping.is_named(place)) continue;
      for (const int vertex : outer[place].vertices) named[vertex] = 1;
    }
    std::vector<std::pair<std::array<double, Dim>, int>> places(data_.vertices.size());
    for (int vertex = 0; vertex < std::ssize(places); ++vertex) {
      std::copy_n(data_.vertices[vertex].entries, Dim, places[vertex].first.begin());
      places[vertex].second = vertex;
    }
    std::sort(places.begin(), places.end());
    std::string text;
    for (std::size_t i = 1; i < places.size(); ++i) {
      if (places[i].first != places[i - 1].first) continue;
      const bool meant = named[places[i].second] != 0 && named[places[i - 1].second] != 0;
      text = fmt::format(
          "two nodes coincide at {}, so the mesh is cut there{}", coordinates(data_.vertices[places[i].second]),
          meant ? " and has a boundary on each side" : "; if no wall is meant, join its parts with `Coherence`");
      if (!meant) break;
    }
    if (!text.empty()) notes_.push_back(text);
  }

  Contents contents_;
  std::string_view name_;
  std::vector<std::string>& notes_;
  MeshData<Dim> data_;
  std::vector<int> vertex_of_;    // for each node, or −1
  std::vector<Point<3>> places_;  // of the vertices that are nodes
};

}  // namespace meniscus::detail::gmsh
