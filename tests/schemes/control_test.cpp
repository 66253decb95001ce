// The control of the steps and of the mesh, and what a failure or a wrong argument does.
#include <algorithm>

#include "schemes/drops.hpp"

using namespace drops;

namespace {

bool identical(const Level<2>& a, const Level<2>& b) {
  return a.time == b.time && a.mesh() == b.mesh() && a.velocity.values == b.velocity.values &&
         a.pressure.values == b.pressure.values && a.phase.values == b.phase.values &&
         a.chemical_potential.values == b.chemical_potential.values;
}

bool identical(const State<2>& a, const State<2>& b) {
  const auto levels = [](const Level<2>& x, const Level<2>& y) { return identical(x, y); };
  const auto fields = [](const auto& x, const auto& y) { return x.second.values == y.second.values; };
  return levels(a, b) && a.step == b.step && a.notes == b.notes && std::ranges::equal(a.past, b.past, levels) &&
         std::ranges::equal(a.lagged, b.lagged, fields);
}

// Fails on long steps, and only after it has changed the state, which is worse than a Scheme may do.
struct Fragile {
  Bdf2<2> scheme;
  double longest;
  int failures = 0;
  double last_step = 0;

  Ledger advance(State<2>& state, double tau) {
    const Ledger ledger = scheme.advance(state, last_step = tau);
    if (tau <= longest) return ledger;
    ++failures;
    throw SolverError("too long for me");
  }
};

// The size of the largest cell that reaches into |φ| < 0.9.
template <int Dim>
double coarsest_at_interface(const Level<Dim>& level) {
  double size = 0;
  for (int cell = 0; cell < level.mesh().cell_count(); ++cell) {
    double least = 1, most = -1;
    for (const int vertex : level.mesh().cells()[cell]) {
      least = std::min(least, level.phase.at_vertex(vertex));
      most = std::max(most, level.phase.at_vertex(vertex));
    }
    if (least < 0.9 && most > -0.9) size = std::max(size, level.mesh().cell_size(cell));
  }
  return size;
}

// Watches a scheme under a MeshControl, to see the state that the transfer gave it.
template <template <int> class S, int Dim>
struct Watched {
  S<Dim> scheme;
  double energy_given = 0;
  int calls = 0;

  Ledger advance(State<Dim>& state, double tau) {
    ++calls;
    energy_given = energy(scheme.problem(), state).total();
    return scheme.advance(state, tau);
  }
};

template <int Dim>
struct AdaptiveRun {
  State<Dim> state;
  int remeshings = 0, retries = 0;
};

template <template <int> class S, int Dim>
AdaptiveRun<Dim> check_adaptive(const Flow<Dim>& flow, double finest, double tau, int steps) {
  MeshControl<Dim> control(flow.problem, flow.mesh, {.finest = finest});
  Watched<S, Dim> watched{S<Dim>(flow.problem)};
  AdaptiveRun<Dim> run{control.initial_state(flow.initial)};
  State<Dim>& state = run.state;
  const double total = total_phase(state);
  std::vector<Ledger> ledgers;
  while (state.step < steps) {
    CAPTURE(state.step);
    const Mesh<Dim> mesh = state.mesh();
    const double before = energy(flow.problem, state).total();
    const Ledger& ledger = ledgers.emplace_back(control.advance(watched, state, tau));
    CHECK_THAT(total_phase(state), WithinRel(total, 1e-10));
    CHECK_THAT(ledger.before.total(), WithinRel(before, 1e-12));
    CHECK_THAT(ledger.after.total(), WithinRel(energy(flow.problem, state).total(), 1e-12));
    CHECK_THAT(ledger.remesh_energy, WithinAbs(watched.energy_given - before, 1e-12 * before));
    CHECK(std::abs(ledger.remesh_energy) < 1e-2 * before);
    CHECK(coarsest_at_interface(state) < 1.001 * finest);
    if (state.mesh() != mesh && std::abs(ledger.remesh_energy) > 1e-10 * before) ++run.remeshings;
  }
  CHECK(lowest_remainder(ledgers) >= -1e-5);
  run.retries = watched.calls - steps;
  return run;
}

template <int Dim>
Flow<Dim> small_drop(const Box<Dim>& box, double thickness) {
  Flow<Dim> flow = sessile_drop(box, thickness);
  flow.problem.interface.mobility = 2e-4;
  flow.initial.drops[0].radius = 0.2;
  flow.problem.fluids.gravity[0] = 5;
  return flow;
}

}  // namespace

