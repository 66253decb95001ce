/// @file
/// What will silently spoil a result, as far as it can be seen before the run. A Monitor sees the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <meniscus/diagnostics/warnings_interface.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace meniscus {

/// What a Warning is about.
enum class Concern {
  resolution,  ///< The mesh does not resolve the interface.
  long_step,   ///< The interface outruns the step.
  dissolving,  ///< A drop dissolves in the fluid around it.
  overshoot,   ///< φ lies far outside [−1, 1].
  inequality,  ///< The energy inequality is broken.
  data,        ///< A value is allowed, but is probably not what was meant.
};

/// Something that lets a run go on, but makes its result doubtful.
struct Warning {
  Concern concern = Concern::data;  ///< What it is about.
  std::string message{};            ///< The cause and the cure.
};

/// What review() needs to know of the run that is planned.
struct RunPlan {
  double end = 0;                  ///< How long it lasts.
  std::optional<double> step{};    ///< The step, if it is fixed.
  std::optional<double> finest{};  ///< The size of the cells in the interface, if the mesh adapts.
};

namespace detail {

inline Warning resolution_warning(double thickness, double cells_across, std::string_view when) {
  const double factor = 1.2 * least_cells_across / cells_across;
  return {Concern::resolution,
          fmt::format("the mesh does not resolve the interface{}: it spans {:.2g} cells and will stick to them; raise "
                      "interface.thickness to {:.2g}, or make the cells {:.2g} times finer, as mesh.adapt can",
                      when, std::floor(10 * cells_across) / 10, thickness * factor, factor)};
}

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

/// The size of the cells in the interface at the start, or of those that it will enter; zero with one fluid alone.
template <int Dim>
double interface_cell_size(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial) {
  const auto drops = std::min<std::size_t>(initial.drops.size(), 100);
  std::vector<double> level;
  for (const auto& vertex : mesh.vertices()) {
    const Position x = resized<3>(vertex);
    double value = initial.shape ? (*initial.shape)(x, 0) : -std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < drops; ++i) {
      value = std::max(value, initial.drops[i].radius - norm(x - initial.drops[i].center));
    }
    level.push_back(value);
  }
  const auto ignore = [](int /*cell*/, const Point<Dim>& /*normal*/) {};
  const double size = survey_interface(
      mesh, [&](int vertex) { return level[vertex]; }, ignore);
  if (size > 0) return size;

