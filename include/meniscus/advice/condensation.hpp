/// @file
/// Finds a fluid that has appeared on a wall without flowing there.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <meniscus/advice/concern.hpp>
#include <meniscus/advice/interface_survey.hpp>
#include <meniscus/model/state.hpp>
#include <numeric>
#include <optional>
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
  return mixed > 0.75 * whole;
}

/// The connected pieces of both fluids, as sets of vertices.
class FluidPieces {
 public:
  template <int Dim>
  explicit FluidPieces(const Level<Dim>& level) : parents_(level.mesh().vertices().size()) {
    const Mesh<Dim>& mesh = level.mesh();
    std::iota(parents_.begin(), parents_.end(), 0);
    for (const auto& cell : mesh.cells()) {
      std::array<int, 2> first{-1, -1};  // of the cell's vertices in each fluid
      for (const int vertex : cell) {
        int& other = first[level.phase.at_vertex(vertex) > 0 ? 1 : 0];
        if (other < 0) other = vertex;
        join(vertex, other);
        join(vertex, mesh.image(vertex).original);
      }
    }
  }

  /// The same vertex for all that lie in one piece.
  int piece_of(int vertex) {
    while (parents_[vertex] != vertex) vertex = parents_[vertex] = parents_[parents_[vertex]];
    return vertex;
  }

 private:
  void join(int one, int other) {
    const int root = piece_of(other);
    parents_[piece_of(one)] = root;
  }

  std::vector<int> parents_;
};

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

/// A vertex on one of the `walls`, in a piece of fluid that is new since the last level and touches none of the `ends`.
/// A wall that a drop is about to land on is wetted first, across a gap, so the fluid must also have been farther away
/// than `reach`. Most steps look at the walls' cells alone.
template <int Dim>
std::optional<int> condensed_vertex(const State<Dim>& state, const std::vector<std::string>& walls,
                                    const std::vector<std::string>& ends, double reach) {
  const Mesh<Dim>& mesh = state.mesh();
  if (state.past.empty() || state.past[0].mesh() != mesh) return std::nullopt;
  const auto is_inner = [&](int vertex) { return state.phase.at_vertex(vertex) > 0; };
  const auto was_inner = [&](int vertex) { return state.past[0].phase.at_vertex(vertex) > 0; };
  std::vector<int> suspects;
  for_boundary_vertices(mesh, walls, [&](int vertex, int cell) {
    const auto had_it = [&](int other) { return was_inner(other) == is_inner(vertex); };
    if (std::none_of(mesh.cells()[cell].begin(), mesh.cells()[cell].end(), had_it)) suspects.push_back(vertex);
  });
  if (suspects.empty()) return std::nullopt;

  FluidPieces pieces(state);
  std::vector<bool> explained(mesh.vertices().size());
  for (int vertex = 0; vertex < std::ssize(explained); ++vertex) {
    if (was_inner(vertex) == is_inner(vertex)) explained[pieces.piece_of(vertex)] = true;
  }
  for_boundary_vertices(mesh, ends, [&](int vertex, int /*cell*/) { explained[pieces.piece_of(vertex)] = true; });
  for (const int vertex : suspects) {
    const int piece = pieces.piece_of(vertex);
    if (explained[piece]) continue;
    explained[piece] = has_fluid_near(state.past[0], is_inner(vertex), mesh.vertices()[vertex], reach);
  }
  const auto found =
      std::find_if(suspects.begin(), suspects.end(), [&](int vertex) { return !explained[pieces.piece_of(vertex)]; });
  return found == suspects.end() ? std::nullopt : std::optional(*found);
}

/// Where a fluid has condensed. A monitor's record holds it, so it is made of doubles.
struct Condensate {
  double phase;  // ±1, or zero if none has
  double time, dimension;
  std::array<double, 3> place;
};

template <int Dim>
Condensate condensate_at(const Level<Dim>& level, int vertex) {
  const Point<3> x = resized<3>(level.mesh().vertices()[vertex]);
  return {level.phase.at_vertex(vertex) > 0 ? 1.0 : -1.0, level.time, Dim, {x[0], x[1], x[2]}};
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
