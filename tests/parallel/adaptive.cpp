// A scheme of one's own on a distributed, adaptive mesh, as a whole program. It pins the names that version 1.1 added
// for many processes, so later releases must keep it compiling and passing unchanged.
#include <meniscus/forces/boundaries.hpp>
#include <meniscus/parallel/simulation.hpp>

#include "../../examples/sav.hpp"
#include "instances.hpp"

using namespace meniscus;

namespace {

void expect(bool condition, const char* what) {
  if (!condition) throw std::logic_error(fmt::format("expected {}", what));
}

bool near(double a, double b) { return std::abs(a - b) <= 1e-6 * std::abs(b); }

void compare(const Processes& processes) {
  const Wall floor{.contact_angle = degrees(60), .friction = 2.0};
  const Problem problem{
      .fluids = {.inner = {2, 0.5}, .outer = {1, 0.25}, .surface_tension = 1, .gravity = {8, -1}},
      .interface = {.thickness = 0.03, .mobility = 1e-3},
      .boundaries = {{"ymin", floor}, {"ymax", NoSlip{}}, {"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}}};
  const Mesh<2> coarse = box_mesh(Box<2>{.max = {2, 1}, .cells = {4, 2}});
  const Initial initial{.drops = {{.center = {0.61, 0.01}, .radius = 0.41}}};
  const Stepping stepping{.step = 0.05,
                          .adaptation = Adaptation{.finest = 0.03},
                          .solver = {.tolerance = 1e-8},
                          .own_scheme = scheme_maker<Sav<2>>()};

  Simulation<2> alone(problem, coarse, stepping);
  State<2> expected = alone.initial_state(initial);
  while (expected.time < 1) alone.advance_towards(expected, 1);
  expect(alone.effort().remeshes > 1, "a mesh that changes");

  const Mesh<2> part = distribute(processes, coarse);
  Simulation<2> simulation(problem, part, stepping);
  State<2> state = simulation.initial_state(initial);
  while (state.time < 0.5) simulation.advance_towards(state, 0.5);
  const double volume = measure(problem, state).drop_volume;  // of the whole drop, on every process
  write_checkpoint("parallel_adaptive.checkpoint", state, {.numbers = {{"volume", {volume}}}});

  expect(state.mesh().cell_count() * processes.count() <= 1.2 * state.mesh().total_cell_count(), "even parts");
  expect(near(measure(read_checkpoint("parallel_adaptive.checkpoint", part).state).drop_volume, volume), "a way back");
  DistributedSimulation<2> resumed(processes, problem, coarse, stepping);
  expect(resumed.resume_from("parallel_adaptive.checkpoint").numbers.at("volume")[0] == volume, "the attachments");
  resumed.resume(resumed.gather());
  while (resumed.time() < 1) resumed.advance_towards(1);
  expect(resumed.state().mesh().total_cell_count() == expected.mesh().cell_count(), "the same mesh");
  expect(near(measure(resumed.state()).drop_centroid[0], measure(expected).drop_centroid[0]), "the same place");
  if (const auto whole = resumed.gather()) {
    expect(whole->phase.values.isApprox(expected.phase.values, 1e-6), "the same phase field");
    std::filesystem::remove("parallel_adaptive.checkpoint");
  }
}

/// With the solvers' errors out of the way, nothing may depend on the number of processes.
void compare_forces(const Processes& processes) {
  const Wall floor{
      .slip_length = 0.05, .energy = FlatWall{}, .advancing_angle = degrees(100), .receding_angle = degrees(80)};
  const Problem problem{
      .fluids = {.inner = {2, 0.1}, .outer = {0.1, 0.01}, .surface_tension = 1, .gravity = {8, -1}},
      .interface = {.thickness = 0.04, .mobility = 1e-3, .potential = BroadWell{}, .precise = PreciseModel{}},
      .boundaries = {{"ymin", floor}, {"ymax", NoSlip{}}, {"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}}};
  const Mesh<2> coarse = box_mesh(Box<2>{.max = {2, 1}, .cells = {4, 2}});
  const auto force_on_floor = [&](const Mesh<2>& mesh) {
    Simulation<2> simulation(problem, mesh,
                             {.step = 0.02, .adaptation = Adaptation{.finest = 0.06}, .solver = {.tolerance = 1e-8}});
    State<2> state = simulation.initial_state({.drops = {{.center = {0.61, 0.01}, .radius = 0.41}}});
    while (state.time < 0.4) simulation.advance_towards(state, 0.4);
    expect(simulation.effort().remeshes > 0, "a mesh that changes");
    const auto sides = measure_boundaries(problem, state);
    return std::ranges::find(sides, "ymin", &BoundaryMeasures<2>::name)->force;
  };
  const Point<2> expected = force_on_floor(coarse), found = force_on_floor(distribute(processes, coarse));
  // On one process, too, the force changes by 1e-6 of itself between tolerances of 1e-8 and 1e-10.
  expect(norm(found - expected) <= 1e-5 * norm(expected), "the same force on a wall with hysteresis");
}

}  // namespace

int main(int argc, char** argv) try {
  const Processes processes(argc, argv);
  compare(processes);
  compare_forces(processes);
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
