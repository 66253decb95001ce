/// @file
/// The setting of a run before it starts: how its interface lies, what that touches, and what drives the flow.
#pragma once

#include <algorithm>
#include <cmath>
#include <meniscus/advice/estimates.hpp>
#include <meniscus/model/wetting.hpp>
#include <numbers>
#include <optional>
#include <variant>
#include <vector>

namespace meniscus::detail {

/// The interface that Initial::shape gives, as far as the cells of the mesh show it.
struct ShapeSurvey {
  double area = 0;                        // zero if there is none
  double inner = 0, outer = 0;            // the volumes of the fluids
  double tilt = 0;                        // the largest sine of the angle between its first normal and another
  Point<3> normal{};                      // the first
  double wetting = 0;                     // the integral of |cos θ| along its contact lines
  bool on_solid = false, at_end = false;  // whether it meets a wall, and an inflow or open end

  [[nodiscard]] bool flat() const { return tilt < 1e-3; }
};

template <int Dim>
ShapeSurvey survey_shape(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial) {
  ShapeSurvey shape;
  if (!initial.shape) return shape;
  const std::vector<double> level = initial_levels(mesh, Initial{.shape = initial.shape});
  const auto ring = [&](int cell) {
    return mesh.axisymmetric() ? 2 * std::numbers::pi * cell_middle(mesh, cell)[0] : 1;
  };
  const auto inside = [&](int cell) {
    return std::count_if(mesh.cells()[cell].begin(), mesh.cells()[cell].end(), [&](int i) { return level[i] > 0; });
  };
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const double volume = ring(cell) * SimplexGeometry<Dim>(mesh.corners(cell)).volume();
    const double share = static_cast<double>(inside(cell)) / (Dim + 1);
    shape.inner += share * volume;
    shape.outer += (1 - share) * volume;
  }
  const auto include = [&](int cell, const Point<Dim>& normal) {
    if (shape.area == 0) shape.normal = resized<3>(normal);
    const Point<3> turned = resized<3>(normal) - dot(resized<3>(normal), shape.normal) * shape.normal;
    shape.tilt = std::max(shape.tilt, norm(turned));
    double low = infinity(), high = -infinity();
    for (const auto& corner : mesh.corners(cell)) {
      low = std::min(low, dot(corner, normal));
      high = std::max(high, dot(corner, normal));
    }
    shape.area += ring(cell) * SimplexGeometry<Dim>(mesh.corners(cell)).volume() / (high - low);
  };
  survey_interface(
      mesh, [&](int vertex) { return level[vertex]; }, include);

  for (const auto& [name, facets] : mesh.boundaries()) {
    const auto boundary = problem.boundaries.find(name);
    if (boundary == problem.boundaries.end()) continue;
    for (const Facet facet : facets) {
      const auto count = inside(facet.cell) - (level[mesh.cells()[facet.cell][facet.side]] > 0 ? 1 : 0);
      if (count == 0 || count == Dim) continue;
      shape.on_solid = shape.on_solid || is_solid(boundary->second);
      shape.at_end = shape.at_end || is_end(boundary->second);
      if (const auto* wall = std::get_if<Wall>(&boundary->second)) {
        // A line crosses a triangle over about half its size.
        const double length = Dim == 2 ? ring(facet.cell) : mesh.cell_size(facet.cell) / 2;
        shape.wetting += length * std::abs(std::cos(least_angle(*wall, resized<3>(cell_middle(mesh, facet.cell)))));
      }
    }
  }
  return shape;
}

/// The normal of a wall that the drop touches, if there is one.
template <int Dim>
std::optional<Point<3>> support_of(const Problem& problem, const Mesh<Dim>& mesh, const Drop& drop) {
  std::optional<Point<3>> support;
  double nearest = infinity();
  for (const auto& [name, facets] : mesh.boundaries()) {
    const auto boundary = problem.boundaries.find(name);
    if (boundary == problem.boundaries.end() || !is_solid(boundary->second)) continue;
    for (const Facet facet : facets) {
      const auto corners = mesh.corners(facet.cell);
      const Point<3> normal = resized<3>(SimplexGeometry<Dim>(corners).outward_normal(facet.side));
      const Point<3> way = resized<3>(corners[(facet.side + 1) % (Dim + 1)]) - drop.center;
      const double reach = drop.radius + problem.interface.thickness;
      if (std::abs(dot(way, normal)) > reach || norm(way) > std::min(nearest, reach + mesh.cell_size(facet.cell)))
        continue;
      nearest = norm(way);
      support = normal;
    }
  }
  return support;
}

/// What the boundaries do to move the fluids.
struct Drive {
  double wall_speed = 0, inflow_speed = 0;
  double pressure = 0;  // the largest difference between two open ends that no weight can balance
  int open_ends = 0;

  [[nodiscard]] bool through() const { return inflow_speed > 0 || pressure > 0; }
  [[nodiscard]] bool any() const { return through() || wall_speed > 0; }
};

template <int Dim>
Drive survey_drive(const Problem& problem, const Mesh<Dim>& mesh, double end) {
  struct Opening {
    Position middle{};
    std::array<double, 3> pressures{};  // at the start, halfway and at the end
    double facets = 0;
  };
  Drive drive;
  std::vector<Opening> openings;
  for (const auto& [name, boundary] : problem.boundaries) {
    double& speed = is_end(boundary) ? drive.inflow_speed : drive.wall_speed;
    speed = std::max(speed, boundary_speeds(mesh, name, boundary, end)[0]);
    const auto* open = std::get_if<Open>(&boundary);
    if (open == nullptr) continue;
    Opening mean;
    for_facet_middles(mesh, name, [&](const Position& x, const Point<3>& /*normal*/) {
      mean.middle += (x - mean.middle) / ++mean.facets;
      for (int i = 0; i < 3; ++i)
        mean.pressures[i] += (open->pressure(x, i * end / 2) - mean.pressures[i]) / mean.facets;
    });
    if (mean.facets > 0) openings.push_back(mean);
  }
  drive.open_ends = static_cast<int>(openings.size());
  const double density = std::max(problem.fluids.inner.density, problem.fluids.outer.density);
  for (const Opening& from : openings) {
    for (const Opening& to : openings) {
      const double weight = density * std::abs(dot(problem.fluids.gravity, to.middle - from.middle));
      for (int i = 0; i < 3; ++i) {
        const double round_off = 1e-12 * std::abs(from.pressures[i]);
        drive.pressure = std::max(drive.pressure, from.pressures[i] - to.pressures[i] - 1.01 * weight - round_off);
      }
    }
  }
  return drive;
}

}  // namespace meniscus::detail
