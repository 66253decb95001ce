// The public names for the precise model, laws, companions and wrappers, and the headers' earlier paths.
#include <meniscus/core/parallel.hpp>
#include <meniscus/core/team.hpp>
#include <meniscus/diagnostics/contact_points.hpp>
#include <meniscus/diagnostics/energy.hpp>
#include <meniscus/diagnostics/guarantee.hpp>
#include <meniscus/diagnostics/ledger.hpp>
#include <meniscus/diagnostics/level_set.hpp>
#include <meniscus/diagnostics/measures.hpp>
#include <meniscus/diagnostics/monitor.hpp>
#include <meniscus/diagnostics/warnings.hpp>
#include <meniscus/meniscus.hpp>
#include <meniscus/schemes/adaptation.hpp>
#include <meniscus/schemes/first_order.hpp>
#include <meniscus/schemes/mesh_control.hpp>
#include <meniscus/schemes/remesh.hpp>
#include <meniscus/schemes/simulation.hpp>
#include <meniscus/schemes/start.hpp>
#include <meniscus/schemes/step_control.hpp>
#include <meniscus/schemes/stepping.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;

namespace {

Problem quarter_problem() {
  return {.fluids = {.inner = {1, 1}, .outer = {1, 1}, .surface_tension = 1},
          .interface = {.thickness = 0.05, .mobility = 1e-3, .potential = BroadWell{}, .precise = PreciseModel{}},
          .boundaries = {{"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}, {"ymin", FreeSlip{}}, {"ymax", FreeSlip{}}},
          .laws = MaterialLaws{.density = std::nullopt, .viscosity = std::nullopt}};
}

const Initial quarter_drop{.drops = {{{0, 0}, 0.5}}};

// The energy ∫ kyφ, which pulls the inner fluid down.
struct Pull {
  double strength;
  auto operator()(const TermContext<2, ModelKind::precise>& /*now*/) const {
    return over_cells([k = strength](auto, auto test, auto at) { return k * at.x[1] * get<3>(test); });
  }
  [[nodiscard]] double energy(const Problem& /*problem*/, const Level<2>& level) const {
    return integrate(level.mesh(),
                     over_cells([&](auto at, auto phi) { return strength * at.x[1] * phi; }, quadratic_phase(level)));
  }
  [[nodiscard]] Guarantee guarantee() const { return {}; }
};

// It only counts the time.
struct Clock {
  void start(const Problem& /*problem*/, Level<2>& level) const { level.companions.emplace("age", level.mesh()); }
  void advance(CompanionStep<2>& step) const {
    step.now.companions.at("age").values.array() += step.tau;
    step.power = {.dissipation = 2, .gravity = 3};
  }
  [[nodiscard]] double energy(const Problem& /*problem*/, const Level<2>& level) const {
    return level.companions.at("age").values[0];
  }
};
static_assert(Companion<Clock, 2> && !Companion<Pull, 2>);

struct Counter {
  static constexpr const char* name = "counter";
  double calls = 0, later = 7;
};

}  // namespace

TEST_CASE("A term with an energy of its own keeps the balance of the midpoint scheme") {
  Problem problem = quarter_problem();
  problem.terms = {make_term<2>(Pull{0.5}, {.booking = Booking::energy, .keeps_pure_fluid = false})};
  State<2> state = initial_state(problem, box_mesh<2>({.max = {1, 1}, .cells = {16, 16}}), quarter_drop);
  Midpoint<2> scheme(problem);
  CHECK(scheme.guarantee().holds);
  Ledger ledger;
  while (state.step < 4) ledger = scheme.advance(state, 0.05);
  const double released = ledger.before.stored - ledger.after.stored;
  CHECK((released > 0 && ledger.gravity_work == 0 && ledger.after.stored == energy(problem, state).stored));
  CHECK(std::abs(ledger.numerical_dissipation()) < 0.01 * released);
  problem.interface.precise.reset();
  CHECK_THROWS_WITH(validate(problem, state.mesh()), Contains("written for the other model"));
}

TEST_CASE("Wrappers give a scheme adaptive steps and an adaptive mesh, with its companions") {
  Problem problem = quarter_problem();
  problem.terms = {make_term<2>(Clock{})};
  const Mesh<2> coarse = box_mesh<2>({.max = {1, 1}, .cells = {4, 4}});
  Remeshed remeshed(Bdf2<2>(problem), MeshControl<2>(problem, coarse, default_adaptation(0.05)));
  State<2> state = remeshed.initial_state(quarter_drop);
  Controlled<2, decltype(remeshed)> scheme(std::move(remeshed), problem);
  const Ledger ledger = scheme.advance(state, 0.5);
  CHECK((state.time == 0.5 && state.step > 5 && scheme.effort().flow_iterations > 0 &&
         decltype(scheme)::traits.order == 2));
  CHECK(state.mesh().cell_count() > coarse.cell_count());
  CHECK_THAT(state.companions.at("age").at({0.9, 0.9}), WithinRel(0.5, 1e-9));
  CHECK_THAT(ledger.after.stored, WithinRel(0.5, 1e-9));
  CHECK_THAT(ledger.gravity_work, WithinRel(1.5, 1e-9));
  CHECK_THAT(closed_guarantee(problem).reason, Contains("states no theorem"));
  CHECK((term_measures(problem, state).empty() && !has_contact_line(problem, state)));
}

TEST_CASE("A tension of one's own sets Laplace's pressure") {
  Problem problem = quarter_problem();
  problem.terms = {varying_tension<2>(1.5)};
  Simulation<2> simulation(problem, box_mesh<2>({.max = {1, 1}, .cells = {20, 20}}), {});
  State<2> state = simulation.initial_state(quarter_drop);
  while (state.time < 1) simulation.advance_towards(state, 1);
  CHECK_THAT(state.pressure.at({0, 0}) - state.pressure.at({1, 1}), WithinRel(1.5 / 0.5, 0.02));
}

TEST_CASE("The length of a case") {
  const Problem problem = quarter_problem();
  const Mesh<2> mesh = box_mesh<2>({.max = {8, 8}, .cells = {2, 2}});
  const Expression two_discs = [](const Position& x) {
    return std::max(2 - std::hypot(x[0], x[1]), 0.7 - std::hypot(x[0] - 5, x[1] - 5));
  };
  const CaseLength length = case_length(problem, mesh, {.shape = two_discs});
  CHECK_THAT(length.value, WithinRel(0.7, 0.02));
  CHECK_THAT(length.meaning, Contains("shape"));
  CHECK(case_length(problem, mesh, {}).value == 4);
  const Numerics numerics = choose_numerics(problem, mesh, quarter_drop);
  CHECK((numerics.resolution == default_resolution(2) && numerics.length.value == 0.5 && numerics.tolerance == 1e-3));
  CHECK_THROWS_WITH(choose_numerics(problem, mesh, quarter_drop, 1), Contains("between 2 and"));
}

TEST_CASE("Fields, records and laws") {
  Problem problem = quarter_problem();
  problem.interface.precise = {.phase_degree = 2,
                               .content = flat_content(1),
                               .mobility = DirectedMobility{1.0, 0.0},
                               .viscosity = HarmonicMixing{}};
  State<2> state(box_mesh<2>({.max = {1, 1}, .cells = {2, 2}}));
  set_phase(state, interpolate(ScalarSpace<2, 2>(state.mesh()), [](const Point<2>& x) { return x[0] * x[0]; }));
  CHECK_THAT(measure(problem, state).content, WithinRel(1.0 / 3, 1e-12));
  CHECK(
      (std::isnan(measure(state).content) && value_range(phase_of<ModelKind::precise>(state)) == std::pair(0.0, 1.0)));
  CHECK(model_of(problem) == ModelKind::precise);
  CHECK_THAT(LayeredMixing{}(1, 3).shearing(0.0), WithinRel(1.5, 1e-12));
  CHECK_THAT(ArithmeticMixing{}(1, 3).shearing(0.0), WithinRel(2, 1e-12));

  state.notes["counter"] = {3};
  CHECK(find_record<Counter>(state.notes).value_or(Counter{0, 0}).later == 7);
  store_record(state.notes, Counter{4, 5});
  CHECK(state.notes["counter"] == std::vector<double>{4, 5});
  const BackwardWeights<2> weights(state, 0.5);
  CHECK((weights.factor == 2 && weights.first == -2 && weights.second == 0 && weights.ratio == 0));

  problem.laws.density = [](auto phi) { return 2 + phi; };
  CHECK_THROWS_WITH(validate(problem), Contains("the density's law is 3 at φ = 1, but the inner fluid has 1"));
}

TEST_CASE("Structured bindings leave out the members for the precise model") {
  const auto [thickness, mobility, potential] = quarter_problem().interface;
  const auto [kinetic, of_interface, wall] = Energy{1, 2, 3, 4};
  const auto [finest] = Adaptation{0.5, 0.3};
  const auto [time, velocity, pressure, phase, mu] = Level<2>(box_mesh<2>({.max = {1, 1}, .cells = {1, 1}}));
  const auto [total, centroid, speed, volume, middle, drift, area, fastest] = Measures<2>{.max_speed = 2};
  CHECK((thickness == 0.05 && wall == 3 && finest == 0.5 && mu.values.size() == 4 && fastest == 2));
}
