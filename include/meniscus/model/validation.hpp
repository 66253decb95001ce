/// @file
/// Whether a problem makes sense, by itself and on a mesh.
#pragma once

#include <meniscus/fem/form.hpp>
#include <meniscus/model/inner_length.hpp>
#include <meniscus/model/precise_validation.hpp>
#include <meniscus/model/wetting.hpp>
#include <numeric>

namespace meniscus {
namespace detail {

inline void require_nowhere_negative(const Curve& curve, const std::string& name) {
  for (int i = -20; i <= 20; ++i) {
    const double phi = i / 20.0, value = curve(phi);
    if (!curve.constant() && !is_at_most(0, value))
      throw InputError(fmt::format("{} is {} at φ = {}", name, value, phi));
    require_not_negative(value, name);
  }
}

inline void validate_wall(const Wall& wall, const std::string& name) {
  require_not_negative(wall.relaxation, fmt::format("the relaxation of `{}`", name));
  require(!wall.friction || !wall.slip_length, "the wall `{}` has both a friction and a slip length; give one", name);
  if (wall.friction) require_nowhere_negative(*wall.friction, fmt::format("the friction of `{}`", name));
  if (wall.slip_length) require_positive(*wall.slip_length, fmt::format("the slip length of `{}`", name));
  require(wall.advancing_angle.has_value() == wall.receding_angle.has_value(),
          "the wall `{}` needs both an advancing and a receding angle, or neither", name);
  require_not_negative(wall.line_friction, fmt::format("the line friction of `{}`", name));
  require(wall.line_friction == 0 || wall.relaxation == 0,
          "the wall `{}` has both a relaxation and a line friction; give one", name);
  const auto angles = angles_of(wall);
  if (std::all_of(angles.begin(), angles.end(), [](const Expression* angle) { return angle->constant(); }))
    wetting_at(wall, name, {}, 0);
}

inline void validate_microscopic_length(const Problem& problem, const Wall& wall, const std::string& name) {
  if (!wall.microscopic_length) return;
  require_positive(*wall.microscopic_length, fmt::format("the microscopic length of `{}`", name));
  const double own = inner_length(problem, wall);
  require(is_finite(own), "the wall `{}` has no friction, so a microscopic length means nothing on it", name);
  require(*wall.microscopic_length <= own,
          "the microscopic length of `{}` is {:.3g}, above the {:.3g} by which the diffuse interface slips anyway; the "
          "mesh can resolve that, so give it as slip_length instead",
          name, *wall.microscopic_length, own);
}

template <int Dim>
void validate_gravity(const Point<3>& gravity, const Mesh<Dim>& mesh) {
  require(Dim == 3 || gravity[2] == 0, "gravity has a third component, but the mesh is 2D");
  require(!mesh.axisymmetric() || gravity[0] == 0, "on an axisymmetric mesh, gravity must point along y");
}

/// Throws InputError if it does not fit the mesh.
template <int Dim>
Point<Dim> gravity_at(const Problem& problem, const Mesh<Dim>& mesh, double time) {
  if (!problem.unsteady_gravity) return resized<Dim>(problem.fluids.gravity);
  const Point<3> gravity = problem.unsteady_gravity(time);
  require(is_finite(norm(gravity)), "gravity must be finite, but is {} at t = {:.6g}", coordinates(gravity), time);
  validate_gravity(gravity, mesh);
  return resized<Dim>(gravity);
}

/// The problem without the entries that the mesh ignores.
template <int Dim>
Problem off_axis(Problem problem, const Mesh<Dim>& mesh) {
  std::erase_if(problem.boundaries, [&](const auto& entry) { return lies_on_axis(mesh, entry.first); });
  return problem;
}

}  // namespace detail

/// Throws InputError if a number of the problem is out of range.
[[gnu::cold]] inline void validate(const Problem& problem) {
  const auto& [inner, outer, surface_tension, gravity] = problem.fluids;
  detail::require_positive(inner.density, "the density of the inner fluid");
  detail::require_positive(outer.density, "the density of the outer fluid");
  detail::require_positive(inner.viscosity, "the viscosity of the inner fluid");
  detail::require_positive(outer.viscosity, "the viscosity of the outer fluid");
  detail::require_positive(surface_tension, "the surface tension");
  detail::require(detail::is_finite(norm(gravity)), "gravity must be finite, but is {}", detail::coordinates(gravity));
  detail::require_positive(problem.interface.thickness, "the thickness of the interface");
  detail::require(problem.interface.mobility.constant() != 0.0,
                  "the mobility is zero or missing; default_mobility() suggests one");
  detail::require_positive(problem.interface.mobility(0.0), "the mobility");
  detail::require_nowhere_negative(problem.interface.mobility, "the mobility");
  if (problem.interface.precise) detail::validate_precise(*problem.interface.precise, problem.fluids);
  if (const auto& law = problem.laws.density)
    detail::validate_law(*law, inner.density, outer.density, "the density's law");
  if (const auto& law = problem.laws.viscosity) {
    detail::validate_law(*law, inner.viscosity, outer.viscosity, "the viscosity's law");
  }
  for (const auto& [name, boundary] : problem.boundaries) {
    if (const auto* wall = std::get_if<Wall>(&boundary)) {
      detail::validate_wall(*wall, name);
      detail::validate_microscopic_length(problem, *wall, name);
    }
  }
}

/// Throws InputError if a number of the problem is out of range, or if the problem does not fit the mesh. An entry
/// for a boundary that lies on the axis of symmetry is allowed, and ignored everywhere.
template <int Dim>
void validate(const Problem& problem, const Mesh<Dim>& mesh) {
  validate(problem);
  for (const auto& entry : problem.boundaries) {
    if (!detail::lies_on_axis(mesh, entry.first)) detail::chosen_boundaries(mesh, {entry.first});
  }
  for (const auto& entry : mesh.boundaries()) {
    detail::require(problem.boundaries.contains(entry.first), "the boundary `{}` has no entry", entry.first);
  }
  for (const Term& term : problem.terms) {
    detail::require(term.plugin<Dim>() != nullptr, "a term of the problem was not made for {}D", Dim);
    detail::require(term.plugin<Dim>()->serves(model_of(problem)),
                    "a term of the problem was written for the other model; let it take `const auto&` for its context");
  }
  detail::validate_gravity(problem.fluids.gravity, mesh);
}

}  // namespace meniscus
