// The precise model: its theorem, its content, its order in time, and its way through a change of mesh.
#include <meniscus/adapt/numerics.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <random>

#include "drops.hpp"

using namespace drops;

namespace {

template <int Dim>
Flow<Dim> precise_drop(const Box<Dim>& box, double thickness) {
  Flow<Dim> flow = sessile_drop(box, thickness);
  flow.problem.interface.potential = BroadWell{};
  flow.problem.interface.precise = PreciseModel{};
  return flow;
}

template <int Dim>
void check_theorem(const Flow<Dim>& flow, const std::vector<double>& steps) {
  State<Dim> state = flow.start();
  std::mt19937 generator(5);
  for (double& value : state.phase_bubbles.value().values) {
    if (value != 0) value += 0.05 * (std::ldexp(generator(), -32) - 0.5);
  }
  const double first = content(flow.problem, state);
  Midpoint<Dim> scheme(flow.problem);
  REQUIRE(scheme.guarantee().holds);
  std::vector<Ledger> ledgers;
  for (const double tau : steps) {
    const double before = energy(flow.problem, state).total();
    ledgers.push_back(scheme.advance(state, tau));
    CHECK_THAT(ledgers.back().before.total(), WithinRel(before, 1e-12));
    CHECK_THAT(content(flow.problem, state), WithinRel(first, 1e-11));
  }
  CHECK(lowest_remainder(ledgers) > -1e-5);
  // The balance is exact but for the projection of v, so a term that the ledger missed would show.
  CHECK(std::abs(ledgers[1].numerical_dissipation()) < 0.02 * ledgers[1].physical_dissipation);
}

}  // namespace

TEST_CASE("Midpoint keeps the inequality and the content of the precise model, in steps of any length") {
  const std::vector<double> steps{0.01, 0.01, 0.1, 0.5, 2};
  SECTION("in the plane") { check_theorem(precise_drop<2>({.cells = {12, 12}}, 0.08), steps); }
  SECTION("around an axis") { check_theorem(precise_drop<2>({.cells = {12, 12}, .axisymmetric = true}, 0.08), steps); }
  SECTION("across a seam, with φ in P1 and a law for the density") {
    Flow<2> flow = precise_drop<2>({.cells = {12, 12}, .periodic = {true, false}}, 0.1);
    flow.problem.interface.precise.value().phase_degree = 1;
    flow.problem.laws.density = [](auto c) { return 2 * exp(std::log(2.0) * c); };
    check_theorem(flow, steps);
  }
  SECTION("in 3D") { check_theorem(precise_drop<3>({.cells = {5, 5, 5}}, 0.15), {0.01, 0.01, 0.3}); }
}

TEST_CASE("Both schemes are of second order in the precise model, and agree") {
  const Flow<2> flow = precise_drop<2>({.cells = {12, 12}}, 0.08);
  const auto run = [&](SchemeKind scheme, State<2> state, double until, int count) {
    const double step = (until - state.time) / count;
    Simulation<2> simulation(flow.problem, flow.mesh, {.scheme = scheme, .step = step, .solver = {.tolerance = 1e-6}});
    while (state.time < until) simulation.advance_towards(state, until);
    return state;
  };
  State<2> start = run(SchemeKind::bdf2, flow.start(), 0.2, 20);
  start.past.clear();
  const State<2> exact = run(SchemeKind::midpoint, start, 0.4, 80);
  const SchemeKind scheme = GENERATE(SchemeKind::bdf2, SchemeKind::midpoint);
  const auto coarse = errors<2>(run(scheme, start, 0.4, 10), exact, start);
  const auto fine = errors<2>(run(scheme, start, 0.4, 20), exact, start);
  CAPTURE(name_of(scheme), coarse, fine);
  CHECK((fine[0] < 0.02 && fine[1] < 0.01));
  CHECK((coarse[0] > 3 * fine[0] && coarse[1] > 3 * fine[1]));
}

TEST_CASE("A drop of water in air has Laplace's pressure, and keeps its volume") {
  const double radius = 1e-3, tension = 0.0728;
  Problem problem{.fluids = {.inner = {998, 1e-3}, .outer = {1.2, 1.8e-5}, .surface_tension = tension},
                  .boundaries = {{"xmax", FreeSlip{}}, {"ymin", FreeSlip{}}, {"ymax", FreeSlip{}}}};
  const Box<2> box{.max = {3 * radius, 3 * radius}, .cells = {1, 1}, .axisymmetric = true};
  const Initial initial{.drops = {{{0, 0}, radius}}};
  const Numerics numerics = choose_numerics(problem, box_mesh(box), initial, 15);
  CHECK_THAT(numerics.interface.thickness, WithinRel(radius / 15, 1e-3));
  problem.interface = numerics.interface;
  Simulation<2> simulation(problem, box_mesh(with_coarse_cells(box, numerics.adaptation)),
                           {.adaptation = numerics.adaptation});
  State<2> state = simulation.initial_state(initial);
  while (state.time < 0.01) simulation.advance_towards(state, 0.01);
  CHECK_THAT(state.pressure.at({0, 0}) - state.pressure.at({2 * radius, 2 * radius}),
             WithinRel(2 * tension / radius, 0.01));
  CHECK_THAT(measure(state).drop_volume, WithinRel(2 * std::numbers::pi / 3 * std::pow(radius, 3), 0.004));
  CHECK(measure(state).max_speed < 2e-3);
}

