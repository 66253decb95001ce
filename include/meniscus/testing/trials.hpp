/// @file
/// The small problems that the energy check runs. Lengths, times and masses are of order one.
#pragma once

#include <meniscus/mesh/box.hpp>
#include <meniscus/solvers/start.hpp>

namespace meniscus::detail {

/// A problem with the state that it starts from. The dimension is a parameter only so that nothing here compiles unless
/// it is used.
template <int Dim>
struct Trial {
  std::string name;
  Problem problem;
  State<Dim> start;
  double longest_step = infinity();
};

template <int Dim>
class Trials {
 public:
  Trials(AnyPotential potential, AnyWallEnergy wall_energy, std::optional<PreciseModel> precise = {})
      : mesh_(box_mesh(Box<Dim>{.max = {1.5, 1.0}, .cells = {12, 8}})),
        potential_(std::move(potential)),
        wall_energy_(std::move(wall_energy)),
        precise_(std::move(precise)) {}

  /// Each kind of dissipation and the work of gravity have a good share in its ledger.
  [[nodiscard, gnu::cold]] Trial<Dim> sliding() const {
    return with_drop("a heavy drop sliding at 40°",
                     problem({.inner = {1, 0.1}, .outer = {0.1, 0.05}, .gravity = {3, -1}}, 0.01,
                             {.contact_angle = degrees(40), .friction = 1.0}));
  }
  [[nodiscard, gnu::cold]] Trial<Dim> relaxing() const {
    return with_drop("a bubble at 150° with slip and relaxation",
                     problem({.inner = {0.1, 0.05}, .outer = {1, 0.1}}, 0.01,
                             {.contact_angle = degrees(150), .relaxation = 0.05, .friction = 0.2}));
  }
  /// The same drop and bubble, on a wall with this law.
  [[nodiscard, gnu::cold]] std::vector<Trial<Dim>> resisted(const AnyWallLaw& law) const {
    std::vector<Trial<Dim>> trials{sliding(), relaxing()};
    for (Trial<Dim>& trial : trials) std::get<Wall>(trial.problem.boundaries.at("ymin")).law = law;
    return trials;
  }
  /// φ starts outside the wells, where the bulk potential and the wall energy are seldom tried.
  [[nodiscard, gnu::cold]] Trial<Dim> overshooting() const {
    Trial<Dim> trial = with_drop(
        "a drop at 140° with relaxation, from |φ| = 1.3",
        problem({.inner = {1, 0.1}, .outer = {0.5, 0.1}}, 0.01, {.contact_angle = degrees(140), .relaxation = 0.01}));
    trial.start.phase.values *= 1.3;
    return trial;
  }
  /// Around φ = 0, W is concave, so that a wrong treatment of it is not hidden by other dissipation.
  [[nodiscard, gnu::cold]] Trial<Dim> separating() const {
    Trial<Dim> trial =
        with_drop("a mixture separating at 80°",
                  problem({.inner = {1, 1}, .outer = {1, 1}}, 0.01, {.contact_angle = degrees(80), .friction = 1.0}));
    trial.start.phase = interpolate(trial.start.phase.space(), [](const Point<Dim>& x) {
      return 0.05 + 0.2 * cos(std::numbers::pi * x[0] / 1.5) * cos(std::numbers::pi * x[1]);
    });
    return trial;
  }
  /// With little viscosity and diffusion, errors in inertia, transport and the capillary force stand out.
  /// Such an error feeds energy in for one `sense` of rotation, ±1, and takes it out for the other.
  [[nodiscard, gnu::cold]] Trial<Dim> stirred(double sense) const {
    const VectorExpression vortex{[sense](const Position& x, double) { return 4 * sense * x[0] * (x[1] - 0.5); },
                                  [sense](const Position& x, double) { return 4 * sense * (1 - x[0]); }};
    Trial<Dim> trial = with_drop(
        sense > 0 ? "a drop of low viscosity stirred clockwise" : "a drop of low viscosity stirred anticlockwise",
        problem({.inner = {1, 0.003}, .outer = {0.1, 0.001}}, 1e-4, {.contact_angle = degrees(70), .friction = 0.01}),
        vortex);
    trial.longest_step = 0.1;  // beyond that, a coupled solve takes seconds and often fails
    return trial;
  }

 private:
  [[nodiscard, gnu::cold]] Problem problem(Fluids fluids, double mobility, Wall wall) const {
    fluids.surface_tension = 1;
    wall.energy = wall_energy_;
    // The interface is about c_W ε wide, so this makes the problem the same for any multiple of W.
    const double thickness = 0.1 / potential_.tension_factor();
    Problem result;
    result.fluids = fluids;
    result.interface.thickness = thickness;
    result.interface.mobility = mobility;
    result.interface.potential = potential_;
    result.interface.precise = precise_;
    result.boundaries = {{"ymin", wall}, {"ymax", NoSlip()}, {"xmin", FreeSlip()}, {"xmax", FreeSlip()}};
    return result;
  }

  [[nodiscard, gnu::cold]] Trial<Dim> with_drop(std::string name, const Problem& problem,
                                                const VectorExpression& velocity = {}) const {
    State<Dim> start =
        initial_state(problem, mesh_, {.drops = {{.center = {0.6, 0.1}, .radius = 0.45}}, .velocity = velocity});
    start.phase.values *= 0.99;  // off the wells, where W″ may have a pole
    return {std::move(name), problem, std::move(start)};
  }

  Mesh<Dim> mesh_;
  AnyPotential potential_;
  AnyWallEnergy wall_energy_;
  std::optional<PreciseModel> precise_;
};

}  // namespace meniscus::detail
