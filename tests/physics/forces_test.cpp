// The measures of the boundaries and the probes, against exact flows and balances.
#include <meniscus/meniscus.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;

namespace {

template <int Dim>
std::map<std::string, BoundaryMeasures<Dim>> by_name(const Problem& problem, const State<Dim>& state) {
  std::map<std::string, BoundaryMeasures<Dim>> measures;
  for (const auto& boundary : measure_boundaries(problem, state)) measures[boundary.name] = boundary;
  return measures;
}

}  // namespace

TEST_CASE("Poiseuille's flow drags the wall of a channel or a pipe with the force that drives it") {
  const bool pipe = GENERATE(false, true), precise = GENERATE(false, true);
  Problem problem{
      {{1, 1}, {2, 3}, 1},
      {0.1, 1e-3},
      {{"xmin", FreeSlip{}}, {"xmax", NoSlip{}}, {"ymin", Open{.pressure = 12}}, {"ymax", Open{.pressure = 2}}}};
  if (precise) problem.interface.precise = PreciseModel{};
  Simulation<2> simulation(problem, box_mesh(Box<2>{.max = {1, 2}, .cells = {4, 4}, .axisymmetric = pipe}),
                           {.step = 0.5});
  State<2> state = simulation.initial_state({});
  while (state.time < 10) simulation.advance_towards(state, 10);

  const auto measures = by_name(problem, state);
  const double section = pipe ? std::numbers::pi : 1, flux = 5.0 / 3 * (pipe ? std::numbers::pi / 8 : 1.0 / 3);
  CHECK_THAT(measures.at("xmax").force[1], WithinRel(10 * section, 1e-3));
  CHECK_THAT(measures.at("xmax").force[0], WithinAbs(pipe ? 0 : 14, 0.02));
  CHECK_THAT(measures.at("xmax").pressure, WithinRel(7, 1e-3));
  CHECK_THAT(measures.at("ymin").force[1], WithinRel(-12 * section, 1e-3));
  CHECK_THAT(measures.at("ymax").flux_outer, WithinRel(flux, 1e-3));
  CHECK_THAT(measures.at("ymin").flux_outer, WithinRel(-flux, 1e-3));
  CHECK_THAT(measures.at("ymax").flux_inner, WithinAbs(0, 1e-9));
  CHECK(measures.at("xmax").flux_outer == 0);

  const auto reading = read_probes(problem, state, {{"a", {0.3, 0.5}}}).at(0);
  CHECK_THAT(reading.pressure, WithinRel(9.5, 1e-3));
  CHECK_THAT(reading.velocity[1], WithinRel(5.0 / 3 * (1 - 0.09) / (pipe ? 4 : 2), 1e-3));
  CHECK_THAT(reading.phase, WithinAbs(-1, 1e-9));
  CHECK_THROWS_AS(read_probes(problem, state, {{"b", {1.01, 0.5}}}), InputError);
}

TEST_CASE("A wall carries the weight of a resting drop, though the pressure under it is twenty times that") {
  const double angle = GENERATE(40.0, 140.0), volume = 2e-9;
  Problem problem{.fluids = fluid_pair("water", "air"),
                  .boundaries = {{"xmax", FreeSlip{}},
                                 {"ymin", Wall{.contact_angle = degrees(angle), .energy = FlatWall{}}},
                                 {"ymax", FreeSlip{}}}};
  problem.fluids.gravity = {0, -9.81};
  problem.fluids.outer.density = 0.01;  // so that the gas weighs nothing
  const auto mesh = box_mesh(Box<2>{.max = {2.4e-3, 2.4e-3}, .cells = {8, 8}, .axisymmetric = true});
  const Initial initial{.drops = {drop_of_volume(mesh, {}, volume)}};
  const Numerics numerics = choose_numerics(problem, mesh, initial);
  problem.interface = numerics.interface;
  const State<2> state = settle(problem, mesh, initial, {.adaptation = numerics.adaptation});

  const auto measures = by_name(problem, state);
  CHECK_THAT(measures.at("ymin").force[1], WithinRel(-998.2 * 9.81 * volume, 0.005));
  CHECK_THAT(measures.at("ymax").force[1], WithinAbs(0, 0.005 * 998.2 * 9.81 * volume));
  const double base = contact_points(problem, state).at(0).position[0];
  CHECK_THAT(measures.at("ymin").wetted_area, WithinRel(std::numbers::pi * base * base, 1e-6));
  // In the gas the pressure is zero, and under the drop it holds the weight and the pull at the rim.
  const auto readings = read_probes(problem, state, {{"gas", {2e-3, 2e-3}}, {"base", {0, 0}}});
  const double pull = 2 * std::numbers::pi * base * 0.07274 * std::sin(degrees(angle));
  CHECK_THAT(readings[0].pressure, WithinAbs(0, 0.02));
  CHECK_THAT(readings[1].pressure * measures.at("ymin").wetted_area, WithinRel(pull + 998.2 * 9.81 * volume, 0.03));

  // It stays at rest as the start of another run, and keeps its volume under another thickness.
  Simulation<2> same(problem, mesh, {.adaptation = numerics.adaptation});
  const State<2> again = same.initial_state(initial_from(state, mesh, StartingProfile::kept));
  CHECK_THAT(energy(problem, again).total(), WithinRel(energy(problem, state).total(), 1e-4));
  problem.interface.thickness /= 2;
  Simulation<2> finer(problem, mesh, {.adaptation = default_adaptation(problem.interface.thickness)});
  const State<2> sharper = finer.initial_state(initial_from(state, mesh));
  CHECK_THAT(measure(sharper).drop_volume, WithinRel(volume, 3e-3));
  CHECK_THAT(energy(problem, sharper).interface, WithinRel(0.07274 * measure(state).interface_area, 0.01));
}

TEST_CASE("A cylinder of liquid pulls its two plates together with πRσ, in either model and in 3D") {
  const bool precise = GENERATE(false, true);
  Problem problem{{{1, 1}, {1, 1}, 2}, {0.05, 2e-3}, {{"xmax", FreeSlip{}}, {"ymin", NoSlip{}}, {"ymax", Wall{}}}};
  if (precise) problem.interface = {0.05, 2e-3, BroadWell{}, PreciseModel{}};
  const Initial initial{.shape = [](const Position& x) { return 0.8 - std::hypot(x[0], x[2]); }};
  const auto pull = [&]<int Dim>(const Mesh<Dim>& mesh, int steps) {
    Simulation<Dim> simulation(problem, mesh, {.scheme = SchemeKind::midpoint, .step = 0.2});
    State<Dim> state = simulation.initial_state(initial);
    while (state.step < steps) simulation.advance_towards(state, 100);
    const auto measures = by_name(problem, state);
    CHECK_THAT(measures.at("ymax").force[1], WithinRel(-measures.at("ymin").force[1], 2e-3));
    return measures.at("ymin").force[1] / (2 * std::numbers::pi * measure_drops(problem, state).at(0).extent[0]);
  };
  CHECK_THAT(2 * pull(box_mesh(Box<2>{.max = {1.2, 0.2}, .cells = {48, 8}, .axisymmetric = true}), 30),
             WithinRel(1, 0.01));
  if (!precise) return;
  for (const char* side : {"xmin", "zmin", "zmax"}) problem.boundaries[side] = FreeSlip{};
  CHECK_THAT(4 * pull(box_mesh(Box<3>{.max = {1.1, 0.1, 1.1}, .cells = {22, 2, 22}}), 5), WithinRel(1, 0.01));
}
