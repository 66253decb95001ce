/// @file
/// Finds a fluid that has appeared on a wall without flowing there.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <meniscus/advice/concern.hpp>
#include <meniscus/advice/interface_survey.hpp>
#include <meniscus/fem/connected_pieces.hpp>
#include <meniscus/model/state.hpp>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Whether most of the domain is neither of the pure fluids.
template <int Dim>
bool is_unseparated(const Level<Dim>& level) {
  const Mesh<Dim>& mesh = level.mesh();
  double mixed = 0, whole = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    double phi = 0;
    for (const int vertex : mesh.cells()[cell]) phi += level.phase.at_vertex(vertex) / (Dim + 1);
    const double volume = SimplexGeometry<Dim>(mesh.corners(cell)).volume();
    whole += volume;
    if (std::abs(phi) < 0.9) mixed += volume;
  }
  return sum_over_ranks(mixed - 0.75 * whole) > 0;
}

/// Calls visit(vertex, cell) for the vertices of each facet of these boundaries.
template <int Dim, class Visit>
void for_boundary_vertices(const Mesh<Dim>& mesh, const std::vector<std::string>& names, const Visit& visit) {
  for (const auto& [name, facets] : mesh.boundaries()) {
    if (std::find(names.begin(), names.end(), name) == names.end()) continue;
    for (const Facet facet : facets) {
      for (int i = 0; i <= Dim; ++i) {
        if (i != facet.side) visit(mesh.cells()[facet.cell][i], facet.cell);
      }
    }
  }
}

/// Whether the level has this fluid within `reach` of a place.
template <int Dim>
bool has_fluid_near(const Level<Dim>& level, bool inner, const Point<Dim>& place, double reach) {
  const Mesh<Dim>& mesh = level.mesh();
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  for (int vertex = 0; vertex < std::ssize(mesh.vertices()); ++vertex) {
    if ((level.phase.at_vertex(vertex) > 0) != inner) continue;
    Point<Dim> way = mesh.vertices()[vertex] - place;
    for (int i = 0; i < Dim; ++i) {
      if (mesh.data().periodic[i]) way[i] = std::remainder(way[i], extent[i]);
    }
    if (norm(way) < reach) return true;
  }
  return false;
}

/// Where a fluid has condensed. A monitor's record holds it, so it is made of doubles.
struct Condensate {
  double phase;  // ±1, or zero if none has
  double time, dimension;
  std::array<double, 3> place;
};

/// At a vertex on one of the `walls`, in a piece of fluid that is new since the last level and touches none of the
/// `ends`. A wall that a drop is about to land on is wetted first, across a gap, so the fluid must also have been
/// farther away than `reach`. Most steps look at the walls' cells alone.
template <int Dim>
Condensate find_condensate(const State<Dim>& state, const std::vector<std::string>& walls,
                           const std::vector<std::string>& ends, double reach) {
  const Mesh<Dim>& mesh = state.mesh();
  if (state.past.empty() || state.past[0].mesh() != mesh) return {};
  const auto is_inner = [&](int vertex) { return state.phase.at_vertex(vertex) > 0; };
  const auto was_inner = [&](int vertex) { return state.past[0].phase.at_vertex(vertex) > 0; };
  std::vector<int> vertices;
  for_boundary_vertices(mesh, walls, [&](int vertex, int cell) {
    const auto had_it = [&](int other) { return was_inner(other) == is_inner(vertex); };
    if (std::none_of(mesh.cells()[cell].begin(), mesh.cells()[cell].end(), had_it)) vertices.push_back(vertex);
  });
  if (on_all_ranks(vertices.empty())) return {};

  const ConnectedPieces inner(state.phase.space(),
                              [&](int /*cell*/, int node) { return state.phase.values[node] > 0; });
  const ConnectedPieces outer(state.phase.space(), [&](int /*cell*/, int node) { return inner.of_node[node] < 0; });
  const auto piece_of = [&](int vertex) {
    const int node = state.phase.space().node_at_vertex(vertex);
    return is_inner(vertex) ? inner.of_node[node] : inner.count + outer.of_node[node];
  };
  std::vector<double> explained(inner.count + outer.count);
  for (int vertex = 0; vertex < std::ssize(mesh.vertices()); ++vertex) {
    if (was_inner(vertex) == is_inner(vertex)) explained[piece_of(vertex)] = 1;
  }
  for_boundary_vertices(mesh, ends, [&](int vertex, int /*cell*/) { explained[piece_of(vertex)] = 1; });
  max_each_over_ranks(explained);

  struct Suspect {
    Point<Dim> x;
    int piece;
  };
  std::vector<Suspect> suspects;
  for (const int vertex : vertices) {
    if (explained[piece_of(vertex)] == 0) suspects.push_back({mesh.vertices()[vertex], piece_of(vertex)});
  }
  suspects = gathered(std::move(suspects));
  for (const auto& [x, piece] : suspects) {
    if (explained[piece] == 0 && on_any_rank(has_fluid_near(state.past[0], piece < inner.count, x, reach)))
      explained[piece] = 1;
  }
  for (const auto& [x, piece] : suspects) {
    if (explained[piece] == 0)
      return {piece < inner.count ? 1.0 : -1.0, state.time, Dim, std::to_array(resized<3>(x).entries)};
  }
  return {};
}

inline Warning condensation_warning(const Condensate& condensate) {
  const auto [x, y, z] = condensate.place;
  return {
      Concern::condensing,
      fmt::format("the {} fluid has condensed on a wall: at t = {:.4g} it appeared at ({:.4g}, {:.4g}{}), where none "
                  "was seen to flow; make the interface thinner, which also resolves a trapped film, or else round "
                  "that corner or bring the contact_angle there nearer to 90",
                  condensate.phase > 0 ? "inner" : "outer", condensate.time, x, y,
                  condensate.dimension > 2 ? fmt::format(", {:.4g}", z) : "")};
}

}  // namespace meniscus::detail