TEST_CASE("The error falls with the tolerance, and steps land on the times that are asked for") {
  const Flow<2> flow = sessile_drop<2>({.cells = {8, 8}}, 0.1);
  const State<2> start = flow.start();
  const auto run = [&](const Stepping& stepping) {
    Simulation<2> simulation(flow.problem, flow.mesh, stepping);
    State<2> state = start;
    for (const double until : {0.1, 1.0 / 3, 0.334, 1.0}) {
      while (state.time < until) simulation.advance_towards(state, until);
      REQUIRE(state.time == until);
    }
    return state;
  };
  const State<2> exact = run({.scheme = SchemeKind::midpoint, .step = 1e-3, .solver = {.tolerance = 1e-6}});
  for (const SchemeKind scheme : {SchemeKind::decoupled, SchemeKind::bdf2, SchemeKind::midpoint}) {
    // A thirtieth of the local error leaves 30^(−p/(p + 1)) of the global one: a fifth or a tenth.
    const double gain = scheme == SchemeKind::decoupled ? 3 : 5;
    double last = HUGE_VAL;
    for (const double tolerance : {3e-3, 1e-4, 3e-6}) {
      const State<2> state = run({.scheme = scheme, .tolerance = tolerance});
      const double error = std::ranges::max(errors(state, exact, start));
      CAPTURE(name_of(scheme), tolerance, state.step);
      CHECK(error < last / gain);
      CHECK(error < 2 * state.step * tolerance);  // each step adds about the tolerance
      last = error;
    }
  }
}

TEST_CASE("A step that fails is taken again, shorter, and leaves no trace") {
  const Flow<2> flow = sessile_drop<2>({.cells = {8, 8}}, 0.1);
  const StepControl<2> control(flow.problem, {.tolerance = 1e-2, .first_step = 0.1});
  Fragile fragile{Bdf2<2>(flow.problem), 0.01};
  Bdf2<2> plain(flow.problem);
  State<2> state = flow.start(), replay = state;
  while (state.time < 0.1) {
    const Ledger ledger = control.advance_towards(fragile, state, 0.1),
                 expected = plain.advance(replay, fragile.last_step);
    CHECK(ledger.physical_dissipation == expected.physical_dissipation);
    CHECK(ledger.numerical_dissipation() == expected.numerical_dissipation());
    CHECK_THAT(state.time, WithinRel(replay.time, 1e-14));
    replay.time = state.time;
    replay.notes[detail::StepControlRecord::name] = state.notes.at(detail::StepControlRecord::name);
    REQUIRE(identical(state, replay));
  }
  CHECK(fragile.failures > 2);

  fragile.longest = 0;
  CHECK_THROWS_WITH(control.advance_towards(fragile, state, 1), Contains("however short"));
  CHECK(identical(state, replay));
}

TEST_CASE("A step that throws leaves the state as it was, and the scheme fit to go on") {
  const SchemeKind scheme =
      GENERATE(SchemeKind::coupled, SchemeKind::decoupled, SchemeKind::linear, SchemeKind::bdf2, SchemeKind::midpoint);
  const bool adaptive = GENERATE(false, true);
  const int steps_before = GENERATE(0, 2);
  CAPTURE(name_of(scheme), adaptive, steps_before);
  Flow<2> flow = sessile_drop<2>({.cells = {6, 6}}, 0.06);
  // The wall's speed overflows the solve of the flow, and that only in the last parts of a graded first step.
  bool broken = false;
  const double until = 0.02 * (steps_before + 1);
  const auto speed = [&](const Position&, double time) { return broken && time > until - 0.011 ? 1e200 : 0.1; };
  flow.wall("ymin").velocity = {speed};
  Stepping stepping{.scheme = scheme, .step = 0.02};
  if (adaptive) stepping.adaptation = Adaptation{.finest = 1.0 / 12};
  Simulation<2> simulation(flow.problem, flow.mesh, stepping), spared(flow.problem, flow.mesh, stepping);
  State<2> state = simulation.initial_state(flow.initial);
  while (state.step < steps_before) simulation.advance_towards(state, until);

  State<2> copy = state;
  broken = true;
  CHECK_THROWS_AS(simulation.advance_towards(state, until), SolverError);
  REQUIRE(identical(state, copy));
  broken = false;
  simulation.advance_towards(state, until - 0.001);
  spared.advance_towards(copy, until - 0.001);
  CHECK(state.velocity.values == copy.velocity.values);
  CHECK(state.phase.values == copy.phase.values);
}

