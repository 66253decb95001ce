// The public names of version 1.0 for energies, the model, its schemes, their diagnostics and the energy check.
// Later releases must keep this file compiling and passing unchanged. Pin new names in a new file.
#include <meniscus/meniscus.hpp>
#include <meniscus/testing/catch_matcher.hpp>
#include <sstream>

#include "instances.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

/// The Quartic, with all that a potential may say. With a negative `bend` its split is wrong.
struct FullPotential {
  static constexpr bool branch_free = true;
  double bend = 0;
  template <class T>
  [[nodiscard]] T convex(T phi) const {
    return Quartic{}.convex(phi) + bend * phi * phi;
  }
  template <class T>
  [[nodiscard]] T concave(T phi) const {
    return Quartic{}.concave(phi) - bend * phi * phi;
  }
  [[nodiscard]] double tension_factor() const { return Quartic{}.tension_factor(); }
  [[nodiscard]] double profile(double z) const { return Quartic{}.profile(z); }
  [[nodiscard]] std::optional<double> max_curvature() const { return Quartic{}.max_curvature(); }
};

/// It rises by 2 instead of 1.
struct SteepWall {
  template <class T>
  [[nodiscard]] T shape(T phi) const {
    return 2.0 * SineWall{}.shape(phi);
  }
};

/// A scheme that forgets to take its step.
struct IdleScheme {
  explicit IdleScheme(const Problem& /*problem*/) {}
  Ledger advance(State<2>& /*state*/, double /*tau*/) { return {}; }
  [[nodiscard]] Guarantee guarantee() const { return {.holds = true, .reason = ""}; }
};

