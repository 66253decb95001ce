/// @file
/// Pairs the vertices on the opposite sides of a periodic mesh.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <meniscus/core/error.hpp>
#include <meniscus/mesh/facets.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// Places count as equal within this fraction of the domain's extent.
inline constexpr double place_tolerance = 1e-8;

/// The place along a direction in which no ordinary mesh has two neighbours abreast. A shift keeps the order.
inline double oblique_place(const Point<3>& x) { return dot(x, Point<3>{1, 0.7548776662, 0.5698402910}); }

/// The places among `outer` of the facets that lie in the plane x[axis] = position.
template <int Dim>
std::vector<int> facets_in_plane(const MeshData<Dim>& data, const std::vector<KeyedFacet<Dim>>& outer, int axis,
                                 double position, double tolerance) {
  std::vector<int> places;
  const auto within = [&](int vertex) { return std::abs(data.vertices[vertex][axis] - position) <= tolerance; };
  for (int place = 0; place < std::ssize(outer); ++place) {
    if (std::all_of(outer[place].vertices.begin(), outer[place].vertices.end(), within)) places.push_back(place);
  }
  return places;
}

/// For each vertex on the upper side its partner on the lower one, and −1 for the rest. Marks both sides as `hidden`.
template <int Dim>
std::vector<int> match_sides(const MeshData<Dim>& data, const std::array<Point<Dim>, 2>& bounds,
                             const std::vector<KeyedFacet<Dim>>& outer, int axis, std::vector<char>& hidden) {
  const Point<Dim> extent = bounds[1] - bounds[0];
  const auto lower = facets_in_plane(data, outer, axis, bounds[0][axis], place_tolerance * extent[axis]);
  const auto upper = facets_in_plane(data, outer, axis, bounds[1][axis], place_tolerance * extent[axis]);
  const auto mismatch = [&](const std::string& cause) {
    return InputError(
        fmt::format("the mesh is periodic along {0}, but its sides {0} = {1:g} and {0} = {2:g} do not match: {3}; mesh "
                    "both alike, in Gmsh with `Periodic {4}`",
                    "xyz"[axis], bounds[0][axis], bounds[1][axis], cause, Dim == 2 ? "Curve" : "Surface"));
  };
  if (lower.empty() || lower.size() != upper.size()) {
    throw mismatch(fmt::format("they have {} and {} facets", lower.size(), upper.size()));
  }

  // Along an oblique direction few vertices share a position, so a short search finds the partner.
  const int first = (axis + 1) % Dim, last = (axis + Dim - 1) % Dim;
  const auto across = [&](int vertex, int i) { return (data.vertices[vertex][i] - bounds[0][i]) / extent[i]; };
  const auto position = [&](int vertex) { return across(vertex, first) + 0.7548776662 * across(vertex, last); };
  std::vector<std::pair<double, int>> candidates;
  for (const int place : lower) {
    for (const int vertex : outer[place].vertices) candidates.emplace_back(position(vertex), vertex);
  }
  std::sort(candidates.begin(), candidates.end());
  const auto first_at_place_of = [&](int vertex) {
    const double at = position(vertex), window = 2 * place_tolerance;
    for (auto it = std::lower_bound(candidates.begin(), candidates.end(), std::pair(at - window, 0));
         it != candidates.end() && it->first <= at + window; ++it) {
      const auto near = [&](int i) { return std::abs(across(it->second, i) - across(vertex, i)) <= place_tolerance; };
      if (near(first) && near(last)) return it->second;
    }
    throw mismatch(fmt::format("the vertex at {} has no partner", coordinates(data.vertices[vertex])));
  };

  // Where a baffle meets the side, vertices coincide. So the facets are matched by place, and they pair the vertices.
  const auto places_of = [&](std::array<int, Dim> facet) {
    for (int& vertex : facet) vertex = first_at_place_of(vertex);
    return facet;
  };
  std::map<std::array<int, Dim>, int> unmatched;
  for (const int place : lower) unmatched[sorted(places_of(outer[place].vertices))] = place;
  std::vector<int> partners(data.vertices.size(), -1);
  for (const int place : upper) {
    const auto& facet = outer[place].vertices;
    const auto places = places_of(facet);
    const auto opposite = unmatched.extract(sorted(places));
    if (!opposite) throw mismatch(fmt::format("the facet at {} has no partner", coordinates(centre_of(data, facet))));
    for (const int partner : outer[opposite.mapped()].vertices) {
      const int vertex = facet[std::find(places.begin(), places.end(), first_at_place_of(partner)) - places.begin()];
      if (partners[vertex] >= 0 && partners[vertex] != partner) {
        throw mismatch(fmt::format("only one of them is cut at {}", coordinates(data.vertices[partner])));
      }
      partners[vertex] = partner;
    }
    hidden[place] = hidden[opposite.mapped()] = 1;
  }
  return partners;
}

template <int Dim>
std::vector<PeriodicImage<Dim>> periodic_images(const MeshData<Dim>& data, const std::array<Point<Dim>, 2>& bounds,
                                                const std::vector<KeyedFacet<Dim>>& outer, std::vector<char>& hidden) {
  std::vector<std::pair<int, std::vector<int>>> seams;
  for (int axis = 0; axis < Dim; ++axis) {
    if (data.periodic[axis]) seams.emplace_back(axis, match_sides(data, bounds, outer, axis, hidden));
  }
  std::vector<PeriodicImage<Dim>> images(seams.empty() ? 0 : data.vertices.size());
  for (int vertex = 0; vertex < std::ssize(images); ++vertex) {
    auto& image = images[vertex];
    image.original = vertex;
    // Beside a baffle, the way along one axis may open only after a step along another.
    for (std::size_t round = 0; round < seams.size(); ++round) {
      for (const auto& [axis, partners] : seams) {
        if (partners[image.original] < 0) continue;
        image.original = partners[image.original];
        image.shift[axis] = 1;
      }
    }
  }
  for (const auto& [axis, partners] : seams) {
    for (std::size_t vertex = 0; vertex < images.size(); ++vertex) {
      if (partners[vertex] < 0 || images[partners[vertex]].original == images[vertex].original) continue;
      throw InputError(fmt::format("a wall passes through {}, where two periodic sides meet; shift the domain a little",
                                   coordinates(data.vertices[vertex])));
    }
  }
  return images;
}

}  // namespace meniscus::detail
