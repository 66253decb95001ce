// The volume of a mesh and the areas of its boundaries, with no weight for axisymmetry.
#pragma once

#include <map>
#include <meniscus/mesh/mesh.hpp>
#include <string>

#include "support/catch.hpp"

template <int Dim>
double volume_of(const meniscus::Mesh<Dim>& mesh) {
  double volume = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    volume += meniscus::detail::SimplexGeometry<Dim>(mesh.corners(cell)).volume();
  }
  return volume;
}

/// A gap between cells that do not conform shows as a boundary too many.
template <int Dim>
void check_measures(const meniscus::Mesh<Dim>& mesh, double volume, const std::map<std::string, double>& areas,
                    double tolerance = 1e-10) {
  CHECK_THAT(volume_of(mesh), WithinRel(volume, tolerance));
  CHECK(mesh.boundaries().size() == areas.size());
  for (const auto& [name, facets] : mesh.boundaries()) {
    double area = 0;
    for (const auto& facet : facets) {
      area += meniscus::detail::SimplexGeometry<Dim>(mesh.corners(facet.cell)).facet_area(facet.side);
    }
    INFO(name);
    REQUIRE(areas.contains(name));
    CHECK_THAT(area, WithinRel(areas.at(name), tolerance));
  }
}
