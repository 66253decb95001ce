// Hysteresis, line friction, laws and data that change in time: the inequality, the ledger and the refusals.
#include <random>

#include "schemes/drops.hpp"

using namespace drops;

namespace {

template <int Dim>
void make_precise(Flow<Dim>& flow) {
  flow.problem.interface.precise = PreciseModel{};
  flow.problem.interface.potential = BroadWell{};
  flow.wall("ymin").energy = FlatWall{};
}

Wall sticky(Expression advancing = degrees(110), Expression receding = degrees(70)) {
  return {.advancing_angle = std::move(advancing), .receding_angle = std::move(receding)};
}

/// Each ledger must begin where the one before it ended, and the last one must end with the energy of the state.
template <int Dim>
std::vector<Ledger> run(const Flow<Dim>& flow, State<Dim>& state, const Stepping& stepping, double end) {
  Simulation<Dim> simulation(flow.problem, flow.mesh, stepping);
  std::vector<Ledger> ledgers;
  while (state.time < end) {
    const double before = (ledgers.empty() ? energy(flow.problem, state) : ledgers.back().after).total();
    ledgers.push_back(simulation.advance_towards(state, end));
    CHECK_THAT(ledgers.back().before.total(), WithinAbs(before, 1e-10));
  }
  CHECK_THAT(ledgers.back().after.total(), WithinAbs(energy(flow.problem, state).total(), 1e-10));
  return ledgers;
}

Ledger sum_of(const std::vector<Ledger>& ledgers) {
  Ledger sum = ledgers.front();
  for (std::size_t i = 1; i < ledgers.size(); ++i) sum += ledgers[i];
  return sum;
}

/// A wall with every feature in some of the draws, and a rough state whose springs are all taut at random.
template <int Dim>
void check_random_case(Flow<Dim> flow, SchemeKind scheme, bool precise, std::mt19937& random) {
  const auto between = [&](double low, double high) { return low + (high - low) * (random() / 4294967296.0); };
  const double middle = between(0.9, 2.2), width = between(0.02, 0.4), swing = between(0, 0.3);
  const auto angle = [=](double side) {
    return [=](const Position& x, double t) {
      return middle + side * width * (1.1 + sin(9 * x[0])) / 2 + swing * sin(5 * t);
    };
  };
  Wall& wall = flow.wall("ymin") = sticky(angle(1), angle(-1));
  if (between(0, 1) < 0.5) wall.slip_length = between(0.01, 0.3);
  if (between(0, 1) < 0.5) wall.line_friction = between(0.1, 3);
  if (between(0, 1) < 0.4) wall.microscopic_length = 1e-6;
  if (between(0, 1) < 0.4 && !flow.mesh.axisymmetric())
    wall.velocity = {[](const Position& x) { return x[0] * (1 - x[0]); }};
  if (precise) make_precise(flow);
  State<Dim> state = flow.start();
  for (double& phi : state.phase.values) phi += between(-0.15, 0.15);
  std::vector<double>& forces = state.notes["meniscus.grip.ymin"];
  forces.resize(detail::WallPoints<Dim>(flow.mesh, "ymin").size());
  for (double& force : forces) force = between(-0.3, 0.3);
  const double tau = std::pow(10, between(-3, scheme == SchemeKind::coupled ? 0 : -1));
  CAPTURE(name_of(scheme), precise, tau, wall.slip_length.value_or(0), wall.line_friction,
          wall.microscopic_length.has_value());
  CHECK(lowest_remainder(run(flow, state, {.scheme = scheme, .step = tau}, 3 * tau)) >= -1e-5);
}

}  // namespace

