// Slip along walls that stand for curves, and at real corners.
#include <random>

#include "trial.hpp"

using namespace physics;

namespace {

// Rings of cells around the origin. Each ray is turned at random, by up to `jitter` of the angle between two.
Mesh<2> annulus(double inner, int rings, int rays, double jitter) {
  std::mt19937 random(1);
  MeshData<2> data;
  for (int ray = 0; ray < rays; ++ray) {
    const double angle = 2 * pi / rays * (ray + jitter * (2.0 * random() / std::mt19937::max() - 1));
    for (int ring = 0; ring <= rings; ++ring) {
      data.vertices.push_back(turned(Point<2>{std::lerp(inner, 1.0, 1.0 * ring / rings), 0}, angle));
    }
    const int here = ray * (rings + 1), next = (ray + 1) % rays * (rings + 1);
    for (int ring = 0; ring < rings; ++ring) {
      data.cells.push_back({here + ring, here + ring + 1, next + ring + 1});
      data.cells.push_back({here + ring, next + ring + 1, next + ring});
    }
    data.boundaries["hub"].push_back({here, next});
    data.boundaries["rim"].push_back({here + rings, next + rings});
  }
  return Mesh<2>(std::move(data));
}

// With cells of size 0.1 at the rim, whose lengths differ by up to a factor of four.
Mesh<2> uneven_disc() {
  MeshData<2> data = annulus(0.1, 9, 63, 0.3).data();
  const int centre = static_cast<int>(data.vertices.size());
  data.vertices.push_back({0, 0});
  for (const auto& [from, to] : data.boundaries["hub"]) data.cells.push_back({centre, from, to});
  data.boundaries.erase("hub");
  return Mesh<2>(std::move(data));
}

// A cube that is blown up into the unit ball. Its six sides remain six boundaries.
Mesh<3> ball() {
  return mapped(box_mesh<3>({.min = {-1, -1, -1}, .max = {1, 1, 1}, .cells = {6, 6, 6}}), [](const Point<3>& x) {
    return norm(x) == 0 ? x : std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[2])}) / norm(x) * x;
  });
}

template <int Dim>
Problem free_slip(const Mesh<Dim>& mesh, double viscosity, const Point<3>& gravity = {}) {
  Problem problem = one_fluid(viscosity, {}, gravity);
  for (const auto& entry : mesh.boundaries()) problem.boundaries[entry.first] = FreeSlip{};
  return problem;
}

VectorExpression rotation() {
  return components([](const Position& x) { return Point<2>{-x[1], x[0]}; });
}

template <int Dim>
void check_round_vessel(const Mesh<Dim>& mesh, SchemeKind scheme) {
  CAPTURE(scheme);
  const Trial<Dim> resting(free_slip(mesh, 0.01, {0.6, -0.8}), mesh, {}, scheme, 0.1, 5);
  CHECK(measure(resting.state).max_speed < 1e-5);
  const Trial<Dim> turning(free_slip(mesh, 0.1), mesh, {.velocity = rotation()}, scheme, 0.1, 10);
  const double first = turning.ledgers[0].before.kinetic;
  CHECK_THAT(first, WithinRel(Dim == 2 ? pi / 4 : 4 * pi / 15, Dim == 2 ? 0.01 : 0.1));
  CHECK_THAT(turning.ledgers.back().after.kinetic, WithinRel(first, 0.03));
}

}  // namespace

TEST_CASE("In a disc with uneven facets, a fluid rests under gravity and turns without friction") {
  check_round_vessel(uneven_disc(), each_scheme());
}

TEST_CASE("In a ball, a fluid rests under gravity and turns without friction") {
  check_round_vessel(ball(), SchemeKind::bdf2);
}

