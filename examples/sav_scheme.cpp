// Checks the SAV scheme against its modified energy, and watches it run under step control on an adaptive mesh.
#include "sav.hpp"

using namespace meniscus;

namespace {

// A correction that turns any step into one without numerical dissipation.
struct Cheat : Sav<2> {
  using Sav<2>::Sav;
  [[nodiscard]] double energy_correction(const State<2>& state) const {
    return Sav<2>::energy_correction(state) - state.time;
  }
  Ledger advance(State<2>& state, double tau) {
    Ledger ledger = Sav<2>::advance(state, tau);
    ledger.before.interface -= state.time - tau;
    ledger.after.interface -= state.time;
    return ledger;
  }
};

// The area that a spreading drop covers after a while.
double spread(Stepping stepping) {
  const Problem problem{.fluids = {.inner = {1, 0.1}, .outer = {0.5, 0.05}, .surface_tension = 1},
                        .interface = {.thickness = 0.08, .mobility = 4e-3},
                        .boundaries = {{"xmin", FreeSlip{}},
                                       {"xmax", FreeSlip{}},
                                       {"ymin", Wall{.contact_angle = degrees(50), .slip_length = 0.1}},
                                       {"ymax", FreeSlip{}}}};
  stepping.adaptation = Adaptation{.finest = 0.09};
  stepping.solver.flow_preconditioner.lagging.phase_change = 0.2;
  stepping.solver.observer = [](const SolverEvent& event) {
    if (event.kind == EventKind::rejected) fmt::print("dropped a step at t = {:.3g}: {}\n", event.time, event.detail);
  };
  Simulation<2> simulation(problem, box_mesh(Box<2>{.max = {1.5, 1}, .cells = {6, 4}}), stepping);
  State<2> state = simulation.initial_state({.drops = {{.center = {0, 0}, .radius = 0.6}}});
  while (state.time < 0.2) simulation.advance_towards(state, 0.2);
  return contact_points(problem, state).at(0).position[0] - 0.6;
}

}  // namespace

int main() try {
  const Verdict verdict = check_energy_stability<Sav<2>>();
  fmt::print("{}\n", verdict.explanation());
  const bool caught = check_energy_stability<Cheat>().violation(Condition::consistency).has_value();

  const double ours = spread({.tolerance = 1e-4, .own_scheme = scheme_maker<Sav<2>>()}), theirs = spread({});
  fmt::print("The contact line has moved by {:.4f}; with bdf2 it moves by {:.4f}\n", ours, theirs);
  return verdict && caught && abs(ours / theirs - 1) < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
