// The public names for open sides, terms, schemes of one's own and the solvers' parameters.
#include <meniscus/app.hpp>
#include <meniscus/meniscus.hpp>

#include "instances.hpp"
#include "support/catch.hpp"

using namespace meniscus;

namespace {

// It only lets the time pass, by as many times the step as it is told.
template <int Dim>
struct Waiting {
  static constexpr SchemeTraits traits{.order = 2, .undamped = false};
  double factor;
  std::unique_ptr<int> uncopyable{};
  Waiting(const Problem& /*problem*/, const SolverOptions& /*options*/, double times) : factor(times) {}
  Ledger advance(State<Dim>& state, double tau) const {
    state.time += factor * tau;
    return {};
  }
  [[nodiscard]] double energy_correction(const State<Dim>& /*state*/) const { return factor; }
};

Problem box_problem() {
  return {.fluids = {.inner = {2, 1}, .outer = {1, 1}, .surface_tension = 1, .gravity = {0, -1}},
          .interface = {.thickness = 0.1, .mobility = 1e-3},
          .boundaries = {{"xmin", FreeSlip{}}, {"xmax", Open{}}, {"ymin", NoSlip{}}, {"ymax", FreeSlip{}}},
          .terms = std::vector<Term>{}};
}

const Box<2> square{.max = {1, 1}, .cells = {3, 3}};

}  // namespace

TEST_CASE("The pressures of open sides") {
  const Expression pressure = hydrostatic_pressure(box_problem(), box_mesh(square), Initial{}, "xmax") + Expression(2);
  CHECK_THAT(pressure({1, 0.25, 0}, 0), WithinRel(2.75, 1e-12));
  CHECK_FALSE(pressure.unsteady());
  CHECK_FALSE(rounded_pressure(box_problem(), box_mesh(square), Initial{}, "xmax").has_value());
}

TEST_CASE("Schemes that are chosen at run time") {
  const SchemeMaker both = scheme_maker<Waiting>(2.0), plane = scheme_maker<Waiting<2>>(1.0);
  CHECK((both.plane && both.space && plane.plane && !plane.space));
  AnyScheme<2> scheme = both.plane(box_problem(), SolverOptions{});
  State<2> state(box_mesh(square));
  scheme.advance(state, 0.5);
  CHECK((state.time == 1 && scheme.energy_correction(state) == 2));
  CHECK((scheme.scheme_traits().order == 2 && Midpoint<2>::traits.undamped));
  CHECK((!scheme.guarantee().holds && scheme.effort().flow_iterations == 0));
  CHECK_THROWS_WITH(AnyScheme<2>(scheme), Contains("cannot be copied"));
  CHECK_THROWS_WITH(Simulation<2>(box_problem(), state.mesh(), {.own_scheme = scheme_maker<Waiting<3>>(1.0)}),
                    Contains("not made for 2D"));
  static_assert(std::derived_from<Bdf2<2>, SchemeBase<2>>);
}

TEST_CASE("The parameters of the solvers, and their events") {
  std::vector<SolverEvent> events;
  const Observer observer = [&](const SolverEvent& event) { events.push_back(event); };
  const FlowPreconditionerOptions preconditioner{
      .velocity = SmootherOptions{.sweeps = 2, .range = 5},
      .pressure = {},
      .lagging = LaggingOptions{.phase_change = 0, .step_change = 0.1, .wasted_iterations = 3}};
  const Stepping stepping{.solver = {.tolerance = 1e-3,
                                     .phase = NewtonLimits{.iterations = 20, .linear_iterations = 50},
                                     .flow = {},
                                     .flow_preconditioner = preconditioner,
                                     .observer = observer},
                          .own_scheme = std::nullopt,
                          .limits = StepLimits{.growth = 1.2, .rejection = 0.5, .longest_move = 0.5, .attempts = 10}};
  Simulation<2> simulation(box_problem(), box_mesh(square), stepping);
  State<2> state = simulation.initial_state({});
  simulation.advance_towards(state, 1);
  const SolverEvent& first = events.at(0);
  CHECK((first.kind == EventKind::solved && first.time == 0 && first.tau > 0 && first.detail == "the flow"));
  CHECK((first.iterations > 0 && first.linear_iterations > 0));
}

TEST_CASE("A catalogue takes each name once") {
  app::Catalogue catalogue;
  catalogue.add_potential("my_well", Quartic{})
      .add_wall_energy("mine",
                       [](const app::Keys& /*keys*/, const AnyPotential& well) { return EquipartitionWall(well); })
      .add_scheme("waiting", [](const app::Keys& keys) { return scheme_maker<Waiting>(keys.positive("factor", 1)); });
  CHECK_THROWS_WITH(catalogue.add_potential("my-well", Quartic{}), Contains("already"));
  CHECK_THROWS_WITH(catalogue.add_potential("My well", Quartic{}), Contains("lower case"));
}

TEST_CASE("Structured bindings name the members that an aggregate had in release 1.0") {
  Problem problem = box_problem();
  auto& [fluids, interface, boundaries] = problem;
  CHECK((&fluids == &problem.fluids && &interface == &problem.interface && boundaries.size() == 4));
  const auto [scheme, step, tolerance, adaptation, solver] = Stepping{.step = 0.5};
  const auto [of_solves] = solver;
  CHECK((scheme == SchemeKind::bdf2 && step == 0.5 && !tolerance && !adaptation && of_solves == 1e-3));
  const auto [newton, phase, flow] = SolverEffort{1, 2, 3};
  CHECK((newton == 1 && phase == 2 && flow == 3));
  const auto [inertia, coefficients, stable] = StepOptions{};
  CHECK((inertia == 1 && coefficients == Moment::start && stable));
  const auto [of_steps, order, undamped, first] = StepControlOptions{};
  CHECK((of_steps == 1e-3 && order == 2 && !undamped && !first));
  const auto [vertices, cells, sides, axisymmetric, periodic] = box_mesh(square).data();
  CHECK((vertices.size() == 16 && cells.size() == 18 && sides.size() == 4 && !axisymmetric && !periodic[0]));
}
