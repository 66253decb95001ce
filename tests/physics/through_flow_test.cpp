// Flows of one fluid whose velocity and power are known exactly.
#include "support/thread_ranks.hpp"
#include "trial.hpp"

using namespace physics;

namespace {

constexpr double viscosity = 0.7, slip = 0.15, push = 3, step = 0.025;
constexpr int steps = 200;

Wall slipping(const VectorExpression& velocity = {}) { return {.slip_length = slip, .velocity = velocity}; }

// Between walls at y = 0 and 1, and in a pipe of unit radius, under the pressure gradient `push`.
double channel(double y) { return push / (2 * viscosity) * (y * (1 - y) + slip); }
double pipe(double radius) { return push / (4 * viscosity) * (1 - radius * radius + 2 * slip); }
constexpr double channel_flux = push / (2 * viscosity) * (1.0 / 6 + slip);
constexpr double pipe_flux = pi * push / (4 * viscosity) * (0.5 + 2 * slip);

template <int Dim, class Exact>
void check_steady(const Problem& problem, const Mesh<Dim>& mesh, const Exact& exact, double boundary_power,
                  double gravity_power = 0) {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  const Trial<Dim> trial(problem, mesh, {}, scheme, step, steps);
  // Over two steps, since the midpoint scheme keeps a trace of the solver's errors, which flips its sign in each.
  Ledger last = trial.ledgers[steps - 2];
  last += trial.ledgers[steps - 1];
  const double scale = 2 * step * (boundary_power + gravity_power);
  CHECK(trial.error(exact) < 1e-3);
  CHECK_THAT(last.boundary_work, WithinAbs(2 * step * boundary_power, 1e-4 * scale));
  CHECK_THAT(last.gravity_work, WithinAbs(2 * step * gravity_power, 1e-4 * scale));
  CHECK_THAT(last.numerical_dissipation(), WithinAbs(0, 1e-4 * scale));
}

Mesh<2> square(bool periodic) { return box_mesh<2>({.max = {1, 1}, .cells = {3, 3}, .periodic = {periodic, false}}); }

Problem with_ends(Problem problem, bool periodic, const Boundary& first, const Boundary& second, char axis = 'x') {
  if (!periodic) problem.boundaries.insert({{axis + std::string("min"), first}, {axis + std::string("max"), second}});
  return problem;
}

}  // namespace

TEST_CASE("Couette flow slips, and the moving wall does its work") {
  const bool periodic = GENERATE(true, false), sticks = GENERATE(true, false);
  CAPTURE(periodic, sticks);
  const double shear = 2 / (1 + (sticks ? 1 : 2) * slip);
  const Boundary lid = sticks ? Boundary(NoSlip{.velocity = {2.0}}) : slipping({2.0});
  const auto exact = [&](const Point<2>& x) { return Point<2>{shear * (x[1] + slip), 0}; };
  check_steady(with_ends(one_fluid(viscosity, {{"ymin", slipping()}, {"ymax", lid}}), periodic, Open{}, Open{}),
               square(periodic), exact, viscosity * shear * 2);
}

TEST_CASE("Gravity drives a periodic channel") {
  const auto exact = [](const Point<2>& x) { return Point<2>{channel(x[1]), 0}; };
  check_steady(one_fluid(viscosity, {{"ymin", slipping()}, {"ymax", slipping()}}, {push}), square(true), exact, 0,
               push * channel_flux);
}

TEST_CASE("A pressure or an inflow drives a slanted channel, whatever the level of the pressure") {
  const bool given = GENERATE(false, true);
  const double angle = 0.6, ambient = GENERATE(0.0, 1e5);
  CAPTURE(given, ambient);
  const auto exact = [=](const auto& x) { return turned(Point<2>{channel(turned(x, -angle)[1]), 0}, angle); };
  const Boundary inlet = given ? Boundary(Inflow{.velocity = components(exact)}) : Open{.pressure = ambient + push};
  const Problem walls = one_fluid(viscosity, {{"ymin", slipping()}, {"ymax", slipping()}});
  check_steady(with_ends(walls, false, inlet, Open{.pressure = ambient}),
               mapped(square(false), [=](const Point<2>& x) { return turned(x, angle); }), exact, push * channel_flux);
}

TEST_CASE("Gravity or a pressure drives an axisymmetric pipe") {
  const bool periodic = GENERATE(true, false);
  CAPTURE(periodic);
  const auto mesh = box_mesh<2>({.max = {1, 1}, .cells = {3, 3}, .axisymmetric = true, .periodic = {false, periodic}});
  const Problem wall = one_fluid(viscosity, {{"xmax", slipping()}}, {0, periodic ? push : 0});
  const auto exact = [](const Point<2>& x) { return Point<2>{0, pipe(x[0])}; };
  check_steady(with_ends(wall, periodic, Open{.pressure = push}, Open{}, 'y'), mesh, exact,
               periodic ? 0 : push * pipe_flux, periodic ? push * pipe_flux : 0);
}

