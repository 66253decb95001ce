// Short runs with any scheme, and meshes that are not boxes.
#pragma once

#include <meniscus/measure/measures.hpp>
#include <meniscus/mesh/box.hpp>
#include <numbers>
#include <vector>

#include "instances.hpp"
#include "support/catch.hpp"

namespace physics {

using namespace meniscus;
using std::numbers::pi;

/// The test that calls it runs once for each scheme.
inline SchemeKind each_scheme() {
  return GENERATE(SchemeKind::coupled, SchemeKind::decoupled, SchemeKind::linear, SchemeKind::bdf2,
                  SchemeKind::midpoint);
}

template <int Dim>
struct Trial {
  State<Dim> state;
  std::vector<Ledger> ledgers{};

  Trial(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, SchemeKind scheme, double step,
        int steps)
      : state(mesh) {
    Simulation<Dim> simulation(problem, mesh, {.scheme = scheme, .step = step});
    state = simulation.initial_state(initial);
    while (state.step < steps) ledgers.push_back(simulation.advance_towards(state, steps * step));
  }

  /// The largest distance from the exact velocity at a node, relative to the largest exact speed.
  template <class Exact>
  [[nodiscard]] double error(const Exact& exact) const {
    double worst = 0, speed = 0;
    for (int node = 0; node < state.velocity.space().node_count(); ++node) {
      const Point<Dim> v = exact(state.velocity.space().position(node));
      const double gap = norm(state.velocity.at_node(node) - v);
      worst = std::max(worst, std::isfinite(gap) ? gap : HUGE_VAL);
      speed = std::max(speed, norm(v));
    }
    return worst / speed;
  }

  /// The lowest Δn, relative to the largest Δp.
  [[nodiscard]] double lowest_remainder() const {
    double lowest = ledgers[0].numerical_dissipation(), largest = 0;
    for (const Ledger& ledger : ledgers) {
      lowest = std::min(lowest, ledger.numerical_dissipation());
      largest = std::max(largest, ledger.physical_dissipation);
    }
    return lowest / largest;
  }
};

/// Two fluids alike, of unit density and surface tension.
inline Problem one_fluid(double viscosity, std::map<std::string, Boundary> boundaries, const Point<3>& gravity = {}) {
  return {.fluids = {.inner = {1, viscosity}, .outer = {1, viscosity}, .surface_tension = 1, .gravity = gravity},
          .interface = {.thickness = 0.2, .mobility = 1e-3},
          .boundaries = std::move(boundaries)};
}

/// The inner fluid is ten times as dense and as viscous as the outer one.
inline Problem two_fluids(double thickness, const Point<3>& gravity) {
  Problem problem = one_fluid(0.1, {}, gravity);
  problem.fluids.inner = {10, 1};
  problem.interface.thickness = thickness;
  return problem;
}

template <int Dim, class Map>
Mesh<Dim> mapped(const Mesh<Dim>& mesh, const Map& map) {
  MeshData<Dim> data = mesh.data();
  for (Point<Dim>& x : data.vertices) x = map(x);
  return Mesh<Dim>(std::move(data));
}

/// Turned about the z-axis.
template <int Dim>
Point<Dim> turned(Point<Dim> x, double angle) {
  const double along = x[0], across = x[1];
  x[0] = std::cos(angle) * along - std::sin(angle) * across;
  x[1] = std::sin(angle) * along + std::cos(angle) * across;
  return x;
}

/// The components of a function of the Position.
template <class F>
VectorExpression components(const F& field) {
  return {[field](const Position& x) { return field(x)[0]; }, [field](const Position& x) { return field(x)[1]; }, 0.0};
}

}  // namespace physics