TEST_CASE("A change of mesh keeps the content of each basin") {
  MeshData<2> data = box_mesh<2>({.max = {1, 1}, .cells = {4, 4}}).data();
  const int vertices = static_cast<int>(data.vertices.size());
  for (int i = 0; i < vertices; ++i) data.vertices.push_back(data.vertices[i] + Point<2>{2, 0});
  for (auto cell : std::vector(data.cells))
    data.cells.push_back({cell[0] + vertices, cell[1] + vertices, cell[2] + vertices});
  data.boundaries.clear();
  const Mesh<2> coarse(data);
  Problem problem = precise_drop<2>({.cells = {1, 1}}, 0.04).problem;
  problem.boundaries = {{"unnamed", NoSlip{}}};
  const auto left = [&](const State<2>& state) {
    const auto density = [&](auto at, auto phi) {
      return select(at.x[0] < 1.5, problem.interface.precise->content(phi), Pack(0.0));
    };
    return integrate(state.mesh(), over_cells(density, quadratic_phase(state)));
  };
  Simulation<2> simulation(problem, coarse, {.adaptation = Adaptation{.finest = 0.05}});
  State<2> state = simulation.initial_state({.drops = {{{0.3, 0.7}, 0.2}, {{2.5, 0.5}, 0.3}}});
  const double first = left(state), whole = content(problem, state);
  while (state.time < 5 && simulation.effort().remeshes < 2) simulation.advance_towards(state, 5);
  CHECK(simulation.effort().remeshes == 2);
  CHECK_THAT(left(state), WithinRel(first, 1e-11));
  CHECK_THAT(content(problem, state), WithinRel(whole, 1e-11));
}

TEST_CASE("The energy check judges the parts of a precise model") {
  const Verdict usual = check_energy_stability(PreciseModel{});
  INFO(usual);
  CHECK(usual);
  CHECK(check_energy_stability(BroadWell{}));
  CHECK(check_wall_energy(FlatWall{}));
  const auto refusal = [](const PreciseModel& model) {
    return check_energy_stability(model).violation(Condition::admissible).value_or(Violation{}).message;
  };
  CHECK_THAT(refusal({.content = [](auto phi) { return phi * (3 - phi * phi) / 2; }}), Contains("must rise"));
  CHECK_THAT(refusal({.mobility = {.across = -1.0}}), Contains("not negative across"));
  const auto plain_mean = [](double a, double b) { return LayerViscosities{(a + b) / 2, (a + b) / 2}; };
  CHECK_THAT(refusal({.viscosity = plain_mean}), Contains("but the outer fluid has"));
}

TEST_CASE("What is for the classic model refuses the precise one") {
  Flow<2> flow = precise_drop<2>({.cells = {3, 3}}, 0.2);
  CHECK_THROWS_WITH(Coupled<2>(flow.problem), Contains("`coupled` is for the classic model"));
  CHECK_THROWS_WITH(Decoupled<2>(flow.problem), Contains("`decoupled` is for"));
  CHECK_THROWS_WITH(Linear<2>(flow.problem), Contains("`linear` is for"));
  CHECK_THROWS_WITH(Terms<2>(flow.problem, flow.mesh, 0), Contains("written for the classic"));
  State<2> state = flow.start();
  CHECK_THROWS_WITH(StepSolver<2>(flow.problem).advance(state, 1, [](Step<2>&) { return Power{}; }),
                    Contains("written for the classic"));
  flow.initial.relax = true;
  CHECK_THROWS_WITH(flow.start(), Contains("only the classic model can relax"));
}

TEST_CASE("A stored checkpoint of version 2 opens whole") {
  const auto [state, attachments] = read_checkpoint<2>(MENISCUS_SOURCE_DIR "/tests/io/checkpoint_version_2.bin");
  REQUIRE(state.past.size() == 1);
  for (const Level<2>* level : {static_cast<const Level<2>*>(&state), state.past.data()}) {
    CHECK_THAT(quadratic_phase(*level).at({0.3, 0.8}), WithinAbs(0.3 * 0.8 + level->time, 1e-14));
    CHECK_THAT(level->companions.at("heat").at({0.3, 0.8}), WithinAbs(0.3 - level->time, 1e-14));
  }
  CHECK((state.time == 0.5 && state.past[0].time == 0.25 && attachments.texts.at("name") == "two"));
}