TEST_CASE("In 3D the flow slips along edges, and through the corners of open ends") {
  const Problem walls =
      one_fluid(viscosity, {{"ymin", slipping()}, {"ymax", slipping()}, {"zmin", FreeSlip{}}, {"zmax", FreeSlip{}}});
  const auto mesh =
      mapped(box_mesh<3>({.max = {1, 1, 1}, .cells = {2, 3, 2}}), [](const Point<3>& x) { return turned(x, 0.6); });
  const auto exact = [](const Point<3>& x) { return turned(Point<3>{channel(turned(x, -0.6)[1])}, 0.6); };
  check_steady(with_ends(walls, false, Open{.pressure = push}, Open{}), mesh, exact, push * channel_flux);
}

TEST_CASE("A wall shears a doubly periodic layer along any direction") {
  const Problem problem = one_fluid(viscosity, {{"ymin", slipping()}, {"ymax", slipping({0.6, 0.0, 0.8})}});
  const auto mesh = box_mesh<3>({.max = {1, 1, 1}, .cells = {1, 2, 3}, .periodic = {true, false, true}});
  const auto exact = [](const Point<3>& x) { return (x[1] + slip) / (1 + 2 * slip) * Point<3>{0.6, 0, 0.8}; };
  check_steady(problem, mesh, exact, viscosity / (1 + 2 * slip));
}

TEST_CASE("A fast flow feels the static pressure, also where one name covers both ends") {
  MeshData<2> data = square(false).data();
  auto& ends = data.boundaries.at("xmin");
  ends.insert(ends.end(), data.boundaries.at("xmax").begin(), data.boundaries.at("xmax").end());
  data.boundaries.erase("xmax");
  const Open both{.pressure = [](const Position& x) { return push * (1 - x[0]); }};
  check_steady(
      one_fluid(viscosity, {{"ymin", slipping()}, {"ymax", slipping()}, {"xmin", both}}), Mesh<2>(data),
      [](const Point<2>& x) {
        return Point<2>{channel(x[1]), 0};
      },
      push * channel_flux);
}

TEST_CASE("An eddy through an open end draws in no energy") {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  const Problem cup = one_fluid(1e-3, {{"xmin", FreeSlip{}}, {"xmax", NoSlip{}}, {"ymin", NoSlip{}}, {"ymax", Open{}}});
  const Initial stirred{.velocity = {0.0, [](const Position& x) { return std::cos(pi * x[0]); }}};
  const Trial<2> trial(cup, box_mesh<2>({.max = {1, 1}, .cells = {8, 8}}), stirred, scheme, 0.01, 150);
  for (const Ledger& ledger : trial.ledgers) REQUIRE(ledger.after.kinetic < ledger.before.kinetic);
}

TEST_CASE("A run starts at the pressure of its open ends") {
  const Problem walls = one_fluid(1, {{"ymin", NoSlip{}}, {"ymax", NoSlip{}}});
  const auto state = initial_state(with_ends(walls, false, NoSlip{}, Open{.pressure = 1e5}), square(false), {});
  CHECK_THAT(state.pressure.at({0.3, 0.4}), WithinRel(1e5, 1e-12));
}

TEST_CASE("An inflow that starts from rest brings in the fluid that it names, at its rate") {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  const Inflow inflow{.velocity = {[](const Position&, double t) { return std::sin(pi * t); }}, .phase = 1.0};
  const Problem walls = one_fluid(1, {{"ymin", FreeSlip{}}, {"ymax", FreeSlip{}}});
  const Trial<2> trial(with_ends(walls, false, inflow, Open{}), box_mesh<2>({.max = {3, 1}, .cells = {18, 2}}), {},
                       scheme, 0.025, 40);
  CHECK_THAT(measure(trial.state).phase_integral + 3, WithinRel(4 / pi, 0.01));
  const double flux =
      integrate(trial.state.mesh(), over_cells([](auto, auto v) { return v[0] / 3; }, trial.state.velocity));
  CHECK_THAT(flux, WithinAbs(0, 1e-3));
}

TEST_CASE("Inflows that balance need no open end, though a plug loses some flux at the walls") {
  const auto mesh = box_mesh<2>({.max = {2, 1}, .cells = {8, 6}});
  const Problem walls = one_fluid(1, {{"ymin", NoSlip{}}, {"ymax", NoSlip{}}});
  const Inflow outlet{.velocity = {[](const Position& x) { return pi / 2 * std::sin(pi * x[1]); }}};
  const Trial<2> trial(with_ends(walls, false, Inflow{.velocity = {1.0}}, outlet), mesh, {}, SchemeKind::bdf2, 0.1, 10);
  CHECK_THAT(measure(trial.state).phase_integral, WithinRel(-2.0, 1e-6));
  CHECK_THAT(trial.state.velocity.at({1, 0.5})[0], WithinRel(1.5, 0.04));
  CHECK_THROWS_WITH(Simulation<2>(with_ends(walls, false, Inflow{.velocity = {1.02}}, outlet), mesh, {}),
                    Contains("no way out"));
}

TEST_CASE("Every process finds the flow through the whole of an open end") {
  const auto outward = [](const Mesh<2>& part) {
    const detail::CommunicatorScope scope(part.communicator());
    const auto shear = interpolate(Space<2, 2, 2>(part), [](const Point<2>& x) { return Point<2>{x[1], 0}; });
    return detail::ThroughFlow<2>(shear, part.boundaries().at("xmax")).outward;
  };
  for (const double found : support::on_parts(3, box_mesh<2>({.max = {1, 1}, .cells = {4, 4}}), outward))
    CHECK_THAT(found, WithinRel(0.5, 1e-12));
}
