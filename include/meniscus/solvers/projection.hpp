/// @file
/// The velocity that meets the boundary data and is nearest, in kinetic energy, to a given one.
#pragma once

#include <meniscus/solvers/reaction.hpp>
#include <meniscus/solvers/workspace.hpp>

namespace meniscus::detail {

/// The v with (ρv, w) = load for all w, from the guess in `velocity`. Returns the work that the
/// boundary data do in it.
template <int Dim, ModelKind Model>
double project_momentum(Workspace<Dim>& work, const Terms<Dim, Model>& terms, const PhaseField<Dim, Model>& phase,
                        double time, const Vector& load, const Vector& before, double tolerance,
                        VectorField<Dim, 2>& velocity) {
  const NodeConstraints& constraints = work.constraints(time, time);
  const auto& space = velocity.space();
  const auto mass = over_cells([&](auto v, auto w, auto, auto phi) { return dot(terms.density(phi) * v, w); }, phase);
  // Near the diagonal of the matrix. Basis functions have no mean to weigh, so this weighs the P1 mass instead.
  const auto linear =
      assemble_vector(ScalarSpace<Dim, 1>(phase.mesh()),
                      over_cells([&](auto w, auto, auto phi) { return terms.density(phi) * w; }, phase).with_degree(2));
  Vector diagonal(space.size());
  const Interpolation& ends = work.operators.quadratic[0]->up;
  for (int node = 0; node < space.node_count(); ++node) {
    double sum = 0;
    ends.for_row(node, [&](int end, double weight) { sum += weight * linear[end]; });
    const bool vertex = ends.pattern.length(node) == 1;
    diagonal.template segment<Dim>(Dim * node)
        .setConstant(sum * (Dim == 2 ? (vertex ? 0.1 : 0.18) : (vertex ? 0.057 : 0.065)));
  }
  const Halo& halo = halo_of<2>(space.mesh());
  const Vector scale = diagonal.cwiseSqrt();
  halo.average(diagonal.data(), Dim);
  const auto precondition = [&](Vector residual) {
    constraints.project(residual.data());
    halo.average(residual.data(), Dim);
    for_entries(residual.size(), [to = residual.data(), by = diagonal.data()](Index i) { to[i] /= by[i]; });
    return residual;
  };
  const auto residual = [&]() -> Vector { return assemble_residual(space, mass, velocity.values) - load; };

  constraints.impose(velocity.values.data());
  const Vector defect = precondition(residual());
  const auto length = [&](const Vector& x, double old) {
    return distance(x.size(), scale.data(), x.data(), old, before.data());
  };
  const double goal = tolerance * length(velocity.values, 1) + 1e-12 * (length(velocity.values, 0) + length(defect, 0));
  Vector correction;
  const auto apply = [&](const Vector& in, Vector& out) { out = precondition(assemble_residual(space, mass, in)); };
  if (!is_at_most(work.projection.solve(apply, defect, scale, goal, 500, correction).residual, goal)) {
    throw SolverError(fmt::format("the projection of the velocity at t = {:.6g} did not converge", time));
  }
  velocity.values -= correction;
  return reaction_work(constraints, residual);
}

}  // namespace meniscus::detail
