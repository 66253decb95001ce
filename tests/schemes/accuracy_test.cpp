// That the schemes solve the right equations: Laplace's law, and their orders of convergence to one limit.
#include <numbers>

#include "schemes/drops.hpp"

using namespace drops;

namespace {

constexpr std::array all_schemes{SchemeKind::coupled, SchemeKind::decoupled, SchemeKind::linear, SchemeKind::bdf2,
                                 SchemeKind::midpoint};

// The end of a run, with the sum of its ledgers.
struct Solution : State<2> {
  Ledger ledger{};
};

// Steps from the state at t = 0 to `end`. Uneven ones go 2 : 4 : 3. A period of two would resonate with the modes
// that midpoint flips in every step, and leave its velocity first order.
Solution solved(const Flow<2>& flow, const State<2>& start, SchemeKind scheme, double end, int steps,
                bool uneven = false) {
  Simulation<2> simulation(flow.problem, flow.mesh, {.scheme = scheme, .step = 2 * end, .solver = {.tolerance = 1e-6}});
  Solution solution{start};
  for (int step = 1; step <= steps; ++step) {
    const double until = end * (step - (uneven && step % 3 == 1 ? 1.0 / 3 : 0)) / steps;
    solution.ledger += simulation.advance_towards(solution, until);
  }
  return solution;
}

// The errors of v, φ, p and μ, and the sum of those of the ledger's entries.
std::array<double, 5> all_errors(const Solution& solution, const Solution& exact, const State<2>& start) {
  const auto [velocity, phase] = errors(solution, exact, start);
  const auto gap = [&](auto entry) { return std::abs(solution.ledger.*entry - exact.ledger.*entry); };
  return {velocity, phase, (solution.pressure.values - exact.pressure.values).norm(),
          (solution.chemical_potential.values - exact.chemical_potential.values).norm(),
          gap(&Ledger::physical_dissipation) + gap(&Ledger::gravity_work) + gap(&Ledger::boundary_work)};
}

// The fastest modes of a rough start would hide the order, so a scheme that damps them runs first.
State<2> settled(const Flow<2>& flow) {
  State<2> state(flow.mesh);
  static_cast<Level<2>&>(state) = solved(flow, flow.start(), SchemeKind::coupled, 0.1, 20);
  state.time = 0;
  return state;
}

// All schemes are held against one solution, so a scheme with another limit shows no order at all.
void check_orders(const Flow<2>& flow, const State<2>& start, double end, bool uneven, bool sudden = false) {
  const Solution exact = solved(flow, start, SchemeKind::midpoint, end, 768);
  for (const SchemeKind scheme : all_schemes) {
    const int order = scheme == SchemeKind::bdf2 || scheme == SchemeKind::midpoint ? 2 : 1;
    const int steps = order == 2 ? 60 : 240;
    const auto coarse = all_errors(solved(flow, start, scheme, end, steps, uneven), exact, start);
    const auto fine = all_errors(solved(flow, start, scheme, end, 2 * steps, uneven), exact, start);
    for (const int field : {0, 1, 2, 3, 4}) {
      CAPTURE(name_of(scheme), field, fine[field]);
      const double measured = std::log2(coarse[field] / fine[field]);
      if (field < 2) CHECK_THAT(measured, WithinAbs(order, 0.1 * order));
      // After an inflow is switched on, the dissipation is singular at t = 0, which costs its integral some order.
      if (field >= 2) CHECK(measured > (field == 4 && sudden ? 0.75 : 0.85) * order);
    }
  }
}

// A drop on the floor of a channel, whose inflow has the flux Q(t).
template <class Flux>
Flow<2> channel(Flux flux) {
  Flow<2> flow = sessile_drop<2>({.cells = {8, 8}}, 0.1);
  const auto profile = [flux](const Position& x, double time) { return 6 * flux(time) * x[1] * (1 - x[1]); };
  flow.problem.fluids.gravity = {};
  flow.problem.boundaries["xmin"] = Inflow{.velocity = {profile}};
  flow.problem.boundaries["xmax"] = Open{};
  return flow;
}

// The start of a flow in that channel, with a drop that has settled.
State<2> in_channel(const Flow<2>& flow) {
  State<2> state = flow.start();
  state.phase.values = settled(channel([](double) { return 0.0; })).phase.values;
  return state;
}

}  // namespace

