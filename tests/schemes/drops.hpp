// Small flows to try the schemes on, and what every run must keep.
#pragma once

#include <meniscus/measure/measures.hpp>
#include <meniscus/mesh/box.hpp>
#include <vector>

#include "instances.hpp"
#include "support/catch.hpp"

namespace drops {

using namespace meniscus;

template <int Dim>
struct Flow {
  Problem problem;
  Mesh<Dim> mesh;
  Initial initial;

  [[nodiscard]] State<Dim> start() const { return initial_state(problem, mesh, initial); }
  Wall& wall(const std::string& name) { return std::get<Wall>(problem.boundaries.at(name)); }
};

/// A heavy drop on the floor `ymin` of the unit box, with gravity at a slant wherever the geometry allows it.
template <int Dim>
Flow<Dim> sessile_drop(Box<Dim> box, double thickness) {
  for (int i = 0; i < Dim; ++i) box.max[i] = 1;
  Flow<Dim> flow{{.fluids = {.inner = {4, 0.2}, .outer = {1, 0.05}, .surface_tension = 0.5, .gravity = {0, -1}},
                  .interface = {.thickness = thickness, .mobility = 2e-3}},
                 box_mesh(box),
                 {.drops = {{{box.axisymmetric ? 0 : 0.45, 0}, 0.35}}}};
  if (!box.axisymmetric) flow.problem.fluids.gravity[0] = 2;
  for (const auto& entry : flow.mesh.boundaries()) flow.problem.boundaries[entry.first] = FreeSlip{};
  flow.problem.boundaries["ymax"] = NoSlip{};
  flow.problem.boundaries["ymin"] = Wall{.contact_angle = degrees(60), .relaxation = 0.02, .friction = 2.0};
  return flow;
}

/// In the order of SchemeKind.
inline std::string name_of(SchemeKind scheme) {
  return std::array{"coupled", "decoupled", "linear", "bdf2", "midpoint"}.at(static_cast<int>(scheme));
}

template <int Dim>
double total_phase(const Level<Dim>& level) {
  return measure(level).phase_integral;
}

/// The lowest Δn, relative to the largest Δp. The solves may leave −1e-5.
inline double lowest_remainder(const std::vector<Ledger>& ledgers) {
  double lowest = HUGE_VAL, largest = 0;
  for (const Ledger& ledger : ledgers) {
    lowest = std::min(lowest, ledger.numerical_dissipation());
    largest = std::max(largest, ledger.physical_dissipation);
  }
  return lowest / largest;
}

/// The errors of v and of φ at the nodes, relative to how far each has come from the start.
template <int Dim>
std::array<double, 2> errors(const Level<Dim>& level, const Level<Dim>& exact, const Level<Dim>& start) {
  const auto error = [&](auto field) {
    return ((level.*field).values - (exact.*field).values).norm() /
           ((start.*field).values - (exact.*field).values).norm();
  };
  return {error(&Level<Dim>::velocity), error(&Level<Dim>::phase)};
}

}  // namespace drops