  bool two_fluids = drops > 0 && level[0] <= 0;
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

/// The share of a drop that dissolves. Its curvature κ shifts φ on both sides by εκ/(2c_W W″(1)), and the drop pays for
/// that shift in all the volume that diffusion reaches.
template <int Dim>
double dissolved_share(const Problem& problem, const Mesh<Dim>& mesh, const Drop& drop, double end) {
  const auto& [thickness, mobility, potential] = problem.interface;
  const double stiffness = potential.whole().curvature(-1 - 1e-6), factor = potential.tension_factor();
  const int dimension = mesh.axisymmetric() && drop.center[0] < drop.radius ? 3 : Dim;
  const double shift = thickness * (dimension - 1) / (2 * drop.radius * factor * stiffness);
  const double spread = mobility(-1 + shift) * factor * problem.fluids.surface_tension * stiffness / thickness * end /
                        (drop.radius * drop.radius);
  const double reached = dimension * (2 * std::sqrt(spread / std::numbers::pi) + (dimension - 1) * spread / 2);
  const double volume =
      volume_where(mesh, [&](const Point<Dim>& x) { return norm(resized<3>(x) - drop.center) < drop.radius; });
  return shift / 2 * (volume > 0 ? std::min(reached, domain_volume(mesh) / volume) : reached);
}

template <int Dim>
void review_drops(const Problem& problem, const Mesh<Dim>& mesh, const std::vector<Drop>& drops, double end,
                  std::vector<Warning>& warnings) {
  const Drop *smallest = nullptr, *outside = nullptr;
  for (const Drop& drop : drops) {
    Position nearest = drop.center;
    for (int i = 0; i < Dim; ++i) {
      if (!mesh.data().periodic[i]) nearest[i] = std::clamp(nearest[i], mesh.bounds()[0][i], mesh.bounds()[1][i]);
    }
    if (norm(nearest - drop.center) >= drop.radius) {
      outside = &drop;
    } else if (smallest == nullptr || drop.radius < smallest->radius) {
      smallest = &drop;
    }
  }
  if (outside != nullptr) {
    warnings.push_back({Concern::data, fmt::format("initial.drop[{}] lies outside the mesh; check its center and the "
                                                   "units of both",
                                                   outside - drops.data())});
  }
  if (smallest == nullptr) return;
  const double share = dissolved_share(problem, mesh, *smallest, end);
  if (smallest->radius < interface_width(problem.interface) / 2) {
    warnings.push_back({Concern::dissolving,
                        fmt::format("the drop of radius {:g} is no wider than its interface, and will dissolve; lower "
                                    "interface.thickness to {:.2g}",
                                    smallest->radius, smallest->radius / 6)});
  } else if (share > largest_loss) {
    warnings.push_back({Concern::dissolving,
                        fmt::format("the drop of radius {:g} will dissolve, by about {:.0f}% of its volume; lower "
                                    "interface.mobility or interface.thickness, or use the potential \"obstacle\"",
                                    smallest->radius, 100 * std::min(share, 1.0))});
  }
}

template <int Dim>
void review_boundary(const Mesh<Dim>& mesh, const std::string& name, const Boundary& boundary, double end,
                     std::vector<Warning>& warnings) {
  const auto [speed, normal_speed] = boundary_speeds(mesh, name, boundary, end);
  if (!std::holds_alternative<Inflow>(boundary) && normal_speed > 0.2 * speed) {
    warnings.push_back({Concern::data, fmt::format("the velocity of `{}` crosses it, but only its tangential part "
                                                   "counts; use an inflow to let fluid in",
                                                   name)});
  }
  const auto* wall = std::get_if<Wall>(&boundary);
  if (wall == nullptr) return;
  double angle = 0;
  for_facet_middles(mesh, name, [&](const Position& x, const Point<3>& /*normal*/) {
    angle = std::max(angle, wall->contact_angle(x, 0) / degrees(1));
  });
  if (angle > 0 && angle < 3.15) {
    warnings.push_back({Concern::data, fmt::format("the contact_angle of `{0}` is {1:.3g} degrees, which looks like "
                                                   "radians; {1:.3g} radians would be {2:.0f} degrees",
                                                   name, angle, angle / degrees(1))});
  }
}

}  // namespace detail

/// The warnings that a valid problem deserves before it is run.
template <int Dim>
std::vector<Warning> review(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                            const RunPlan& plan) {
  detail::require_not_negative(plan.end, "the end of the run");
  detail::require_positive(plan.step.value_or(1), "the step");
  detail::require_positive(plan.finest.value_or(1), "the size of the finest cells");
  std::vector<Warning> warnings;
  const double thickness = problem.interface.thickness, coarse = detail::interface_cell_size(problem, mesh, initial);
  const double size = std::min(coarse, plan.finest.value_or(coarse));
  const double width = detail::interface_width(problem.interface);
  if (width < detail::least_cells_across * size) {
    warnings.push_back(detail::resolution_warning(thickness, width / size, ""));
  }
  if (size > 0 && plan.step) {
    double speed = detail::given_speed(problem, mesh, initial, plan.end);
    for (const Drop& drop : initial.drops) speed = std::max(speed, detail::buoyant_speed(problem.fluids, drop.radius));
    // The interface is often only half as fast as these speeds.
    if (const double move = speed * std::min(*plan.step, plan.end) / thickness; move > 2 * detail::longest_move) {
      warnings.push_back(
          {Concern::long_step,
           fmt::format("the interface may outrun the step: at a speed near {:.2g} it moves {:.3g} times "
                       "its thickness in one, which acts as a false friction; lower time.step to {:.2g}, "
                       "or leave it out for adaptive steps",
                       speed, move, thickness / speed)});
    }
  }
  detail::review_drops(problem, mesh, initial.drops, plan.end, warnings);
  for (const auto& [name, boundary] : problem.boundaries) {
    detail::review_boundary(mesh, name, boundary, plan.end, warnings);
  }
  return warnings;
}

}  // namespace meniscus