TEST_CASE("The pressure in a drop at rest exceeds that outside by Laplace's jump") {
  const bool axisymmetric = GENERATE(false, true), obstacle = GENERATE(false, true);
  const double tension = 3;
  Problem problem{.fluids = {.inner = {2, 1}, .outer = {1, 0.5}, .surface_tension = tension},
                  .interface = {.thickness = 0.05, .mobility = 0.05}};
  if (obstacle) problem.interface.potential = RelaxedObstacle{10};
  const Mesh<2> mesh = box_mesh<2>({.max = {0.9, 0.9}, .cells = {40, 40}, .axisymmetric = axisymmetric});
  for (const auto& entry : mesh.boundaries()) problem.boundaries[entry.first] = FreeSlip{};
  const Flow<2> flow{problem, mesh, {.drops = {{{0, 0}, 0.6}}}};
  const State<2> rest = solved(flow, flow.start(), SchemeKind::coupled, 12, 40);
  // The mesh holds a quarter of the disc, or half of the ball.
  const double volume = measure(rest).drop_volume / std::numbers::pi;
  const double curvature = axisymmetric ? 2 / std::cbrt(1.5 * volume) : 1 / std::sqrt(4 * volume);

  for (const SchemeKind scheme : all_schemes) {
    CAPTURE(axisymmetric, obstacle, name_of(scheme));
    State<2> state(mesh);
    state.phase = rest.phase;
    state = solved(flow, state, scheme, 0.01, 2);
    CHECK_THAT(state.pressure.at({0.1, 0.1}) - state.pressure.at({0.85, 0.85}), WithinRel(tension * curvature, 0.015));
    CHECK(measure(state).max_speed < 1e-2 * tension / problem.fluids.inner.viscosity);
  }
}

TEST_CASE("The schemes converge at their orders to one limit") {
  Flow<2> flow = sessile_drop<2>({.cells = {8, 8}}, 0.1);
  const double end = 0.25;
  SECTION("with constant coefficients") { check_orders(flow, settled(flow), end, false); }
  SECTION("with uneven steps") { check_orders(flow, settled(flow), end, true); }
  SECTION("where the mobility and the friction depend on the phase") {
    flow.problem.interface.mobility = [](auto phi) { return 5e-3 * exp(phi); };
    flow.wall("ymin").friction = [](auto phi) { return exp(-2.0 * phi); };
    check_orders(flow, settled(flow), end, false);
  }
  SECTION("with an inflow that rises from rest") {
    flow = channel([](double time) { return std::pow(std::sin(5 * time), 2); });
    check_orders(flow, in_channel(flow), end, false);
  }
  SECTION("with an inflow that is switched on at the start") {
    flow = channel([](double) { return 0.5; });
    check_orders(flow, in_channel(flow), end, false, true);
  }
}

TEST_CASE("The step of bdf2 after one in parts books as true a ledger as the steps after it") {
  const Flow<2> flow = sessile_drop<2>({.cells = {8, 8}}, 0.1);
  const State<2> start = settled(flow);
  const auto second_step = [&](SchemeKind scheme, int parts) {
    return solved(flow, start, scheme, 0.02, 2 * parts).ledger.physical_dissipation -
           solved(flow, start, scheme, 0.01, parts).ledger.physical_dissipation;
  };
  CHECK_THAT(second_step(SchemeKind::bdf2, 1), WithinRel(second_step(SchemeKind::midpoint, 16), 2e-3));
}

TEST_CASE("A sliver of a step does not spoil the steps after it") {
  const SchemeKind scheme = GENERATE(SchemeKind::bdf2, SchemeKind::midpoint);
  const Flow<2> flow = sessile_drop<2>({.cells = {8, 8}}, 0.1);
  Simulation<2> simulation(flow.problem, flow.mesh, {.scheme = scheme, .step = 0.02});
  const auto through = [&](double stop) {
    State<2> state = flow.start();
    for (const double until : {stop, 0.14}) {
      while (state.time < until) simulation.advance_towards(state, until);
    }
    return state;
  };
  for (const double error : errors(through(0.1 + 1e-7), through(0.1), flow.start())) CHECK(error < 0.01);
}

TEST_CASE("What flows into a fluid at rest flows out in every step") {
  const SchemeKind scheme = GENERATE(from_range(all_schemes));
  const bool sudden = GENERATE(false, true);
  const auto flux = [sudden](double time) { return sudden ? 0.5 : 0.5 * std::sin(5 * time); };
  const Flow<2> flow = channel(flux);
  Simulation<2> simulation(flow.problem, flow.mesh, {.scheme = scheme, .step = 0.02});
  for (State<2> state = simulation.initial_state(flow.initial); state.step < 12;) {
    simulation.advance_towards(state, 1);
    CAPTURE(name_of(scheme), sudden, state.step);
    const auto outflow = over_boundary(
        "xmax", [](auto, auto v) { return v[0]; }, state.velocity);
    CHECK_THAT(integrate(flow.mesh, outflow), WithinRel(flux(state.time), 1e-3));
  }
}
