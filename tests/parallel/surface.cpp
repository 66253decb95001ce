// The public names of version 1.0 for many processes, as a whole program. It runs alone or under mpirun.
// Later releases must keep this file compiling and passing unchanged. Pin new names in a new file.
#include <meniscus/mesh/box.hpp>
#include <meniscus/parallel/simulation.hpp>

#include "instances.hpp"

using namespace meniscus;

namespace {

void expect(bool condition, const char* what) {
  if (!condition) throw std::logic_error(fmt::format("expected {}", what));
}

bool near(double a, double b) { return std::abs(a - b) <= 1e-5 * std::abs(b); }

void compare(const Processes& processes) {
  const Wall floor{.contact_angle = degrees(60), .friction = 2.0};
  const Problem problem{
      .fluids = {.inner = {2, 0.5}, .outer = {1, 0.25}, .surface_tension = 1, .gravity = {0, -1}},
      .interface = {.thickness = 0.1, .mobility = 0.01},
      .boundaries = {{"ymin", floor}, {"ymax", NoSlip{}}, {"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}}};
  const Mesh<2> mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {10, 10}});
  const Initial initial{.drops = {{.center = {0, 0}, .radius = 0.55}}};
  const Stepping stepping{.scheme = SchemeKind::decoupled, .step = 0.01, .solver = {.tolerance = 1e-7}};

  Simulation<2> alone(problem, mesh, stepping);
  State<2> expected = alone.initial_state(initial);
  const Ledger first = alone.advance_towards(expected, 1), second = alone.advance_towards(expected, 1);

  DistributedSimulation<2> shared(processes, problem, mesh, stepping);
  shared.start(initial);
  expect(near(shared.energy().total(), first.before.total()), "the same energy at the start");
  expect(near(shared.advance_towards(1).physical_dissipation, first.physical_dissipation), "the same first step");
  expect(shared.time() == 0.01 && shared.guarantee().holds && shared.effort().flow_iterations > 0, "a step's record");
  const std::optional<State<2>> halfway = shared.gather();
  expect(halfway.has_value() == (processes.rank() == 0), "the whole state on process 0 alone");

  DistributedSimulation<2> resumed(processes, problem, mesh, stepping);
  resumed.resume(halfway);
  expect(near(resumed.advance_towards(1).physical_dissipation, second.physical_dissipation), "the same second step");
  if (const auto whole = resumed.gather(halfway)) {
    expect(whole->step == 2 && whole->past.size() == expected.past.size(), "the same past");
    expect(whole->phase.values.isApprox(expected.phase.values, 1e-5), "the same phase field");
  }

  resumed.write_pvtu("parallel_surface.pvtu");
  expect(std::filesystem::remove(fmt::format("parallel_surface_{}.vtu", processes.rank())),
         "a piece from each process");
  expect(processes.rank() != 0 || std::filesystem::remove("parallel_surface.pvtu"), "the file that joins them");
}

}  // namespace

int main(int argc, char** argv) try {
  const Processes processes(argc, argv);
  compare(processes);
  if (processes.rank() == 0) fmt::print("Processes: {}. They agree with a Simulation.\n", processes.count());
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
