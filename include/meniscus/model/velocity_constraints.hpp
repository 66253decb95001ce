/// @file
/// What the boundaries of a problem prescribe for the velocity at their nodes.
#pragma once

#include <meniscus/fem/constraints.hpp>
#include <meniscus/fem/integrate.hpp>
#include <meniscus/model/boundary_data.hpp>

namespace meniscus::detail {

template <class Kind>
std::vector<std::string> boundaries_of_kind(const Problem& problem) {
  std::vector<std::string> names;
  for (const auto& [name, boundary] : problem.boundaries) {
    if (std::holds_alternative<Kind>(boundary)) names.push_back(name);
  }
  return names;
}

/// The velocity that a boundary gives to its nodes, if it does.
inline const VectorExpression* given_velocity(const Boundary& boundary) {
  if (const auto* wall = std::get_if<Wall>(&boundary)) {
    return wall->friction || wall->slip_length ? nullptr : &wall->velocity;
  }
  if (const auto* no_slip = std::get_if<NoSlip>(&boundary)) return &no_slip->velocity;
  if (const auto* inflow = std::get_if<Inflow>(&boundary)) return &inflow->velocity;
  return nullptr;
}

inline bool is_zero(const VectorExpression& velocity) {
  return std::all_of(velocity.entries, velocity.entries + 3, [](const auto& part) { return part.constant() == 0.0; });
}

inline bool has_unsteady_velocity(const Problem& problem) {
  return std::any_of(problem.boundaries.begin(), problem.boundaries.end(), [](const auto& entry) {
    const auto* velocity = given_velocity(entry.second);
    return velocity && ((*velocity)[0].unsteady() || (*velocity)[1].unsteady() || (*velocity)[2].unsteady());
  });
}

template <int Dim>
void require_way_out(const Problem& problem, const VectorSpace<Dim, 2>& space, const NodeConstraints& constraints) {
  const auto inflows = boundaries_of_kind<Inflow>(problem);
  if (inflows.empty() || !boundaries_of_kind<Open>(problem).empty()) return;
  VectorField<Dim, 2> given(space);
  constraints.impose(given.values.data());
  const auto flux = [](auto at, auto v) { return Vec<Pack, 2>{dot(v, at.normal), norm(v)}; };
  const auto total = integrate(space.mesh(), over_boundary(inflows, flux, given));
  require(std::abs(total[0]) <= 1e-3 * total[1],
          "the inflow has no way out: a net {:.4g} enters per unit of time, and no boundary is open", -total[0]);
}

/// The constraints for the mean of the data at two times. Where boundaries meet, no fluid may pass a wall; then walls
/// at rest come first, then moving ones, then inflows.
template <int Dim>
NodeConstraints velocity_constraints(const Problem& problem, const VectorSpace<Dim, 2>& space, double from, double to) {
  Constraints constraints(space);
  std::array<std::vector<std::string>, 3> given;
  std::vector<std::string> solid;
  for (const auto& [name, boundary] : problem.boundaries) {
    const bool inflow = std::holds_alternative<Inflow>(boundary);
    if (!inflow && !std::holds_alternative<Open>(boundary)) solid.push_back(name);
    if (const auto* velocity = given_velocity(boundary)) given[inflow ? 2 : is_zero(*velocity) ? 0 : 1].push_back(name);
  }
  constraints.slip(solid);
  for (const auto& names : given) {
    for (const std::string& name : names) {
      const VectorExpression& velocity = *given_velocity(problem.boundaries.at(name));
      constraints.fix(name, [&](const Point<Dim>& x) {
        return 0.5 * (evaluate(velocity, x, from, "velocity", name) + evaluate(velocity, x, to, "velocity", name));
      });
    }
  }
  // At an open end the flow is normal to it, or as near to that as a wall that meets it allows.
  for (const auto& [node, normals] : node_normals(space, facets_of(space.mesh(), boundaries_of_kind<Open>(problem)))) {
    NodeConstraint& constraint = constraints.nodes().at(Dim * node, Dim);
    NodeConstraint blocked = constraint;
    for (const auto& normal : normals) blocked.add(resized<3>(normal), {});
    constraint.free = constraint.free - blocked.free;
  }
  require_way_out(problem, space, constraints.nodes());
  return std::move(constraints.nodes());
}

}  // namespace meniscus::detail
