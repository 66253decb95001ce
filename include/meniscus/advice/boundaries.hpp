/// @file
/// Boundaries that are valid, but probably not what was meant.
#pragma once

#include <meniscus/advice/estimates.hpp>
#include <meniscus/mesh/basins.hpp>
#include <meniscus/model/hydrostatic.hpp>

namespace meniscus::detail {

/// One sentence for each open end at which gravity leaves the fluids no rest, unless something else drives the flow
/// much harder. `speed` is the highest that is given.
template <int Dim>
std::vector<std::string> unbalanced_ends(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                                         double speed) {
  std::map<std::string, PressureBalance> balances;
  double lowest = infinity(), highest = -infinity();
  for (const auto& [name, boundary] : problem.boundaries) {
    if (!std::holds_alternative<Open>(boundary) || !mesh.boundaries().contains(name)) continue;
    const PressureBalance& balance = balances[name] = pressure_balance(problem, mesh, initial, name);
    // The mean on an end that is out of balance is no drive that anybody meant.
    lowest = std::min(lowest, balance.excess + balance.spread);
    highest = std::max(highest, balance.excess - balance.spread);
  }
  const Fluids& fluids = problem.fluids;
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  const double narrowest = *std::min_element(extent.entries, extent.entries + Dim);
  const double density = std::min(fluids.inner.density, fluids.outer.density);
  const double viscosity = std::min(fluids.inner.viscosity, fluids.outer.viscosity);
  const double drive = std::max({highest - lowest, density * speed * speed, 12 * viscosity * speed / narrowest});
  const double level = 1e-6 * density * norm(fluids.gravity) * narrowest;

  std::vector<std::string> sentences;
  for (const auto& [name, balance] : balances) {
    const bool layered = balance.rounding > 1e-6 * balance.weight;
    const double allowed = std::min(0.02 * balance.weight, layered ? 0.5 * balance.rounding : infinity());
    if (balance.weight <= level || balance.weight <= 0.1 * drive) continue;
    if (balance.spread <= std::max(allowed, 0.1 * drive)) {
      if (balance.slant < 0.03) continue;
      sentences.push_back(fmt::format(
          "a surface cannot rest at `{}`: that side is tilted by {:.0f}° from gravity, but holds the surface at 90° to "
          "itself, so fluid will flow through it; make it upright, or close it",
          name, std::asin(balance.slant) / degrees(1)));
      continue;
    }
    sentences.push_back(fmt::format(
        "the pressure of `{}` is out of balance with gravity: along it the weight of the fluids rises by {:.3g}, and "
        "the pressure misses that by {:.3g}, so fluid will fall through it; set pressure = \"hydrostatic\" on all open "
        "sides",
        name, balance.weight, balance.spread));
  }
  return sentences;
}

/// A place where two basins touch along facets that have no name, as they do if their nodes were never merged.
template <int Dim>
std::optional<Point<Dim>> unmerged_place(const Mesh<Dim>& mesh) {
  const auto& basins = mesh.template cached<Basins<Dim>>();
  const auto unnamed = mesh.boundaries().find("unnamed");
  if (basins.count() == 1 || unnamed == mesh.boundaries().end()) return std::nullopt;
  const double resolution = 1e-7 * norm(mesh.bounds()[1] - mesh.bounds()[0]);
  std::map<std::array<double, Dim>, int> basin_at;
  for (const Facet facet : unnamed->second) {
    for (int i = 0; i <= Dim; ++i) {
      if (i == facet.side) continue;
      const int vertex = mesh.cells()[facet.cell][i];
      std::array<double, Dim> place{};
      for (int axis = 0; axis < Dim; ++axis) place[axis] = std::round(mesh.vertices()[vertex][axis] / resolution);
      const int basin = basins.of_vertex[vertex];
      if (basin_at.emplace(place, basin).first->second != basin) return mesh.vertices()[vertex];
    }
  }
  return std::nullopt;
}

}  // namespace meniscus::detail