TEST_CASE("A changing mesh keeps the integral of the phase, the ledger and the inequality") {
  SECTION("2D") {
    const Flow<2> flow = small_drop<2>({.cells = {4, 4}}, 0.025);
    CHECK(check_adaptive<Coupled>(flow, 1.0 / 32, 0.02, 25).remeshings > 0);
    CHECK(check_adaptive<Midpoint>(flow, 1.0 / 32, 0.04, 10).remeshings > 0);
  }
  SECTION("across a periodic seam") {
    Flow<2> flow = small_drop<2>({.cells = {4, 4}, .periodic = {true, false}}, 0.025);
    flow.initial.drops[0].center[0] = 0.9;
    const auto run = check_adaptive<Midpoint>(flow, 1.0 / 32, 0.04, 15);
    CHECK(run.remeshings > 1);
    CHECK(measure(run.state).drop_centroid[0] < 0.5);
  }
  SECTION("3D") {
    Flow<3> flow = small_drop<3>({.cells = {2, 2, 2}}, 0.04);
    flow.initial.drops = {{{0, 0, 0}, 0.25}};
    flow.problem.fluids.gravity = {15, 0, 0};
    CHECK(check_adaptive<Midpoint>(flow, 1.0 / 16, 0.08, 5).remeshings > 0);
  }
}

TEST_CASE("The interface stays in the fine cells when a step from rest takes it far beyond them") {
  // Both fluids fall along a periodic channel by ½gτ² = 8ε. In so long a step the interface lags behind them.
  Flow<2> flow = small_drop<2>({.cells = {4, 4}, .periodic = {true, false}}, 0.025);
  flow.problem.fluids.gravity = {0.4, 0};
  flow.problem.boundaries = {{"ymin", FreeSlip{}}, {"ymax", FreeSlip{}}};
  const auto run = check_adaptive<Midpoint>(flow, 1.0 / 32, 1, 1);
  CHECK(run.retries > 0);
  CHECK(measure(run.state).drop_centroid[0] > flow.initial.drops[0].center[0] + 3 * flow.problem.interface.thickness);
}

TEST_CASE("The schemes and the controls refuse wrong arguments") {
  const Flow<2> flow = sessile_drop<2>({.cells = {4, 4}}, 0.2);
  const Problem& problem = flow.problem;
  const auto refuses = [&](const std::string& cause, const std::function<void(Flow<2>&)>& spoil) {
    Flow<2> wrong = flow;
    spoil(wrong);
    CHECK_THROWS_WITH(Coupled<2>(wrong.problem), Contains(cause));
    CHECK_THROWS_WITH(Decoupled<2>(wrong.problem), Contains(cause));
    CHECK_THROWS_WITH(Linear<2>(wrong.problem), Contains(cause));
    CHECK_THROWS_WITH(Bdf2<2>(wrong.problem), Contains(cause));
    CHECK_THROWS_WITH(Midpoint<2>(wrong.problem), Contains(cause));
    CHECK_THROWS_WITH(StepControl<2>(wrong.problem), Contains(cause));
    CHECK_THROWS_WITH(MeshControl<2>(wrong.problem, flow.mesh, {0.1}), Contains(cause));
    CHECK_THROWS_AS(Simulation<2>(wrong.problem, flow.mesh, {}), InputError);
  };
  refuses("density of the inner", [](Flow<2>& f) { f.problem.fluids.inner.density = 0; });
  refuses("viscosity of the outer", [](Flow<2>& f) { f.problem.fluids.outer.viscosity = -1; });
  refuses("surface tension", [](Flow<2>& f) { f.problem.fluids.surface_tension = HUGE_VAL; });
  refuses("gravity", [](Flow<2>& f) { f.problem.fluids.gravity[1] = std::nan(""); });
  refuses("thickness", [](Flow<2>& f) { f.problem.interface.thickness = 0; });
  refuses("mobility", [](Flow<2>& f) { f.problem.interface.mobility = [](auto phi) { return 0.5 + phi; }; });
  refuses("60 radians", [](Flow<2>& f) { f.wall("ymin").contact_angle = 60; });
  refuses("relaxation of `ymin`", [](Flow<2>& f) { f.wall("ymin").relaxation = -1; });
  refuses("both a friction and a slip length", [](Flow<2>& f) { f.wall("ymin").slip_length = 1; });

  Problem quartic = problem, unbounded = problem;
  quartic.interface.potential = Quartic{};
  unbounded.boundaries.erase("xmax");
  CHECK_THROWS_WITH(Linear<2>(quartic), Contains("needs a bound on W″"));
  CHECK_THROWS_WITH(Simulation<2>(unbounded, flow.mesh, {}), Contains("`xmax` has no entry"));
  for (const double wrong : {0.0, -1.0, HUGE_VAL, std::nan("")}) {
    CAPTURE(wrong);
    State<2> state = flow.start();
    Midpoint<2> scheme(problem);
    CHECK_THROWS_WITH(Midpoint<2>(problem, {.tolerance = wrong}), Contains("tolerance of the solvers"));
    CHECK_THROWS_WITH(StepControl<2>(problem, {.tolerance = wrong}), Contains("tolerance of a step"));
    CHECK_THROWS_WITH(StepControl<2>(problem, {.first_step = wrong}), Contains("first step"));
    CHECK_THROWS_WITH(MeshControl<2>(problem, flow.mesh, {wrong}), Contains("finest"));
    CHECK_THROWS_WITH(Simulation<2>(problem, flow.mesh, {.step = wrong}), Contains("length of a step"));
    const auto names_the_step = fmt::format("the length of a step must be positive and finite, but is {}", wrong);
    CHECK_THROWS_WITH(scheme.advance(state, wrong), names_the_step);
    CHECK_THROWS_WITH(Bdf2<2>(problem).advance(state, wrong), names_the_step);
    CHECK_THROWS_WITH(StepControl<2>(problem).advance_towards(scheme, state, wrong), Contains("cannot step"));
  }
  CHECK_THROWS_WITH(StepControl<2>(problem, {.order = 3}), Contains("order must be 1 or 2"));
}