TEST_CASE("the inequality holds on real walls, from random states") {
  std::mt19937 random(16);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (int draw = 0; draw < 15; ++draw) {
    const auto flow = sessile_drop<2>({.cells = {10, 10}, .axisymmetric = draw % 5 == 4}, 0.08);
    check_random_case(flow, draw % 3 == 0 ? SchemeKind::coupled : SchemeKind::midpoint, draw % 3 == 2, random);
  }
  check_random_case(sessile_drop<3>({.cells = {4, 4, 4}}, 0.16), SchemeKind::coupled, false, random);
  check_random_case(sessile_drop<3>({.cells = {4, 4, 4}}, 0.16), SchemeKind::midpoint, true, random);
}

TEST_CASE("what a real wall dissipates and does is booked, and not left to the remainder") {
  Flow<2> flow = sessile_drop<2>({.cells = {12, 12}}, 0.07);
  Wall& wall = flow.wall("ymin") = Wall{.contact_angle = degrees(40)};
  SECTION("hysteresis") { wall = sticky(degrees(50), degrees(10)); }
  SECTION("a line friction") { wall.line_friction = 2, wall.slip_length = 0.1; }
  SECTION("a microscopic length") { wall.microscopic_length = 1e-8; }
  SECTION("an angle that changes") {
    wall.contact_angle = [](const Position&, double t) { return 1.5 - 2 * t; };
  }
  SECTION("hysteresis and a law on a moving wall") {
    wall = sticky();
    wall.microscopic_length = 1e-8;
    wall.velocity = {[](const Position& x) { return -2 * x[0] * (1 - x[0]); }};
  }
  for (const SchemeKind scheme : {SchemeKind::midpoint, SchemeKind::bdf2}) {
    CAPTURE(name_of(scheme));
    State<2> state = flow.start();
    run(flow, state, {.scheme = scheme, .step = 0.002}, 0.1);
    const Ledger sum = sum_of(run(flow, state, {.scheme = scheme, .step = 0.002}, 0.3));
    CHECK(std::abs(sum.numerical_dissipation()) < 0.01 * sum.physical_dissipation);
  }
}

TEST_CASE("a jump of the angle does the work of the wetted area") {
  Flow<2> flow = sessile_drop<2>({.cells = {12, 12}}, 0.07);
  flow.problem.fluids.gravity = {};
  flow.wall("ymin") = {.contact_angle = [](const Position&, double t) { return degrees(t < 0.05 ? 90 : 60); }};
  for (const std::optional<double> step : {std::optional<double>(), std::optional(0.05 / 49), std::optional(0.0011)}) {
    State<2> state = flow.start();
    const Ledger sum = sum_of(run(flow, state, {.scheme = SchemeKind::midpoint, .step = step}, 0.06));
    // σ (cos 90° − cos 60°) times half of the wet length less the dry one
    CHECK_THAT(sum.boundary_work, WithinRel(0.5 * -0.5 * (0.7 - 0.3) / 2, 0.1));
    CHECK(std::abs(sum.numerical_dissipation()) < 0.02 * std::abs(sum.boundary_work));
  }
}

TEST_CASE("gravity that changes accelerates a free fluid by its integral") {
  const Flow<2> flow{{.fluids = {{1, 1}, {2, 1}, 1},
                      .interface = {0.1, 1e-3},
                      .boundaries = {{"ymin", FreeSlip{}}, {"ymax", FreeSlip{}}},
                      .unsteady_gravity =
                          [](double t) {
                            return Position{t < 0.7 ? 2 * t : 0, -1, 0};
                          }},
                     box_mesh<2>({.max = {1, 1}, .cells = {3, 3}, .periodic = {true, false}}),
                     {}};
  State<2> state = flow.start();
  const Ledger sum = sum_of(run(flow, state, {.scheme = SchemeKind::midpoint}, 1));
  CHECK_THAT(state.velocity.at({0.5, 0.5})[0], WithinRel(0.49, 1e-3));
  CHECK_THAT(sum.gravity_work, WithinRel(0.49 * 0.49, 2e-3));
}

