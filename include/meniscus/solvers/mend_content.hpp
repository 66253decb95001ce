/// @file
/// Gives φ back the content ∫Q(φ) that it should have, in each basin.
#pragma once

#include <meniscus/energy/curve.hpp>
#include <meniscus/solvers/mesh_operators.hpp>

namespace meniscus::detail {

/// The direction in which φ changes to mend its content. It moves the interface, and leaves the pure fluids alone,
/// where a change of φ would cost much μ and gain little content.
template <int Dim>
ScalarField<Dim, 2> mending_direction(const ScalarField<Dim, 1>& phase) {
  Vector linear(phase.values.size());
  for (int node = 0; node < linear.size(); ++node) {
    linear[node] = std::max(1 - phase.values[node] * phase.values[node], 0.0) + 1e-3;
  }
  ScalarField<Dim, 2> direction(phase.mesh());
  node_ends(phase.mesh()).add(1, linear.data(), direction.values.data());
  return direction;
}

/// For each basin, ∫Q(φ) if `of_slope` is zero, and its derivative in a direction if that is one.
template <int Dim>
std::valarray<double> basin_contents(const Curve& content, const ScalarField<Dim, 2>& phase,
                                     const ScalarField<Dim, 2>& direction, double of_slope) {
  const auto density = [&](auto w, auto, auto phi, auto change) {
    return ((1 - of_slope) * content(phi) + of_slope * content.slope(phi) * change) * w;
  };
  const Vector shares = assemble_vector(ScalarSpace<Dim, 1>(phase.mesh()), over_cells(density, phase, direction));
  return phase.mesh().template cached<MeshOperators<Dim>>().basin_sums(shares.data());
}

/// Moves the interface until `phase` has the content of `before`, which lies on another refinement of the same mesh.
template <int Dim>
void mend_content(const Curve& content, const ScalarField<Dim, 2>& before, ScalarField<Dim, 2>& phase) {
  const std::valarray<double> wanted = basin_contents(content, before, before, 0);
  const ScalarField<Dim, 2> direction = mending_direction(at_vertices(phase));
  const std::vector<int>& basin = phase.mesh().template cached<MeshOperators<Dim>>().basin;
  const auto& ends = node_ends(phase.mesh()).ends;
  for (int iteration = 0; iteration < 20; ++iteration) {
    const std::valarray<double> shifts =
        (wanted - basin_contents(content, phase, direction, 0)) / basin_contents(content, phase, direction, 1);
    for (int node = 0; node < phase.values.size(); ++node)
      phase.values[node] += shifts[basin[ends[node][0]]] * direction.values[node];
    if (is_below(std::abs(shifts).max(), 1e-8)) return;
  }
  throw SolverError("the content of the phase field could not be kept through a change of mesh");
}

}  // namespace meniscus::detail
