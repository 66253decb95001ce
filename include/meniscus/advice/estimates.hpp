/// @file
/// Estimates before a run: its speeds, the cells that its interface meets, and how much of a drop dissolves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <meniscus/advice/interface_survey.hpp>
#include <numbers>
#include <string>
#include <variant>
#include <vector>

namespace meniscus::detail {

/// Calls visit(position, outward normal) for the middle of each facet.
template <int Dim, class Visit>
void for_facet_middles(const Mesh<Dim>& mesh, const std::string& boundary, const Visit& visit) {
  const auto facets = mesh.boundaries().find(boundary);
  if (facets == mesh.boundaries().end()) return;
  for (const Facet facet : facets->second) {
    const auto corners = mesh.corners(facet.cell);
    const Point<Dim> middle = ((Dim + 1.0) * cell_middle(mesh, facet.cell) - corners[facet.side]) / double{Dim};
    visit(resized<3>(middle), resized<3>(SimplexGeometry<Dim>(corners).outward_normal(facet.side)));
  }
}

inline Point<3> value_of(const VectorExpression& vector, const Position& x, double time) {
  return {vector[0](x, time), vector[1](x, time), vector[2](x, time)};
}

/// The largest speed that a boundary is given, and the largest part of it along the normal.
template <int Dim>
std::array<double, 2> boundary_speeds(const Mesh<Dim>& mesh, const std::string& name, const Boundary& boundary,
                                      double end) {
  std::array<double, 2> speeds{};
  const auto include = [&](const auto& kind) {
    if constexpr (requires { kind.velocity; }) {
      for_facet_middles(mesh, name, [&](const Position& x, const Point<3>& normal) {
        for (const double share : {0.0, 0.13, 0.38, 0.71, 1.0}) {
          const Point<3> velocity = value_of(kind.velocity, x, share * end);
          speeds = {std::max(speeds[0], norm(velocity)), std::max(speeds[1], std::abs(dot(velocity, normal)))};
        }
      });
    }
  };
  std::visit(include, boundary);
  return speeds;
}

/// The largest speed that is given, on a boundary or at the start.
template <int Dim>
double given_speed(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, double end) {
  double speed = 0;
  for (const auto& x : mesh.vertices()) speed = std::max(speed, norm(value_of(initial.velocity, resized<3>(x), 0)));
  for (const auto& [name, boundary] : problem.boundaries) {
    speed = std::max(speed, boundary_speeds(mesh, name, boundary, end)[0]);
  }
  return speed;
}

/// Roughly how fast gravity drives a drop, against inertia or against viscosity.
inline double buoyant_speed(const Fluids& fluids, double radius) {
  const double pressure = std::abs(fluids.inner.density - fluids.outer.density) * norm(fluids.gravity) * radius;
  return std::min(std::sqrt(pressure / std::max(fluids.inner.density, fluids.outer.density)),
                  pressure * radius / (3 * std::max(fluids.inner.viscosity, fluids.outer.viscosity)));
}

/// At each vertex, a number that is positive where the run starts with the inner fluid.
template <int Dim>
std::vector<double> initial_levels(const Mesh<Dim>& mesh, const Initial& initial) {
  const auto drops = std::min<std::size_t>(initial.drops.size(), 100);
  std::vector<double> level;
  for (const auto& vertex : mesh.vertices()) {
    const Position x = resized<3>(vertex);
    double value = initial.shape ? (*initial.shape)(x, 0) : -infinity();
    for (std::size_t i = 0; i < drops; ++i) {
      value = std::max(value, initial.drops[i].radius - norm(x - initial.drops[i].center));
    }
    level.push_back(value);
  }
  return level;
}

/// The size of the cells in the interface at the start, or of those that it will enter; zero with one fluid alone.
template <int Dim>
double interface_cell_size(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial) {
  const std::vector<double> level = initial_levels(mesh, initial);
  const auto ignore = [](int /*cell*/, const Point<Dim>& /*normal*/) {};
  const double size = survey_interface(
      mesh, [&](int vertex) { return level[vertex]; }, ignore);
  if (size > 0) return size;

  bool two_fluids = !initial.drops.empty() && level[0] <= 0;
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* inflow = std::get_if<Inflow>(&boundary);
    if (inflow == nullptr) continue;
    for_facet_middles(mesh, name, [&](const Position& x, const Point<3>& /*normal*/) {
      two_fluids = two_fluids || (inflow->phase(x, 0) > 0) != (level[0] > 0);
    });
  }
  double mean = 0;
  for (int cell = 0; two_fluids && cell < mesh.cell_count(); ++cell) mean += mesh.cell_size(cell) / mesh.cell_count();
  return mean;
}

