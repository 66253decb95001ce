// Fluids that must stay at rest: beside open sides, in flat cells, in separate basins and in very long steps.
#include <meniscus/advice/monitor.hpp>
#include <meniscus/model/hydrostatic.hpp>

#include "physics/trial.hpp"

using namespace physics;

namespace {

Problem water_and_air(double thickness, const Point<3>& gravity) {
  Problem problem{
      .fluids = {.inner = {998, 1e-3}, .outer = {1.2, 1.8e-5}, .surface_tension = 0.0728, .gravity = gravity}};
  problem.interface = {.thickness = thickness, .mobility = default_mobility(problem.fluids, thickness)};
  return problem;
}

template <int Dim>
Problem closed(Problem problem, const Mesh<Dim>& mesh, const Boundary& kind = FreeSlip{}) {
  for (const auto& entry : mesh.boundaries()) problem.boundaries[entry.first] = kind;
  return problem;
}

// The warnings of a run with fixed steps.
std::vector<Warning> watch(const Problem& problem, State<2>& state, SchemeKind scheme, double step) {
  Simulation<2> simulation(problem, state.mesh(), {.scheme = scheme, .step = step});
  state = simulation.initial_state({});
  Monitor monitor(problem, simulation.guarantee());
  monitor.observe(state, {}, measure(state));
  while (state.step < 3) {
    const Ledger ledger = simulation.advance_towards(state, 3 * step);
    monitor.observe(state, ledger, measure(state));
  }
  return monitor.warnings();
}

// Two unit squares, the second from x = `start`. Its boundaries have a 2 in their names.
MeshData<2> two_squares(double start) {
  MeshData<2> data = box_mesh<2>({.max = {1, 1}, .cells = {8, 8}}).data();
  const MeshData<2> one = data;
  const auto shifted = [&](auto vertices) {
    for (int& vertex : vertices) vertex += static_cast<int>(one.vertices.size());
    return vertices;
  };
  for (const Point<2>& x : one.vertices) data.vertices.push_back({x[0] + start, x[1]});
  for (const auto& cell : one.cells) data.cells.push_back(shifted(cell));
  for (const auto& [name, facets] : one.boundaries) {
    for (const auto& facet : facets) data.boundaries[name + "2"].push_back(shifted(facet));
  }
  return data;
}

}  // namespace

TEST_CASE("The hydrostatic pressure is the weight of the diffuse layers, from the highest point down") {
  const double thickness = 1e-4, width = std::sqrt(2.0) * thickness, tilt = GENERATE(0.0, 0.3);
  const Point<3> up{std::sin(tilt), std::cos(tilt), 0};
  const Problem problem = water_and_air(thickness, -9.81 * up);
  const Mesh<3> mesh = box_mesh<3>({.max = {0.01, 0.008, 0.002}, .cells = {3, 3, 1}});
  const double top = dot(Point<3>{0.01, 0.008, 0}, up), surface = 0.004;
  // The integral of (1 + tanh((surface − h)/width))/2 from h upwards.
  const auto depth = [&](double h) { return width / 2 * std::log1p(std::exp(2 * (surface - h) / width)); };
  const Initial layers{.drops = {{{0.005, 0.007, 0.001}, 5e-4}},
                       .shape = [&](const Position& x) { return 1e3 * (surface - dot(x, up)); }};
  const Expression layered = hydrostatic_pressure(problem, mesh, layers, "ymin");
  const Expression air = hydrostatic_pressure(problem, mesh, {}, "ymin");
  for (const double y : {0.0, 0.0021, 0.0026, 0.0039, 0.004, 0.0042, 0.008}) {
    const Position x{0.005, y, 0.001};
    CAPTURE(tilt, y);
    CHECK_THAT(air(x, 0), WithinAbs(1.2 * 9.81 * (top - dot(x, up)), 1e-12));
    CHECK_THAT(layered(x, 0), WithinAbs(air(x, 0) + 996.8 * 9.81 * depth(dot(x, up)), 1e-6));
  }
  CHECK_THROWS_WITH(hydrostatic_pressure(problem, mesh, {}, "lid"), Contains("no boundary `lid`"));
}

