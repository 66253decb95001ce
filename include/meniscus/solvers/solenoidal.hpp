/// @file
/// The divergence-free velocity that meets the boundary data and is nearest, in kinetic energy, to a given one.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/solvers/step_system.hpp>

namespace meniscus::detail {

/// It is the flow after a step so short that only inertia and the pressure act. The error is `tolerance` times the
/// change.
template <int Dim>
void project_solenoidal(Workspace<Dim>& work, Level<Dim>& level, double tolerance) {
  const NodeConstraints& constraints = work.constraints(level.time, level.time);
  Level<Dim> old(level.mesh());
  old.velocity = level.velocity;
  old.phase = level.phase;
  const Vector before = work.space.join(old.velocity, old.pressure, old.phase, old.chemical_potential);
  Vector unknowns = before;
  constraints.impose(unknowns.data());
  const Index size = level.velocity.values.size();

  if (dot_of(size, unknowns.data(), unknowns.data()) > 0) {
    const auto& [inner, outer, tension, gravity] = work.problem.fluids;
    const double area = work.operators.least_area();
    const double tau =
        1e-14 * area * std::min(inner.density, outer.density) / std::max(inner.viscosity, outer.viscosity);
    // The classic terms serve either model, since they only set the measure of nearness.
    const Terms<Dim> terms(work.problem, level.mesh(), level.time, nullptr);
    const auto form = momentum_form(terms, old, tau);
    auto& flow = work.flow(terms.data(), constraints);
    flow.build(terms, level.phase, 1 / tau);
    const Equations equations = equations_of<FlowParts>(work.space, form);
    StepSystem<Dim>({work, constraints, nullptr, &flow, before, tolerance}, equations, unknowns)
        .solve({.iterations = 8, .linear = true});
  }
  copy_scaled(size, level.velocity.values.data(), 1, unknowns.data());
}

/// Where only the mean of two levels is free of divergence, a part of v that is not flips its sign for ever. Drops that
/// pass through the domain would leave it behind. Returns the work that the boundary data do in removing it.
template <int Dim, ModelKind Model>
double shed_divergence(Workspace<Dim>& work, const Terms<Dim, Model>& terms, const PhaseField<Dim, Model>& phase,
                       double time, VectorField<Dim, 2>& velocity) {
  Level<Dim> level(phase.mesh());
  level.time = time;
  level.phase = at_vertices(phase);
  level.velocity = velocity;
  project_solenoidal(work, level, 1e-2);
  std::swap(level.velocity, velocity);
  const auto gain = [&](auto, auto phi, auto v, auto before) { return terms.density(phi) * dot(v - before, v); };
  return integrate(phase.mesh(), over_cells(gain, phase, velocity, level.velocity));
}

}  // namespace meniscus::detail