/// Whether a drop lies outside the bounds of a mesh or, if it looks `closely`, near none of its cells.
template <int Dim>
bool misses(const Mesh<Dim>& mesh, const Drop& drop, bool closely) {
  Position nearest = drop.center;
  for (int i = 0; i < Dim; ++i) {
    if (mesh.data().periodic[i]) {
      closely = false;
    } else {
      nearest[i] = std::clamp(nearest[i], mesh.bounds()[0][i], mesh.bounds()[1][i]);
    }
  }
  if (norm(nearest - drop.center) >= drop.radius) return true;
  for (int cell = 0; closely && cell < mesh.cell_count(); ++cell) {
    const Point<Dim> middle = cell_middle(mesh, cell);
    const double gap = norm(resized<3>(middle) - drop.center) - drop.radius;
    for (const auto& corner : mesh.corners(cell)) {
      if (gap < norm(corner - middle)) return false;
    }
  }
  return closely;
}

/// W″ just outside the well at −1. Where that is too flat to give the slope `pull` within a shift of 1, it is the mean
/// W″ over the shift that does.
inline double well_stiffness(const Curve& w, double pull) {
  const double curvature = w.curvature(-1 - 1e-6);
  if (is_at_most(pull, curvature)) return curvature;
  double low = 0, high = 1;
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = (low + high) / 2;
    (is_below(-w.slope(-1 - middle), pull) ? low : high) = middle;
  }
  return pull / high;
}

/// How far a mean curvature κ shifts φ in the fluids on both sides.
inline double curvature_shift(const Interface& interface, double curvature) {
  const double pull = interface.thickness * curvature / (2 * interface.potential.tension_factor());
  return pull / well_stiffness(interface.potential.whole(), pull);
}

/// The share of a drop that dissolves. Its curvature κ shifts φ on both sides by εκ/(2c_W W″(1)), and the drop pays for
/// that shift in all the volume that diffusion reaches.
template <int Dim>
double dissolved_share(const Problem& problem, const Mesh<Dim>& mesh, const Drop& drop, double end) {
  const auto& [thickness, mobility, potential] = problem.interface;
  const double factor = potential.tension_factor();
  const int dimension = Dim + (mesh.axisymmetric() && drop.center[0] < drop.radius ? 1 : 0);
  // In the precise model the slope of the content weakens both the pull on φ, and what a shift of φ holds.
  const auto& precise = problem.interface.precise;
  const double slope = precise ? precise->content.slope(-1.0) : 1;
  const double pace = precise ? precise->mobility.along(0.0) / (slope * slope) : 1;
  const double pull = slope * thickness * (dimension - 1) / (2 * drop.radius * factor);
  const double stiffness = well_stiffness(potential.whole(), pull), shift = pull / stiffness;
  const double spread = pace * mobility(-1 + shift) * factor * problem.fluids.surface_tension * stiffness / thickness *
                        end / (drop.radius * drop.radius);
  const double reached =
      is_infinite(end) ? end : dimension * (2 * std::sqrt(spread / std::numbers::pi) + (dimension - 1) * spread / 2);
  const double volume =
      volume_where(mesh, [&](const Point<Dim>& x) { return norm(resized<3>(x) - drop.center) < drop.radius; });
  return slope * shift / 2 * (volume > 0 ? std::min(reached, domain_volume(mesh) / volume) : reached);
}

}  // namespace meniscus::detail
