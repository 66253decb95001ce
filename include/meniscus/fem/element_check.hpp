/// @file
/// Checks what the concept FiniteElement cannot: the places of the nodes, and that the basis belongs to them.
#pragma once

#include <algorithm>
#include <meniscus/core/error.hpp>
#include <meniscus/core/finite.hpp>
#include <meniscus/fem/element.hpp>
#include <numeric>

namespace meniscus::detail {

template <std::size_t N>
bool is_in_simplex(const std::array<double, N>& lambda) {
  const auto inside = [](double coordinate) { return is_finite(coordinate) && coordinate >= -node_tolerance; };
  return std::all_of(lambda.begin(), lambda.end(), inside) &&
         std::abs(std::accumulate(lambda.begin(), lambda.end(), 0.0) - 1) <= node_tolerance;
}

/// Whether a node has a twin for each order of the vertices. Neighbours list theirs in any order.
template <class E>
bool has_all_twins(std::array<double, E::dimension + 1> place) {
  const auto near = [](double a, double b) { return std::abs(a - b) < node_tolerance; };
  const auto is_there = [&](const auto& node) { return std::equal(place.begin(), place.end(), node.begin(), near); };
  while (std::next_permutation(place.begin(), place.end())) continue;  // ends on the sorted one
  do {
    if (std::none_of(E::nodes.begin(), E::nodes.end(), is_there)) return false;
  } while (std::next_permutation(place.begin(), place.end()));
  return true;
}

template <class E>
[[gnu::cold]] void check_element() {
  for (int node = 0; node < node_count_of<E>; ++node) {
    require(is_in_simplex(E::nodes[node]),
            "node {} of the element lies outside its cell; barycentric coordinates are not negative and sum to 1",
            node);
  }
  for (int node = 0; node < node_count_of<E>; ++node) {
    const auto& place = E::nodes[node];
    const auto basis = E::values(place);
    for (int i = 0; i < node_count_of<E>; ++i) {
      require(is_at_most(std::abs(basis[i] - (i == node ? 1 : 0)), 1e-7),
              "the basis of the element is not nodal: function {} is {:.6g} at node {}; function i must be 1 at node i "
              "and 0 at the others, so list `nodes` and `values` in the same order",
              i, basis[i], node);
    }
    const bool inner = *std::min_element(place.begin(), place.end()) >= node_tolerance;
    require(inner || has_all_twins<E>(place),
            "node {} of the element has no partner in some neighbouring cells; place the nodes alike and symmetrically "
            "on all vertices, on all edges and on all faces",
            node);
  }
}

}  // namespace meniscus::detail