TEST_CASE("A program's own notes are left alone, whatever their names") {
  const SchemeKind scheme = GENERATE(SchemeKind::decoupled, SchemeKind::bdf2);
  const Flow<2> flow = sessile_drop<2>({.cells = {4, 4}}, 0.1);
  const detail::Notes own{{"power", {1, 2, 3, 1}},  {"strictness", {1e6, 1}},  {"step control", {1e-9, 1}},
                          {"mesh.band", {1, 2, 3}}, {"mesh.refinement", {-5}}, {"flow preconditioner", {1, 2, 3}}};
  const auto run = [&](const detail::Notes& notes) {
    Simulation<2> simulation(flow.problem, flow.mesh, {.scheme = scheme, .adaptation = Adaptation{.finest = 0.13}});
    State<2> state = simulation.initial_state(flow.initial);
    state.notes.insert(notes.begin(), notes.end());
    while (state.step < 3) simulation.advance_towards(state, 1);
    return state;
  };
  const State<2> plain = run({}), annotated = run(own);
  for (const auto& [name, numbers] : own) CHECK(annotated.notes.at(name) == numbers);
  for (const auto& note : plain.notes) CHECK(note.first.starts_with("meniscus."));
  CHECK((annotated.phase.values == plain.phase.values));
}

TEST_CASE("The observer hears of all that the effort counts") {
  Flow<2> flow = sessile_drop<2>({.cells = {4, 4}}, 0.05);
  flow.problem.fluids.gravity[0] = 8;
  std::map<EventKind, long> heard;
  long iterations = 0;
  Stepping stepping{.scheme = SchemeKind::midpoint, .step = 0.3, .tolerance = 1e-2, .adaptation = Adaptation{0.05}};
  stepping.solver.observer = [&](const SolverEvent& event) {
    ++heard[event.kind];
    iterations += event.linear_iterations;
  };
  Simulation<2> simulation(flow.problem, flow.mesh, stepping);
  State<2> state = simulation.initial_state(flow.initial);
  long meshes = 0;
  while (state.time < 0.6) {
    const Mesh<2> before = state.mesh();
    simulation.advance_towards(state, 0.6);
    meshes += state.mesh() != before ? 1 : 0;
  }
  const SolverEffort effort = simulation.effort();
  CHECK(effort.rejected_steps > 0);
  CHECK(effort.repeated_solves > 0);
  CHECK(effort.remeshes > 0);
  CHECK(heard[EventKind::rejected] == effort.rejected_steps);
  CHECK(heard[EventKind::repeated] == effort.repeated_solves);
  CHECK((effort.remeshes == meshes && heard[EventKind::remeshed] >= meshes));
  CHECK(iterations == effort.flow_iterations);
}

TEST_CASE("The parameters of the solvers change their effort, but not the result") {
  const Flow<2> flow = sessile_drop<2>({.cells = {16, 16}}, 0.06);
  const auto run = [&](SolverOptions options) {
    options.tolerance = 1e-6;
    Decoupled<2> scheme(flow.problem, options);
    State<2> state = flow.start();
    while (state.step < 3) scheme.advance(state, 0.05);
    return std::pair(state, scheme.effort().flow_iterations);
  };
  const auto [usual, effort] = run({});
  const auto [smoothed, less] = run({.flow_preconditioner = {.velocity = {.sweeps = 10, .range = 50}}});
  CHECK(less < effort);
  CHECK(errors(smoothed, usual, flow.start())[0] < 1e-5);
  CHECK_THROWS_WITH(run({.flow = {.iterations = 1, .linear_iterations = 2}}), Contains("the flow could not be solved"));
  CHECK_THROWS_WITH(run({.phase = {.iterations = 1}}), Contains("the phase field could not be solved"));
  CHECK_THROWS_WITH(run({.flow_preconditioner = {.pressure = {.sweeps = 0}}}),
                    Contains("flow_preconditioner.pressure.sweeps must lie between 1 and 100"));
  CHECK_THROWS_WITH(StepControl<2>(flow.problem, {.limits = {.growth = 1}}), Contains("limits.growth"));
}
