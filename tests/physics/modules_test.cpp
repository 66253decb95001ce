// Heat, surfactants and shear viscosities: what they conserve and promise. benchmarks/studies/physics.py has their
// accuracy.
#include <meniscus/meniscus.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;
using namespace meniscus::modules;

namespace {

const Surfactant soap{.soluble_in = Solvent::inner,
                      .concentration = 0.05,
                      .saturation = 4e-6,
                      .half_concentration = 0.05,
                      .elasticity = 0.2,
                      .diffusivity = 5e-10,
                      .surface_diffusivity = 5e-10};

/// Water on a wall of 50°, in a box of 2.4 mm.
template <int Dim>
Problem spreading(const Term& term, double resolution) {
  Problem problem{.fluids = fluid_pair("water", "air"), .terms = {term}};
  for (int i = 0; i < Dim; ++i) {
    for (const char* end : {"min", "max"}) problem.boundaries[fmt::format("{}{}", "xyz"[i], end)] = FreeSlip{};
  }
  problem.boundaries["ymin"] = Wall{.contact_angle = degrees(50), .energy = FlatWall{}};
  problem.interface = choose_numerics(problem, Dim, {1e-3}, resolution).interface;
  problem.interface.precise = PreciseModel{.viscosity = ArithmeticMixing{}};
  return problem;
}

template <int Dim>
double measured(const Problem& problem, const Level<Dim>& level, std::string_view name) {
  for (const auto& [key, value] : term_measures(problem, level)) {
    if (key == name) return value;
  }
  throw std::runtime_error("no such measure");
}

}  // namespace

TEST_CASE("A spreading drop keeps its surfactant through remeshing, and none of it enters the air") {
  Surfactant data = soap;
  data.soluble_in = GENERATE(Solvent::inner, Solvent::neither);
  const SchemeKind scheme = GENERATE(SchemeKind::bdf2, SchemeKind::midpoint);
  const Problem problem = spreading<2>(surfactant(data), 12);
  const auto mesh = box_mesh(Box<2>{.max = {2.4e-3, 2.4e-3}, .cells = {6, 6}, .axisymmetric = true});
  Simulation<2> simulation(
      problem, mesh,
      {.scheme = scheme, .tolerance = 3e-3, .adaptation = default_adaptation(problem.interface.thickness)});
  State<2> state = simulation.initial_state({.drops = {{.radius = 1e-3}}});
  const Mesh<2> first = state.mesh();
  const double total = measured(problem, state, "surfactant_total"), half_ball = 2 * std::numbers::pi * 1e-6;
  CHECK_THAT(total,
             WithinRel(2e-6 * half_ball + (data.soluble_in == Solvent::inner ? 0.05 * half_ball * 1e-3 / 3 : 0), 0.02));
  while (state.time < 1.5e-3) simulation.advance_towards(state, 1.5e-3);

  CHECK_FALSE(state.mesh() == first);
  CHECK_THAT(measured(problem, state, "surfactant_total"), WithinRel(total, 1e-12));
  const modules::detail::SurfactantStore<2> store(data, problem, state);
  const ScalarField<2, 1>& u = state.companions.at("surfactant");
  const auto in_air = [&](auto, auto room, auto value, auto phi) {
    return min(max(-1e6 * (phi + 0.99), 0.0), 1.0) * store.amount(room, value);
  };
  CHECK(integrate(state.mesh(), over_cells(in_air, store.room, u, state.phase)) < 1e-3 * total);
  CHECK(value_range(u).first > 0.1);
  CHECK(modules::detail::Isotherm(data).adsorbed(value_range(u).second) < 0.9);
  CHECK_FALSE(simulation.guarantee().holds);
}