TEST_CASE("A turning hub drags the fluid along a slipping rim, at second order") {
  // The swirl is a r + b/r, and its shear rate −2b/r².
  const double slip = 0.2, hub = 0.5;
  const bool sticks = GENERATE(true, false);
  CAPTURE(sticks);
  const double b = 1 / (1 / (hub * hub) - 1 + 2 * slip + (sticks ? 0 : 2 * slip / std::pow(hub, 3)));
  const auto exact = [&](const Point<2>& x) { return b * (2 * slip - 1 + 1 / dot(x, x)) * Point<2>{-x[1], x[0]}; };
  const Wall turning{.slip_length = sticks ? std::nullopt : std::optional(slip), .velocity = rotation()};
  const Problem problem = one_fluid(1, {{"hub", turning}, {"rim", Wall{.slip_length = slip}}});
  const Trial<2> coarse(problem, annulus(hub, 3, 24, 0), {}, SchemeKind::bdf2, 0.05, 30);
  const Trial<2> fine(problem, annulus(hub, 6, 48, 0), {}, SchemeKind::bdf2, 0.05, 30);
  CHECK(fine.error(exact) < 0.01);
  CHECK(fine.error(exact) < coarse.error(exact) / 3);
  CHECK_THAT(fine.ledgers.back().boundary_work, WithinRel(0.05 * 4 * pi * b, 0.01));
}

TEST_CASE("The flow slips round a polygon of twelve sides, but stops in the corners of a hexagon") {
  const auto corner_speed = [](int sides) {
    const auto mesh = annulus(0.5, 3, sides, 0);
    return norm(initial_state(free_slip(mesh, 1), mesh, {.velocity = rotation()}).velocity.at({1, 0}));
  };
  CHECK_THAT(corner_speed(12), WithinRel(1.0, 0.01));
  CHECK(corner_speed(6) < 1e-12);
}

TEST_CASE("The energy inequality holds for a drop on an uneven wall that is curved, patterned and turning") {
  const SchemeKind scheme = GENERATE(SchemeKind::coupled, SchemeKind::decoupled, SchemeKind::midpoint);
  CAPTURE(scheme);
  const Wall rim{.contact_angle = [](const Position& x) { return degrees(80 + 60 * x[0]); },
                 .relaxation = scheme == SchemeKind::decoupled ? 0 : 0.05,
                 .slip_length = 0.1,
                 .velocity = rotation()};
  Problem problem = two_fluids(0.08, {0, -1});
  problem.boundaries["rim"] = rim;
  const auto mesh = uneven_disc();
  const Initial initial{.drops = {{.center = {0, -1}, .radius = 0.5}}};
  const Trial<2> trial(problem, mesh, initial, scheme, 0.05, 10);
  CHECK(trial.lowest_remainder() > -1e-5);
  CHECK_THAT(measure(trial.state).phase_integral,
             WithinRel(measure(initial_state(problem, mesh, initial)).phase_integral, 1e-12));
  CHECK(measure(trial.state).drop_centroid[0] > 0.02);
}

TEST_CASE("A drum with hysteresis lifts a drop, which one without it lets slide back") {
  const Mesh<2> mesh = annulus(0.3, 9, 78, 0.2);
  const auto turn_of = [&](Wall rim) {
    rim.energy = FlatWall{};
    rim.slip_length = 0.2;
    rim.velocity = components([](const Position& x) { return Point<2>{-0.05 * x[1], 0.05 * x[0]}; });
    const Problem problem{.fluids = {{1, 0.1}, {0.01, 0.01}, 1, {0, -2}},
                          .interface = {0.06, 0.01, BroadWell{}, PreciseModel{}},
                          .boundaries = {{"rim", rim}, {"hub", FreeSlip{}}}};
    Simulation<2> simulation(problem, mesh, {});
    State<2> state = simulation.initial_state({.drops = {{{0, -0.95}, 0.35}}});
    const auto turn_at = [&](double time) {
      while (state.time < time) simulation.advance_towards(state, time);
      const auto points = contact_points(problem, state);
      REQUIRE(points.size() == 2);
      const Point<2> middle = points[0].position + points[1].position;
      return std::atan2(middle[0], -middle[1]);
    };
    const double first = turn_at(2);
    return turn_at(8) - first;
  };
  CHECK_THAT(turn_of({.advancing_angle = degrees(125), .receding_angle = degrees(55)}), WithinRel(0.3, 0.03));
  CHECK(std::abs(turn_of({})) < 0.06);
}
