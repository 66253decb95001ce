/// @file
/// The velocity that meets the boundary data and is nearest, in kinetic energy, to a given one.
#pragma once

#include <meniscus/solvers/step.hpp>

namespace meniscus::detail {

/// Among the divergence-free fields. The error is `tolerance` times the change.
template <int Dim>
void project_solenoidal(Workspace<Dim>& work, Level<Dim>& level, double tolerance) {
  const NodeConstraints& constraints = work.constraints(level.time, level.time);
  const ScalarField<Dim, 1> zero(level.mesh());
  const Vector before = work.space.join(level.velocity, zero, zero, zero);
  Vector unknowns = before;
  constraints.impose(unknowns.data());
  if (unknowns.isZero(0)) return level.velocity.values.setZero(), void();

  const Terms<Dim> terms(work.problem, level.mesh(), level.time);
  const auto bulk = [&](auto u, auto test, auto, auto v0, auto phi) {
    return dot(terms.density(phi) * (get<0>(u) - v0), get<0>(test)) +
           incompressibility(get<0>(u), get<1>(u), get<0>(test), get<1>(test));
  };
  const auto ends = [&](auto u, auto test, auto at) {
    return terms.end_pressure(at, 0.0, 0.0, get<0>(u), get<1>(u) + terms.outer_pressure(at), get<0>(test),
                              get<1>(test));
  };
  const auto form = over_cells(bulk, level.velocity, level.phase) + over_boundary(terms.boundaries(), ends);
  auto& flow = work.flow(terms, constraints);
  flow.build(terms, level.phase, {.inertia = 1, .viscous = false});
  const Equations equations = equations_of<FlowParts>(work.space, form);
  StepSystem<Dim>({work, terms, constraints, &flow, before, tolerance, 1}, equations, unknowns)
      .solve({.iterations = 8, .linear = true});
  level.velocity.values = unknowns.head(level.velocity.values.size());
}

/// Among all fields: the v with (ρv, w) = load for all w, from the guess in `velocity`. Returns the work that the
/// boundary data do in it.
template <int Dim>
double project_momentum(Workspace<Dim>& work, const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double time,
                        const Vector& load, const Vector& before, double tolerance, VectorField<Dim, 2>& velocity) {
  const NodeConstraints& constraints = work.constraints(time, time);
  const auto& space = velocity.space();
  const auto mass = over_cells([&](auto v, auto w, auto, auto phi) { return dot(terms.density(phi) * v, w); }, phase);
  // Near the diagonal of the matrix. Basis functions have no mean to weigh, so this weighs the P1 mass instead.
  const auto linear = assemble_vector(
      phase.space(), over_cells([&](auto w, auto, auto phi) { return terms.density(phi) * w; }, phase).with_degree(2));
  Vector diagonal(space.size());
  const Interpolation& ends = work.operators.quadratic[0]->up;
  for (int node = 0; node < space.node_count(); ++node) {
    double sum = 0;
    ends.for_row(node, [&](int end, double weight) { sum += weight * linear[end]; });
    const bool vertex = ends.pattern.length(node) == 1;
    diagonal.template segment<Dim>(Dim * node)
        .setConstant(sum * (Dim == 2 ? (vertex ? 0.1 : 0.18) : (vertex ? 0.057 : 0.065)));
  }
  const auto precondition = [&](Vector residual) {
    constraints.project(residual.data());
    return Vector(residual.cwiseQuotient(diagonal));
  };
  const auto residual = [&]() -> Vector { return assemble_residual(space, mass, velocity.values) - load; };

  constraints.impose(velocity.values.data());
  const Vector scale = diagonal.cwiseSqrt(), defect = precondition(residual());
  const double goal = tolerance * (velocity.values - before).cwiseProduct(scale).norm() +
                      1e-12 * (velocity.values.cwiseProduct(scale).norm() + defect.cwiseProduct(scale).norm());
  Vector correction;
  const auto apply = [&](const Vector& in, Vector& out) { out = precondition(assemble_residual(space, mass, in)); };
  if (!(work.projection.solve(apply, defect, scale, goal, 500, correction).residual <= goal)) {
    throw SolverError(fmt::format("the projection of the velocity at t = {:.6g} did not converge", time));
  }
  velocity.values -= correction;
  return reaction_work(constraints, residual);
}

}  // namespace meniscus::detail