TEST_CASE("the springs of a wall travel with it, and through a change of mesh") {
  Flow<2> flow{{.fluids = {{1, 1}, {1, 1}, 1}, .interface = {0.05, 1e-3}, .boundaries = {{"ymin", sticky()}}},
               box_mesh<2>({.max = {1, 1}, .cells = {40, 8}, .periodic = {true, false}}),
               {}};
  const auto pattern = [](double x) { return 0.3 * std::sin(2 * std::numbers::pi * x); };
  State<2> state(flow.mesh);
  const detail::WallPoints<2> points(flow.mesh, "ymin");
  for (std::size_t k = 0; k < points.size(); ++k) state.notes["meniscus.grip.ymin"].push_back(pattern(points[k].x[0]));
  const auto check = [&](const Mesh<2>& mesh, const std::vector<double>& forces, double shift) {
    const detail::WallPoints<2> places(mesh, "ymin");
    REQUIRE(forces.size() == places.size());
    for (std::size_t k = 0; k < places.size(); ++k)
      CHECK_THAT(forces[k], WithinAbs(pattern(places[k].x[0] - shift), 0.02));
  };

  State<2> finer(box_mesh<2>({.max = {1, 1}, .cells = {64, 4}, .periodic = {true, false}}));
  detail::transfer_grip(flow.problem, state, finer);
  check(finer.mesh(), finer.notes.at("meniscus.grip.ymin"), 0);
  finer.notes = state.notes;
  flow.problem.boundaries["ymax"] = FreeSlip{};
  CHECK_THROWS_WITH(energy(flow.problem, finer), Contains("hysteresis of `ymin` for another mesh"));

  flow.wall("ymin").velocity = {1.0};
  const auto wave = [&](double shift) {
    return interpolate(state.phase.space(), [&](const Point<2>& x) { return 2 * pattern(x[0] - shift); });
  };
  state.phase = wave(0);
  const detail::Grip<2> grip(flow.problem, state, 0.3, 0.3);
  state.phase = wave(0.3);
  const auto outcome = grip.outcome(quadratic_phase(state));
  check(flow.mesh, outcome.forces.at("meniscus.grip.ymin"), 0.3);
  CHECK(outcome.dissipation == 0);
}

TEST_CASE("a scheme that cannot take a real wall says so") {
  Flow<2> flow = sessile_drop<2>({.cells = {6, 6}}, 0.1);
  flow.wall("ymin") = sticky();
  CHECK_THROWS_WITH(Linear<2>(flow.problem), Contains("`linear`") && Contains("`ymin`") && Contains("hysteresis"));
  flow.wall("ymin") = {.slip_length = 0.1, .line_friction = 1};
  CHECK_THAT(Decoupled<2>(flow.problem).guarantee().reason, Contains("line friction"));
  State<2> state = flow.start();
  CHECK_THROWS_WITH(StepSolver<2>(flow.problem).advance(state, 0.1, [](Step<2>&) { return Power{}; }),
                    Contains("`ymin`, which has a line friction") && Contains("real_walls"));
}

TEST_CASE("a wrong wall is refused") {
  Flow<2> flow = sessile_drop<2>({.cells = {6, 6}}, 0.1);
  const auto refused = [&](const Wall& wall, const char* cause) {
    flow.wall("ymin") = wall;
    CHECK_THROWS_WITH(flow.start(), Contains(cause) && Contains("`ymin`"));
  };
  refused({.advancing_angle = 1.0}, "both an advancing and a receding angle");
  refused(sticky(1.0, 1.1), "must not exceed");
  refused(sticky(1.0, [](const Position& x) { return 0.5 + x[0]; }), "must not exceed");
  refused(sticky(110, 70), "advancing angle of `ymin` is 110 radians");
  refused({.relaxation = 1, .line_friction = 1}, "both a relaxation and a line friction");
  refused({.line_friction = -1}, "line friction");
  refused({.microscopic_length = 0.05}, "slip_length");
  refused({.friction = 0.0, .microscopic_length = 1e-9}, "no friction");
}