TEST_CASE("The hydrostatic pressure counts a drop that the side cuts, and no gravity along a periodic axis") {
  const Problem problem = water_and_air(1e-5, {3, -10, 0});
  const Mesh<2> mesh = box_mesh<2>({.max = {0.01, 0.01}, .cells = {2, 2}, .periodic = {true, false}});
  const Initial puddle{.drops = {{{0.003, 0}, 1e-3}}};
  CHECK_THAT(hydrostatic_pressure(problem, mesh, puddle, "ymin")({0.003, 0, 0}, 0),
             WithinRel(10 * (998 * 0.001 + 1.2 * 0.009), 1e-6));
}

TEST_CASE("One fluid rests between open sides with the hydrostatic pressure, and is warned of without it") {
  const SchemeKind scheme = each_scheme();
  const Mesh<2> mesh = box_mesh<2>({.max = {0.003, 0.003}, .cells = {4, 4}});
  Problem problem = closed(water_and_air(1e-3, {2, -9.81, 0}), mesh, Open{});
  const Initial water{.shape = 1.0};
  CHECK(review(problem, mesh, water, {.end = 1}).size() == 4);
  CHECK_FALSE(rounded_pressure(problem, mesh, water, "xmin"));
  for (auto& [name, side] : problem.boundaries) {
    side = Open{.pressure = hydrostatic_pressure(problem, mesh, water, name) + Expression(50)};
  }
  problem.boundaries["ymin"] = NoSlip{};
  CHECK(review(problem, mesh, water, {.end = 1}).empty());
  const Trial<2> trial(problem, mesh, water, scheme, 1e-3, 5);
  CHECK(measure(trial.state).max_speed < 1e-8);
  CHECK_THAT(trial.state.pressure.at({0.003, 0}), WithinRel(50 + 998 * (9.81 + 2) * 0.003, 1e-6));
}

TEST_CASE("A fluid rests under tilted gravity in cells that are 100 times as wide as high") {
  const Mesh<2> mesh = box_mesh<2>({.max = {1, 1}, .cells = {GENERATE(2, 4), 200}});
  const Boundary kind = GENERATE(Boundary(FreeSlip{}), Boundary(NoSlip{}));
  State<2> state(mesh);
  CHECK(watch(closed(one_fluid(1, {}, {0.3, -1, 0}), mesh, kind), state, SchemeKind::bdf2, 0.1).empty());
  CHECK(measure(state).max_speed < 1e-12);
}

TEST_CASE("One fluid takes steps of hours") {
  const SchemeKind scheme = each_scheme();
  const Mesh<2> mesh = box_mesh<2>({.max = {2e-3, 1e-3}, .cells = {8, 4}});
  Problem problem = closed(water_and_air(2.5e-4, {0, -9.81, 0}), mesh, NoSlip{});
  State<2> state(mesh);
  CHECK(watch(problem, state, scheme, 1e4).empty());
  CHECK(measure(state).max_speed < 1e-10);
  for (const char* side : {"xmax", "ymax"})
    problem.boundaries[side] = Open{hydrostatic_pressure(problem, mesh, {}, side)};
  CHECK(watch(problem, state, scheme, 1).empty());
  problem.boundaries["ymax"] = NoSlip{};

  const auto profile = [](const Position& x) { return 6e4 * x[1] * (1e-3 - x[1]); };
  problem.fluids.gravity = {};
  problem.boundaries["xmin"] = Inflow{.velocity = {profile}};
  problem.boundaries["xmax"] = Open{};
  const Trial<2> trial(problem, mesh, {}, scheme, 1e4, 3);
  CHECK(trial.error([&](const Point<2>& x) {
    return Point<2>{profile(resized<3>(x)), 0};
  }) < (scheme == SchemeKind::midpoint ? 0.03 : 2e-3));
}

TEST_CASE("A drop takes steps in which the decoupled scheme's diffusion crosses the domain countless times") {
  const Mesh<2> mesh = box_mesh<2>({.max = {2e-3, 1e-3}, .cells = {16, 8}});
  const Problem problem = closed(water_and_air(1.2e-4, {}), mesh, NoSlip{});
  const Initial drop{.drops = {{{1e-3, 0}, 7e-4}}};
  const Trial<2> trial(problem, mesh, drop, SchemeKind::decoupled, 1e3, 1);
  CHECK_THAT(measure(trial.state).phase_integral,
             WithinRel(measure(initial_state(problem, mesh, drop)).phase_integral, 1e-9));
  CHECK(trial.lowest_remainder() > 0);
}