/// Half a drop on the floor of a box.
struct SittingDrop {
  Wall floor{.contact_angle = degrees(60),
             .relaxation = 0.1,
             .friction = 2.0,
             .slip_length = std::nullopt,
             .energy = SineWall{},
             .velocity = {0.0, 0.0}};
  Problem problem{.fluids = Fluids{.inner = Fluid{.density = 2, .viscosity = 0.5},
                                   .outer = {1, 0.25},
                                   .surface_tension = 1,
                                   .gravity = {0, -1}},
                  .interface = Interface{.thickness = 0.1, .mobility = 0.01, .potential = TruncatedQuartic{}},
                  .boundaries = {{"ymin", floor}, {"ymax", NoSlip{}}, {"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}}};
  Mesh<2> mesh = box_mesh(Box<2>{.max = {1, 1}, .cells = {10, 10}});
  Initial initial{.drops = {Drop{.center = {0, 0}, .radius = 0.55}}, .shape = {}, .velocity = {}, .relax = false};
  State<2> state = initial_state(problem, mesh, initial);
};

/// The same step through the class of the scheme and through a Simulation.
template <class S>
void check_scheme(SchemeKind kind, bool theorem) {
  static_assert(Scheme<S, 2>);
  SittingDrop drop;
  const SolverOptions options{.tolerance = 1e-5};
  S scheme(drop.problem, options);
  const Ledger ledger = scheme.advance(drop.state, 0.01);
  const SolverEffort effort = scheme.effort();
  CHECK((effort.newton_iterations >= 0 && effort.phase_iterations >= 0 && effort.flow_iterations > 0));
  CHECK((scheme.problem().fluids.inner.density == 2 && S(drop.problem).guarantee().holds == theorem));

  Simulation<2> simulation(
      drop.problem, drop.mesh,
      Stepping{.scheme = kind, .step = 0.01, .tolerance = {}, .adaptation = {}, .solver = options});
  State<2> state = simulation.initial_state(drop.initial);
  CHECK(simulation.advance_towards(state, 1).after.total() == Approx(ledger.after.total()));
  CHECK((state.time == 0.01 && simulation.effort().flow_iterations > 0));
  CHECK(simulation.guarantee().reason.empty() == theorem);
}

}  // namespace

TEST_CASE("1.0: curves") {
  const auto square = [](auto phi) { return phi * phi; };
  static_assert(Differentiable<decltype(square)>);
  for (const Curve& curve : {Curve(square), Curve(BranchFree{square})}) {
    CHECK((curve(3.0) == 9 && curve.slope(3.0) == 6 && curve.curvature(3.0) == 2 && curve.secant(1.0, 3.0) == 4));
    CHECK(!curve.constant());
  }
  CHECK((Curve(2).constant() == 2.0 && degenerate_mobility(4)(0.5) == 3));
  const Mixture density(Mixture::Pure{.inner = 3, .outer = 2});
  CHECK((density(1.0) == 3 && density.slope(0.0) == 0.5));
  static_assert(requires(Curve curve, Pack known, Dual<Pack> unknown) {
    curve(known) + curve.slope(known) + curve.curvature(known) + curve.secant(known, known);
    curve(unknown) + curve.slope(unknown) + curve.secant(known, unknown);
    density(known) + density.slope(known) + density(unknown) + density.slope(unknown);
  });
}

TEST_CASE("1.0: potentials and wall energies") {
  const auto check_well = [](const BulkPotential auto& given) {
    const AnyPotential any = given;
    CHECK(any.whole()(0.0) == Approx(given.convex(0.0) + given.concave(0.0)));
    CHECK(any.convex()(0.5) + any.concave()(0.5) == Approx(any.whole()(0.5)));
    CHECK((any.tension_factor() == given.tension_factor() && any.profile(1) == given.profile(1)));
    CHECK(any.max_curvature() == std::optional<double>(given.max_curvature()));
  };
  check_well(FullPotential{});
  check_well(TruncatedQuartic{});
  check_well(RelaxedObstacle{.penalty = 10});
  static_assert(BulkPotential<Quartic> && !BulkPotential<SineWall>);

  const auto check_wall = [](const WallEnergy auto& given, double at_half) {
    const AnyWallEnergy any = given;
    const Split& turned = any.split(-1);
    CHECK((any.whole()(0.5) == Approx(at_half) && any.max_curvature() == given.max_curvature()));
    CHECK(turned.convex(0.5) + turned.concave(0.5) == Approx(-at_half));
  };
  check_wall(ConvexConcaveWall{}, ConvexConcaveWall{}.convex(0.5) + ConvexConcaveWall{}.concave(0.5));
  check_wall(SineWall{}, SineWall{}.shape(0.5));
  check_wall(CubicWall{}, EquipartitionWall(Quartic{}).shape(0.5));
  check_wall(EquipartitionWall(Quartic{}), CubicWall{}.shape(0.5));
}

TEST_CASE("1.0: a problem and its state") {
  const Expression steady = [](const Position& x) { return x[1]; };
  const Expression unsteady = [](const Position& x, double time) { return x[0] * time; };
  VectorExpression vector{1.0, steady, unsteady};
  CHECK((vector[0].constant() == 1.0 && vector[1]({2, 3}, 4) == 3 && vector[2]({2, 3}, 4) == 8));
  CHECK((unsteady.unsteady() && !steady.unsteady() && degrees(180) == std::numbers::pi));

  SittingDrop drop;
  Problem channel = drop.problem;
  channel.boundaries["xmin"] = Inflow{.velocity = {1.0}, .phase = -1.0};
  channel.boundaries["xmax"] = Open{.pressure = 5.0, .phase = -1.0};
  channel.boundaries["ymax"] = Boundary(NoSlip{.velocity = {1.0}});
  CHECK_NOTHROW(validate(channel));
  CHECK_NOTHROW(validate(channel, drop.mesh));
  CHECK(Terms<2>(channel, drop.mesh, 0).ambient_pressure() == 5);
  CHECK(default_mobility(channel.fluids, 0.1) > 0);

  const State<2>& state = drop.state;
  const Level<2>& level = state;
  CHECK(level.phase.values == initial_phase(drop.problem.interface, drop.mesh, drop.initial).values);
  CHECK((level.time == 0 && level.mesh() == drop.mesh && level.velocity.values.size() == 2 * 21 * 21));
  CHECK(level.pressure.values.size() == Level<2>(drop.mesh).chemical_potential.values.size());
  CHECK((state.step == 0 && state.past.empty() && State<2>(drop.mesh).notes.empty() && state.lagged.empty()));
  CHECK(state.fields.empty());
}

TEST_CASE("1.0: the terms of the weak form") {
  const SittingDrop drop;
  const Terms<2> terms(drop.problem, drop.mesh, 0);
  CHECK((terms.density(1.0) == 2 && terms.viscosity(1.0) == 0.5 && terms.mobility(0.0) == 0.01));
  CHECK((terms.potential.max_curvature() == 2.0 && Terms<2>::potential_degree >= 4));
  CHECK(terms.boundaries().names == std::vector<std::string>{"ymin"});

  // Fields stand in for the test functions, so each term is a number. With v = (1, 0), φ = 1 and μ = x:
  const auto& space = drop.state.phase.space();
  const auto one = interpolate(space, [](const Point<2>&) { return 1.0; });
  const auto ramp = interpolate(space, [](const Point<2>& x) { return x[0]; });
  const auto along = interpolate(drop.state.velocity.space(), [](const Point<2>&) { return Point<2>{1, 0}; });
  const auto bulk = [&](auto, auto v, auto phi, auto mu) {
    return Vec{convection(v, v, v),
               incompressibility(v, mu, v, phi),
               terms.mass_flux(phi, v, mu)[0],
               terms.viscous_stress(phi, v, v),
               terms.capillarity(phi, mu, v),
               terms.weight(phi, Vec{0.0, 1.0}),
               terms.transport(phi, v, mu, mu),
               terms.chemical_potential(grad(phi), 0.0, mu, phi),
               terms.interface_energy(phi)};
  };
  const auto wall = [&](auto at, auto v, auto phi, auto mu) {
    return Vec{terms.relaxation(at),
               terms.wall_velocity(at)[0],
               terms.friction(at, phi, v)[0],
               terms.wall_stress(at, phi, grad(mu), v, 10.0, v),
               terms.wall_energy(at, [&](const Curve& shape) { return shape(phi); }),
               terms.split_wall_slope(at, phi, phi),
               terms.max_wall_curvature(at),
               terms.permeable(at),
               terms.outer_pressure(at),
               terms.end_pressure(at, phi, mu, v, mu, v, phi),
               terms.end_convection(at, phi, v, v, v, v),
               terms.phase_outflow(at, phi, v)};
  };
  const auto in_bulk = integrate(drop.mesh, over_cells(bulk, along, one, ramp));
  const auto on_wall = integrate(drop.mesh, over_boundary(terms.boundaries(), wall, along, one, ramp));
  CHECK(norm(in_bulk - Vec<double, 9>{0, 1, 1.995, 0, 1, -2, -0.99, -0.5, 0}) < 1e-12);
  CHECK(norm(on_wall - Vec<double, 12>{0.1, 0, 2, 3, -0.25, 0, SineWall{}.max_curvature() / 2}) < 1e-12);
}

TEST_CASE("1.0: the schemes") {
  check_scheme<Coupled<2>>(SchemeKind::coupled, true);
  check_scheme<Decoupled<2>>(SchemeKind::decoupled, false);
  check_scheme<Linear<2>>(SchemeKind::linear, false);
  check_scheme<Bdf2<2>>(SchemeKind::bdf2, false);
  check_scheme<Midpoint<2>>(SchemeKind::midpoint, true);
  static_assert(Scheme<Midpoint<3>, 3> && !Scheme<Simulation<2>, 2> && TwoPhaseSpace<3>::count == 4);
}

TEST_CASE("1.0: a scheme of one's own") {
  SittingDrop drop;
  State<2>& state = drop.state;
  State<2> expected = state;
  const double tau = 0.01;
  const Ledger built_in = Decoupled<2>(drop.problem, {.tolerance = 1e-8}).advance(expected, tau);

  const auto equations = [&](Step<2>& step) {
    const Terms<2>& terms = step.terms();
    step.solve_phase(transport_form<Carrier::old>(terms, state, tau) + split_potential_form(terms, state));
    step.solve_flow(momentum_form(terms, state, tau));
    // Only named, since its kernels take long to compile. examples/own_scheme.cpp runs it.
    const auto slope = [](auto phi, auto /*phi0*/) { return phi; };
    const auto wall_slope = [](auto /*at*/, auto phi, auto /*phi0*/) { return phi; };
    [[maybe_unused]] const auto form =
        transport_form<Carrier::unknown>(terms, state, tau) + potential_form(terms, state, slope, wall_slope);
    static_assert(std::is_void_v<decltype(step.solve_coupled(form))>);

    CHECK(step.phase().values.isApprox(state.phase.values + tau * step.phase_rate().values));
    const Power rates = power(terms, step.velocity(), step.chemical_potential(), state.phase, step.phase_rate());
    CHECK(rates.dissipation == Approx(step.power(state.phase, step.phase_rate()).dissipation));
    step.end_with(step.velocity());
    return Power{.dissipation = rates.dissipation, .gravity = rates.gravity, .boundary = rates.boundary};
  };
  StepSolver<2> solver(drop.problem, {.tolerance = 1e-8});
  const StepOptions options{.inertia = 1, .coefficients = Moment::start, .energy_stable = true};
  const Ledger ledger = solver.advance(state, tau, equations, options);
  CHECK(ledger.numerical_dissipation() == Approx(built_in.numerical_dissipation()));
  CHECK((solver.effort().flow_iterations > 0 && solver.problem().boundaries.size() == 4));
  static_assert(Moment::middle != Moment::end && std::copyable<StepSolver<2>>);
}

TEST_CASE("1.0: the control of steps and of the mesh") {
  SittingDrop drop;
  Decoupled<2> scheme(drop.problem);
  const StepControlOptions options{.tolerance = 1e-2, .order = 1, .undamped = false, .first_step = 0.01};
  CHECK(StepControl<2>(drop.problem, options).advance_towards(scheme, drop.state, 0.005).physical_dissipation > 0);
  CHECK(drop.state.time == 0.005);

  MeshControl<2> control(drop.problem, drop.mesh, Adaptation{.finest = 0.08});
  State<2> state = control.initial_state(drop.initial);
  CHECK(control.advance(scheme, state, 0.01).physical_dissipation > 0);
  CHECK((state.time == 0.01 && state.mesh().cell_count() > drop.mesh.cell_count()));
}

TEST_CASE("1.0: the ledger and the measures") {
  Ledger ledger{.before = Energy{.kinetic = 20, .interface = 2, .wall = 1},
                .after = {1, 1, 1},
                .physical_dissipation = 8,
                .gravity_work = 4,
                .boundary_work = 2,
                .remesh_energy = 1};
  CHECK((ledger.before.total() == 23 && ledger.numerical_dissipation() == 19));
  CHECK((ledger += Ledger{.gravity_work = 1}).gravity_work == 5);

  const SittingDrop drop;
  const double area = std::numbers::pi / 4 * 0.55 * 0.55, length = std::numbers::pi / 2 * 0.55;
  CHECK(energy(drop.problem, drop.state).interface == Approx(length).epsilon(0.1));
  CHECK(energy(Terms<2>(drop.problem, drop.mesh, 0), drop.state).kinetic == 0);
  const Measures<2> measures = measure(drop.state);
  CHECK(measures.drop_volume == Approx(area).epsilon(0.02));
  CHECK(measures.interface_area == Approx(length).epsilon(0.02));
  CHECK((measures.phase_integral < 0 && measures.centroid[0] > measures.drop_centroid[0]));
  CHECK(norm(measures.velocity) + norm(measures.drop_velocity) + measures.max_speed == 0);

  const LevelPiece<2> piece = level_set(drop.state.phase).at(0);
  CHECK((dot(piece.corners[0], piece.normal) == Approx(0.55).epsilon(0.05) && piece.cell > 0));
  const ContactPoint<2> contact = contact_points(drop.problem, drop.state).at(0);
  CHECK((contact.boundary == "ymin" && contact.position[0] == Approx(0.55)));
  CHECK(contact.angle == Approx(degrees(90)).epsilon(0.1));
}

TEST_CASE("1.0: warnings") {
  SittingDrop drop;
  Problem thin = drop.problem;
  thin.interface.thickness = 0.01;
  const Warning first = review(thin, drop.mesh, drop.initial, RunPlan{.end = 1, .step = 0.01, .finest = 0.1}).at(0);
  CHECK((first.concern == Concern::resolution && !first.message.empty()));
  static_assert(Concern::long_step != Concern::dissolving && Concern::overshoot != Concern::data &&
                Concern::mobility != Concern::data);

  Monitor monitor(drop.problem, Guarantee{}), resumed = monitor;
  monitor.observe(drop.state, {}, measure(drop.state));
  drop.state.step = 1;
  monitor.observe(drop.state, {.physical_dissipation = 2}, measure(drop.state));
  resumed.restore(monitor.record());
  const InequalityVerdict verdict = resumed.inequality();
  CHECK((!verdict.held && verdict.worst == -2 && verdict.step == 1));
  CHECK((verdict.largest_dissipation == 2 && verdict.created == 2));
  CHECK(resumed.warnings().at(0).concern == Concern::inequality);
}

TEST_CASE("1.0: the files of a run") {
  const Scratch folder;
  const SittingDrop drop;
  const State<2>& state = drop.state;
  const Energy first = energy(drop.problem, state);
  const Ledger ledger{.before = first, .after = first};
  History<2> history(folder / "history.csv");
  history.write(state, ledger);
  History<2>(folder / "history.csv", history.sync(), first.interface).write(state, ledger, measure(state));
  CHECK(std::ranges::count(folder.read("history.csv"), '\n') == 3);

  ContactHistory<2> contacts(folder / "contacts.csv");
  ContactHistory<2>(folder / "contacts.csv", contacts.sync()).write(state, contact_points(drop.problem, state));
  CHECK_THAT(folder.read("contacts.csv"), Contains("step,t,boundary,x,y,angle\n0,0,ymin,"));
  write_vtu(folder / "fields.vtu", state);
  CHECK_THAT(folder.read("fields.vtu"), Contains("chemical_potential"));

  write_checkpoint(folder / "saved", state);
  write_checkpoint(folder / "saved", state, Attachments{.texts = {{"who", "me"}}, .numbers = {{"some", {1, 2}}}});
  const Checkpoint<2> saved = read_checkpoint<2>(folder / "saved");
  CHECK(saved.state.phase.values == state.phase.values);
  CHECK((saved.attachments.texts.at("who") == "me" && saved.attachments.numbers.at("some")[1] == 2));
}

// These subjects fail early, which keeps the test quick. tests/testing has those that pass.
TEST_CASE("1.0: the energy check") {
  const FullPotential wrong{.bend = -1};
  for (const Verdict& verdict : {check_energy_stability(wrong), check_potential(wrong)}) {
    const Violation violation = verdict.violation(Condition::convex).value();
    CHECK((violation.condition == Condition::convex && violation.phi && !violation.step && violation.size > 0));
    CHECK_THAT(verdict.explanation(), Contains(violation.message) && Contains(verdict.subject));
    CHECK((!verdict && !verdict.violations.empty() && !verdict.covered.empty() && !verdict.not_covered.empty()));
    std::ostringstream text;
    text << verdict;
    CHECK(text.str() == verdict.explanation());
  }
  CHECK(check_wall_energy(SteepWall{}).violation(Condition::wells));
  CHECK(!check_energy_stability(AnyPotential(wrong)));
  CHECK(!IsEnergyStable().match(SteepWall{}));
  CHECK_THAT(Verdict{}, IsEnergyStable());

  const auto make = [](const Problem& problem) { return IdleScheme(problem); };
  static_assert(SchemeFactory<decltype(make)>);
  CHECK(check_energy_stability(make).violation(Condition::consistency));
  CHECK(check_energy_stability<IdleScheme>().violation(Condition::consistency));
  const Verdict bent = check_potential(wrong);
  for (const Condition other : {Condition::finite, Condition::continuous, Condition::concave,
                                Condition::bounded_curvature, Condition::closed_form, Condition::solvable,
                                Condition::energy_inequality, Condition::true_ledger, Condition::conservation}) {
    CHECK(bent.violation(other).has_value() == (other == Condition::concave));
  }
}