TEST_CASE("In 3D, a drop of water holds the surfactant of its area, and has the tension of the isotherm") {
  Surfactant data = soap;
  data.soluble_in = Solvent::neither;
  const Problem problem = spreading<3>(surfactant(data), 6);
  Simulation<3> simulation(problem, box_mesh(Box<3>{.max = {1.6e-3, 1.6e-3, 1.6e-3}, .cells = {9, 9, 9}}),
                           {.step = 1e-5});
  State<3> state = simulation.initial_state({.drops = {{.radius = 1e-3}}});
  const double total = measured(problem, state, "surfactant_total");
  CHECK_THAT(total, WithinRel(2e-6 * std::numbers::pi * 1e-6 / 2, 0.03));
  for (int step = 0; step < 3; ++step) simulation.advance_towards(state, 1);
  CHECK_THAT(measured(problem, state, "surfactant_total"), WithinRel(total, 1e-12));
  CHECK_THAT(measured(problem, state, "mean_tension"), WithinRel(0.07274 * (1 + 0.2 * std::log(0.5)), 0.01));
}

TEST_CASE("A warm drop in cool air ends at the temperature of their mixture") {
  const Heat module{.inner = {0.6, 4182}, .outer = {0.026, 1e6}, .initial = [](const Point<3>& x) {
                      return x[1] < 1e-3 ? 300.0 : 290.0;
                    }};
  Problem problem = spreading<2>(heat(module), 10);
  problem.boundaries["ymin"] = NoSlip{};
  problem.fluids.inner.viscosity = problem.fluids.outer.viscosity = 1e3;
  Simulation<2> simulation(problem, box_mesh(Box<2>{.max = {2e-4, 2e-3}, .cells = {2, 20}}), {.tolerance = 1e-3});
  State<2> state = simulation.initial_state({.shape = [](const Point<3>& x) { return 1e-3 - x[1]; }});
  const double mixed = measured(problem, state, "mean_temperature");
  CHECK_THAT(mixed, WithinAbs(290 + 10 / (1 + 1.204e6 / (998.2 * 4182)), 0.6));
  while (state.time < 300) simulation.advance_towards(state, 300);
  CHECK_THAT(measured(problem, state, "min_temperature"), WithinAbs(mixed, 0.03));
  CHECK_THAT(measured(problem, state, "max_temperature"), WithinAbs(mixed, 0.03));
}

TEST_CASE("Under Carreau's law the midpoint rule keeps its theorem, also in long steps") {
  const Carreau law{.rest = 0.1, .limit = 1e-3, .time = 0.1, .index = GENERATE(0.3, 1.3)};
  Problem problem = spreading<2>(modules::shear_viscosity({.inner = law}), 8);
  problem.fluids.inner.viscosity = viscosity_under(law, 7);
  CHECK_THAT(law(7 / problem.fluids.inner.viscosity), WithinRel(problem.fluids.inner.viscosity, 1e-9));
  Simulation<2> simulation(problem, box_mesh(Box<2>{.max = {2e-3, 2e-3}, .cells = {16, 16}}),
                           {.scheme = SchemeKind::midpoint, .step = 1e-4});
  CHECK(simulation.guarantee().holds);
  State<2> state = simulation.initial_state({.drops = {{.radius = 1e-3}}});
  for (int step = 0; step < 5; ++step) {
    const Ledger ledger = simulation.advance_towards(state, 1);
    CHECK(ledger.physical_dissipation > 0);
    CHECK(ledger.numerical_dissipation() > -1e-3 * ledger.physical_dissipation);
  }
}

TEST_CASE("The modules refuse numbers that make no sense, and name them") {
  CHECK_THROWS_WITH(validate(Carreau{.rest = 1, .limit = 2}), Contains("limit"));
  CHECK_THROWS_WITH(heat({.inner = {1, 1}, .outer = {1, 0}}), Contains("capacity"));
  CHECK_THROWS_WITH(surfactant({.soluble_in = Solvent::outer, .saturation = 1}), Contains("diffusivity"));
  const Problem problem = spreading<2>(surfactant({.coverage = 1.0, .saturation = 1}), 8);
  CHECK_THROWS_WITH(initial_state(problem, box_mesh(Box<2>{.max = {1e-3, 1e-3}, .cells = {2, 2}}), {}),
                    Contains("coverage"));
}