TEST_CASE("Each basin of a mesh flows as it would alone") {
  const SchemeKind scheme = each_scheme();
  const bool lidless = GENERATE(false, true);
  const Mesh<2> both(two_squares(2)), one = box_mesh<2>({.max = {1, 1}, .cells = {8, 8}});
  const Problem fluids = two_fluids(0.1, {1, -2, 0});
  Problem together = closed(fluids, both, NoSlip{});
  if (lidless) together.boundaries["ymax2"] = Open{.pressure = 7.0};
  const Drop drop{{0.4, 0.3}, 0.3};
  const Trial<2> pair(together, both, {.drops = {drop, {{2.5, 0.4}, 0.35}}}, scheme, 0.02, 4);
  const Trial<2> alone(closed(fluids, one, NoSlip{}), one, {.drops = {drop}}, scheme, 0.02, 4);

  for (const Point<2> x : {Point<2>{0.4, 0.3}, {0.8, 0.6}}) {
    CHECK(norm(pair.state.velocity.at(x) - alone.state.velocity.at(x)) < 5e-3 * measure(alone.state).max_speed);
    CHECK_THAT(pair.state.pressure.at(x), WithinRel(alone.state.pressure.at(x), 5e-3));
  }
  const auto in_first = [](auto at, auto field) { return select(at.x[0] < 1.5, 1.0 * field, Pack(0.0)); };
  CHECK_THAT(integrate(both, over_cells(in_first, pair.state.phase)),
             WithinAbs(measure(alone.state).phase_integral, 1e-12));
  CHECK_THAT(integrate(both, over_cells(in_first, pair.state.pressure)), WithinAbs(0, 1e-10));
}

TEST_CASE("An inflow needs a way out of its own basin") {
  const Mesh<2> mesh(two_squares(2));
  Problem problem = closed(one_fluid(1, {}), mesh);
  problem.boundaries["xmin"] = Inflow{.velocity = {1.0}};
  problem.boundaries["xmax2"] = Open{};
  CHECK_THROWS_WITH(Simulation<2>(problem, mesh, {}), Contains("no boundary of its basin is open"));
  problem.boundaries["xmax"] = Inflow{.velocity = {1.0}};
  const Trial<2> trial(problem, mesh, {}, SchemeKind::bdf2, 0.1, 2);
  CHECK(trial.error([](const Point<2>& x) { return Point<2>{x[0] < 1.5 ? 1.0 : 0.0, 0}; }) < 1e-5);
}

TEST_CASE("Basins that touch along facets without a name are warned of") {
  MeshData<2> data = two_squares(1);
  const auto warnings = [&] {
    const Mesh<2> mesh(data);
    return review(closed(one_fluid(1, {}), mesh), mesh, {}, {.end = 1});
  };
  CHECK(warnings().empty());
  data.boundaries.clear();
  CHECK_THAT(warnings().at(0).message, Contains("merge coincident nodes"));
}

TEST_CASE("An entry for the axis of symmetry is ignored") {
  const SchemeKind scheme = each_scheme();
  const Boundary entry = GENERATE(Boundary(NoSlip{}), Boundary(Open{}), Boundary(Inflow{.velocity = {1.0}}));
  const Mesh<2> mesh = box_mesh<2>({.max = {1, 1}, .cells = {6, 6}, .axisymmetric = true});
  Problem problem = closed(two_fluids(0.15, {0, -1, 0}), mesh);
  const Initial drop{.drops = {{{0, 0.5}, 0.35}}};
  const Trial<2> without(problem, mesh, drop, scheme, 0.02, 2);
  problem.boundaries["xmin"] = entry;
  const Trial<2> with(problem, mesh, drop, scheme, 0.02, 2);
  CHECK((with.state.velocity.values == without.state.velocity.values));
  CHECK(energy(problem, with.state).total() == with.ledgers.back().after.total());
  CHECK_NOTHROW(review(problem, mesh, drop, {.end = 1}));
  CHECK_NOTHROW(MeshControl<2>(problem, mesh, {.finest = 0.1}).initial_state(drop));
  problem.boundaries["axis"] = entry;
  CHECK_THROWS_WITH(validate(problem, mesh), Contains("axis"));
}
