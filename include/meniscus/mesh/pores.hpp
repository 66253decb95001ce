/// @file
/// Drops the parts of a mesh that no fluid can reach.
#pragma once

#include <meniscus/mesh/basins.hpp>
#include <set>

namespace meniscus {

/// Keeps the connected parts that touch one of these boundaries, which may also name periodic sides. If none does, it
/// keeps the one with the largest bounding box. A boundary that has no facet left is gone.
template <int Dim>
Mesh<Dim> without_closed_pores(const Mesh<Dim>& mesh, const std::set<std::string>& openings) {
  const auto& basins = mesh.template cached<detail::Basins<Dim>>();
  std::vector<char> kept(basins.count());
  for (const auto& [name, facets] : mesh.data().boundaries) {
    for (const auto& facet : facets) kept[basins.of_vertex[facet[0]]] |= openings.contains(name) ? 1 : 0;
  }
  if (std::count(kept.begin(), kept.end(), 1) == 0) {
    std::vector<std::array<Point<Dim>, 2>> boxes(kept.size(), {mesh.bounds()[1], mesh.bounds()[0]});
    for (std::size_t vertex = 0; const Point<Dim>& x : mesh.vertices()) {
      auto& [low, high] = boxes[basins.of_vertex[vertex++]];
      for (int i = 0; i < Dim; ++i) low[i] = std::min(low[i], x[i]), high[i] = std::max(high[i], x[i]);
    }
    const auto smaller = [](const auto& a, const auto& b) { return norm(a[1] - a[0]) < norm(b[1] - b[0]); };
    kept[std::max_element(boxes.begin(), boxes.end(), smaller) - boxes.begin()] = 1;
  }
  if (std::count(kept.begin(), kept.end(), 0) == 0) return mesh;

  MeshData<Dim> data = mesh.data();
  data.vertices.clear();
  std::vector<int> number;
  for (std::size_t vertex = 0; const Point<Dim>& x : mesh.vertices()) {
    const bool stays = kept[basins.of_vertex[vertex++]] != 0;
    number.push_back(stays ? static_cast<int>(data.vertices.size()) : -1);
    if (stays) data.vertices.push_back(x);
  }
  const auto renumber = [&](auto& simplices) {
    std::erase_if(simplices, [&](const auto& simplex) { return number[simplex[0]] < 0; });
    for (auto& simplex : simplices) {
      for (int& vertex : simplex) vertex = number[vertex];
    }
  };
  renumber(data.cells);
  for (auto* groups : {&data.boundaries, &data.interior}) {
    for (auto& group : *groups) renumber(group.second);
    std::erase_if(*groups, [](const auto& group) { return group.second.empty(); });
  }
  return Mesh<Dim>(std::move(data));
}

}  // namespace meniscus
