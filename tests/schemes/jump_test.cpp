// Adaptive steps across valves, steps and pulses. Between slippery walls water moves as a plug, for which all is known.
#include <meniscus/model/advice.hpp>
#include <numbers>

#include "physics/trial.hpp"

using namespace physics;

namespace {

constexpr double length = 2e-3, height = 1e-3, density = 998;

struct Pipe {
  Mesh<2> mesh;
  Problem problem{.fluids = {.inner = {density, 1e-3}, .outer = {density, 1e-3}, .surface_tension = 0.03}};
  State<2> state{mesh};
  Ledger total{};

  explicit Pipe(const Boundary& inlet, int cells = 4)
      : mesh(box_mesh<2>({.max = {length, height}, .cells = {cells, 2}})) {
    problem.interface = {.thickness = 1e-4, .mobility = default_mobility(problem.fluids, 1e-4)};
    problem.boundaries = {{"xmin", inlet}, {"xmax", Open{}}, {"ymin", FreeSlip{}}, {"ymax", FreeSlip{}}};
  }

  // Stops at each of the times, as a run does at its frames.
  void run(SchemeKind scheme, const std::vector<double>& stops) {
    Simulation<2> simulation(problem, mesh, {.scheme = scheme});
    state = simulation.initial_state({});
    total.before = total.after = energy(problem, state);
    for (const double stop : stops) {
      while (state.time < stop) {
        const Ledger ledger = simulation.advance_towards(state, stop);
        REQUIRE_THAT(ledger.before.total(), WithinAbs(total.after.total(), 1e-20));
        REQUIRE(state.step < 3000);
        total += ledger;
      }
      CHECK(state.time == stop);
    }
  }

  [[nodiscard]] double speed() const { return state.velocity.at({length / 2, height / 2})[0]; }
};

}  // namespace

TEST_CASE("A pump stops, doubles or reverses, at any time") {
  const SchemeKind scheme = each_scheme();
  const double factor = GENERATE(0.0, 2.0, -1.0), when = GENERATE(0.0, 0.0073, 0.01);
  const bool inclusive = GENERATE(false, true);
  CAPTURE(scheme, factor, when, inclusive);
  const auto pump = [=](const Position&, double t) {
    return (inclusive ? t <= when : t < when) ? 0.01 : 0.01 * factor;
  };
  Pipe pipe(Inflow{.velocity = {pump}});
  pipe.run(scheme, {0.01, 0.02});
  CHECK_THAT(pipe.speed(), WithinAbs(0.01 * factor, 1e-6));
  CHECK(pipe.state.step < 120);
  // Nothing dissipates, so the pump has done all the work.
  const double kinetic = density / 2 * 1e-4 * length * height;
  CHECK_THAT(pipe.total.boundary_work, WithinAbs(pipe.total.after.total() - pipe.total.before.total(), 1e-3 * kinetic));
}

TEST_CASE("A pulse of pressure far shorter than the steps gives its impulse") {
  const SchemeKind scheme = each_scheme();
  const double start = 0.6123, duration = 1e-3, atmosphere = GENERATE(0.0, 101325.0);
  const bool square = GENERATE(true, false);
  CAPTURE(scheme, atmosphere, square);
  const auto pulse = [=](const Position&, double t) {
    const double s = (t - start) / duration;
    return atmosphere + 2 * (square ? (s > 0 && s < 1 ? 1 : 0) : std::exp(-std::numbers::pi * s * s));
  };
  Pipe pipe(Open{.pressure = pulse});
  pipe.problem.boundaries["xmax"] = Open{.pressure = atmosphere};
  pipe.run(scheme, {1});
  const bool first_order = scheme != SchemeKind::bdf2 && scheme != SchemeKind::midpoint;
  CHECK_THAT(pipe.speed(), WithinRel(2 * duration / (density * length), square ? 2e-3 : first_order ? 0.05 : 0.02));
}

TEST_CASE("A valve lets in the other fluid for as long as it is open") {
  const SchemeKind scheme = GENERATE(SchemeKind::bdf2, SchemeKind::midpoint);
  const auto valve = [](const Position&, double t) { return t > 0.313 && t < 0.393 ? 1.0 : -1.0; };
  Pipe pipe(Inflow{.velocity = {0.01}, .phase = valve}, 20);
  pipe.problem.interface.mobility = 2e-9;  // so that nothing dissolves and leaves
  pipe.run(scheme, {0.41});
  CHECK_THAT((measure(pipe.state).phase_integral + length * height) / 2, WithinRel(0.01 * 0.08 * height, 5e-3));
}

TEST_CASE("A lid that starts to slide at once reaches Couette's flow") {
  const SchemeKind scheme = each_scheme();
  const Mesh<2> mesh = box_mesh<2>({.max = {1, 1}, .cells = {3, 6}, .periodic = {true, false}});
  const auto lid = [](const Position&, double t) { return t < 0.5 ? 0.0 : 1.0; };
  Simulation<2> simulation(one_fluid(1, {{"ymin", NoSlip{}}, {"ymax", NoSlip{.velocity = {lid}}}}), mesh,
                           {.scheme = scheme});
  State<2> state = simulation.initial_state({});
  while (state.time < 0.7) simulation.advance_towards(state, 0.7);
  // The slowest mode of the start is all that is left of it.
  CHECK_THAT(state.velocity.at({0.5, 0.5})[0], WithinAbs(0.5 - 2 / pi * std::exp(-pi * pi * 0.2), 0.01));
}
