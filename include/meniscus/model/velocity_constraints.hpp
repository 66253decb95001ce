/// @file
/// What the boundaries of a problem prescribe for the velocity at their nodes.
#pragma once

#include <meniscus/fem/constraints.hpp>
#include <meniscus/fem/integrate.hpp>
#include <meniscus/mesh/basins.hpp>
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
  return velocity[0].constant() == 0.0 && velocity[1].constant() == 0.0 && velocity[2].constant() == 0.0;
}

inline bool has_unsteady_velocity(const Problem& problem) {
  return std::any_of(problem.boundaries.begin(), problem.boundaries.end(), [](const auto& entry) {
    const auto* velocity = given_velocity(entry.second);
    return velocity && ((*velocity)[0].unsteady() || (*velocity)[1].unsteady() || (*velocity)[2].unsteady());
  });
}

/// For each basin of the mesh, whether it has an open end.
template <int Dim>
std::vector<bool> open_basins(const Problem& problem, const Mesh<Dim>& part) {
  const Mesh<Dim>& mesh = part.common();
  const auto& basins = mesh.template cached<Basins<Dim>>();
  std::vector<bool> open(basins.count());
  for (const Facet facet : facets_of(mesh, boundaries_of_kind<Open>(problem))) {
    open[basins.of_cell(mesh, facet.cell)] = true;
  }
  return open;
}

/// In a basin with no open end, as much must leave as enters. Interpolation and the walls at the rims of the inflows
/// upset that a little, so the speeds are scaled by 1 − excess · cos(v, n). `data(name, x)` is the velocity that was
/// asked for.
template <int Dim, class Data>
void balance_inflows(const std::vector<std::string>& inflows, const VectorSpace<Dim, 2>& space, int basin,
                     const Data& data, NodeConstraints& constraints) {
  const Mesh<Dim>& mesh = space.mesh();
  const auto in_basin = [&, &basins = mesh.template cached<Basins<Dim>>()](const BoundaryNames& names) {
    std::vector<Facet> facets = facets_of(mesh, names);
    std::erase_if(facets, [&](const Facet& facet) { return basins.of_cell(mesh, facet.cell) != basin; });
    return facets;
  };
  const CommunicatorScope scope(mesh.communicator());
  if (inflows.empty() || on_all_ranks(in_basin(inflows).empty())) return;
  const auto flux = [](auto at, auto v) { return Vec<Pack, 2>{dot(v, at.normal), norm(v)}; };
  const auto flux_of = [&](const BoundaryNames& names, const VectorField<Dim, 2>& v) {
    return integrate(mesh, over_boundary(names, flux, v));
  };
  VectorField<Dim, 2> velocity(space), change(space);
  Vec<double, 2> asked{};
  for (const std::string& name : inflows) {
    for_facet_nodes(space, in_basin(name),
                    [&](int node, const Facet&, int) { velocity.set_node(node, data(name, space.position(node))); });
    asked += flux_of(name, velocity);
  }
  require(is_at_most(std::abs(asked[0]), 5e-3 * asked[1]),
          "the inflow has no way out: a net {:.4g} enters per unit of time, and no boundary {}is open", -asked[0],
          mesh.template cached<Basins<Dim>>().count() > 1 ? "of its basin " : "");

  constraints.impose(velocity.values.data());
  const auto normals = node_normals(space, in_basin(inflows));
  VectorField<Dim, 2> imposed(space);
  for (const auto& [node, directions] : normals) {
    const Point<Dim> v = velocity.at_node(node);
    imposed.set_node(node, v);
    if (norm(v) > 0) change.set_node(node, dot(v, directions[0]) / norm(v) * v);
  }
  const double excess = flux_of(inflows, imposed)[0] / flux_of(inflows, change)[0];
  if (!is_below(std::abs(excess), 1)) return;  // nothing passes, round-off aside
  for (const auto& entry : normals) {
    constraints.at(Dim * entry.first, Dim).given += resized<3>(-excess * change.at_node(entry.first));
  }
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
  const auto data = [&](const std::string& name, const Point<Dim>& x) {
    const VectorExpression& velocity = *given_velocity(problem.boundaries.at(name));
    return 0.5 * (evaluate(velocity, x, from, "velocity", name) + evaluate(velocity, x, to, "velocity", name));
  };
  constraints.slip(solid);
  for (const auto& names : given) {
    for (const std::string& name : names) constraints.fix(name, [&](const Point<Dim>& x) { return data(name, x); });
  }
  const auto open = boundaries_of_kind<Open>(problem);
  const std::vector<bool> has_way_out = open_basins(problem, space.mesh());
  for (int basin = 0; basin < std::ssize(has_way_out); ++basin) {
    if (!has_way_out[basin]) balance_inflows(given[2], space, basin, data, constraints.nodes());
  }
  // At an open end the flow is normal to it, or as near to that as a wall that meets it allows.
  for (const auto& [node, normals] : node_normals(space, facets_of(space.mesh(), open))) {
    NodeConstraint& constraint = constraints.nodes().at(Dim * node, Dim);
    NodeConstraint blocked = constraint;
    for (const auto& normal : normals) blocked.add(resized<3>(normal), {});
    constraint.free = constraint.free - blocked.free;
  }
  return std::move(constraints.nodes());
}

}  // namespace meniscus::detail
