// The public names for real walls and equilibria, which came after 1.0. Later releases must compile this file as it is.
#include <meniscus/app/catalogue.hpp>
#include <meniscus/control/rest_watch.hpp>
#include <meniscus/control/settle.hpp>
#include <meniscus/energy/cox_law.hpp>
#include <meniscus/energy/wall_law.hpp>
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"

using namespace meniscus;

static_assert(Concern::condensing < Concern::film && WallLaw<CoxLaw> && std::derived_from<NoEquilibrium, Error>);
static_assert(std::constructible_from<ContactHistory<2>, std::filesystem::path, ContactColumns> &&
              ContactColumns::chord_angle != ContactColumns::both_angles);

namespace {

Problem on_wall(const Wall& wall) {
  return {.fluids = {.inner = {1, 0.01}, .outer = {0.01, 0.001}, .surface_tension = 1},
          .interface = {.thickness = 0.1, .mobility = 0.01, .potential = BroadWell{}, .precise = PreciseModel{}},
          .boundaries = {{"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}, {"ymin", wall}, {"ymax", FreeSlip{}}},
          .unsteady_gravity = [](double time) {
            return Position{0, -1e-3 * std::min(time, 1.0), 0};
          }};
}

}  // namespace

TEST_CASE("a wall and a contact point still bind to the members of 1.0") {
  const auto [angle, relaxation, friction, slip_length, energy, velocity] = Wall{.relaxation = 2};
  const auto [boundary, position, chord] = ContactPoint<2>{.angle = 3, .apparent_angle = 1};
  CHECK(relaxation + chord == 5);
}

TEST_CASE("laws and their terms") {
  const AnyWallLaw law = CoxLaw(CoxParameters{
      .inner_viscosity = 1, .outer_viscosity = 1, .surface_tension = 1, .logarithm = 2, .line_friction = 0});
  CHECK((law.drags() && !law.holds() && law.hold(0) == 0 && law.force(0.1, 0).value > 0));
  app::Catalogue().add_wall_law("cox", law);

  const Wall wall{.slip_length = 0.5, .line_friction = 3, .microscopic_length = 1e-9, .law = law};
  Problem problem = on_wall(wall);
  CHECK(inner_length(problem, wall) > inner_length(problem, wall, degrees(120)));
  problem.interface.precise.reset();
  const auto mesh = box_mesh(Box<2>{.max = {2, 1}, .cells = {40, 2}});
  const Terms<2> terms(problem, mesh, 0);
  const auto phase = interpolate(ScalarSpace<2, 1>(mesh), [](const Point<2>& x) { return std::tanh(8 * (1 - x[0])); });
  // The line advances at a speed of 0.01.
  const auto forces = [&](auto at, auto phi) {
    const Pack rate = -0.01 * grad(phi)[0];
    const Pack rest = terms.wall_hold(at, phi, [&](const Curve& shape) { return shape.slope(phi); });
    return -grad(phi)[0] * Vec<Pack, 3>{terms.wall_law(at, phi, grad(phi), rate),
                                        terms.wall_drag(at, phi, grad(phi), rate),
                                        rest + terms.wall_advection(at, grad(phi))};
  };
  const auto sums = integrate(mesh, over_boundary("ymin", forces, phase));
  CHECK_THAT(sums[0], WithinRel(0.03, 0.01));
  CHECK(sums[1] > law.force(0.01, 0).value);
  CHECK(sums[2] == 0);
  CHECK(StepOptions{.real_walls = true}.real_walls);
}

TEST_CASE("a drop settles at its advancing angle, and a run from there is at rest") {
  const Problem problem =
      on_wall({.energy = FlatWall{}, .advancing_angle = degrees(70), .receding_angle = degrees(40)});
  const auto mesh = box_mesh(Box<2>{.max = {1.8, 1.6}, .cells = {18, 16}});
  State<2> state = settle(problem, mesh, {.drops = {{{0, 0}, 1}}}, SettleOptions{.adaptation = {}, .time = 1});
  const ContactPoint<2> settled = contact_points(problem, state).at(0);
  CHECK_THAT(settled.apparent_angle / degrees(1), WithinAbs(70, 1));

  Simulation<2> simulation(problem, mesh, {});
  RestWatch first(problem, 1, 100), watch = first;
  CHECK_FALSE(first.observe(state));
  watch.restore(first.record());
  while (!watch.observe(state) && state.time < 100) simulation.advance_towards(state, 100);
  CHECK(watch.at_rest());
  CHECK(watch.speed() < 1e-2);
  CHECK(state.time < 20 * capillary_time(problem.fluids, 1));
  CHECK_THAT(contact_points(problem, state).at(0).position[0], WithinAbs(settled.position[0], 3e-3));
  CHECK(energy(problem, state).wall > energy(problem, static_cast<const Level<2>&>(state)).wall);
}
