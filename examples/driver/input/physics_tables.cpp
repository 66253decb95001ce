#include <meniscus/energy/mobility.hpp>
#include <meniscus/model/advice.hpp>

#include "modules.hpp"
#include "tables.hpp"

namespace driver {
namespace {

using namespace meniscus;

Fluid read_fluid(const Entry& table) {
  table.allow({"density", "viscosity"});
  return {.density = table["density"].number(Sign::positive), .viscosity = table["viscosity"].number(Sign::positive)};
}

AnyPotential read_potential(const Entry& table, int dimension) {
  const TableKeys keys(table, dimension);
  AnyPotential potential = keys.choose(table["potential"].or_else("poly2"), catalogue().potentials());
  table.allow(keys.with_asked({"thickness", "mobility", "potential", "penalty", "degenerate"}));
  const std::vector<std::string> asked = keys.with_asked({});
  if (std::find(asked.begin(), asked.end(), "penalty") == asked.end()) {
    // It may be there, so that --set alone can change the potential.
    read_penalty(keys);
    table["penalty"].erase();
  }
  return potential;
}

}  // namespace

double read_penalty(const app::Keys& keys) {
  const double penalty = keys.number("penalty", RelaxedObstacle{}.penalty);
  if (penalty <= 1 || penalty > 1e8)
    keys.refuse("penalty", fmt::format("must be above 1 and at most 1e8, but is {}", penalty));
  return penalty;
}

Fluids read_fluids(const Entry& table, int dimension) {
  table.allow({"inner", "outer", "surface_tension", "gravity"});
  return {.inner = read_fluid(table["inner"]),
          .outer = read_fluid(table["outer"]),
          .surface_tension = table["surface_tension"].number(Sign::positive),
          .gravity = table["gravity"] ? table["gravity"].point(dimension) : Position{}};
}

Interface read_interface(const Entry& table, const Fluids& fluids, int dimension) {
  const AnyPotential potential = read_potential(table, dimension);
  const double thickness = table["thickness"].number(Sign::positive);
  const double mobility = table["mobility"].or_else(default_mobility(fluids, thickness)).number(Sign::positive);
  return {.thickness = thickness,
          .mobility = table["degenerate"].flag() ? degenerate_mobility(mobility) : Curve(mobility),
          .potential = potential};
}

Initial read_initial(const Entry& table, int dimension) {
  table.allow({"shape", "velocity", "relax", "drop"});
  Initial initial{.velocity = table["velocity"].vector(dimension, Time::steady), .relax = table["relax"].flag()};
  if (table["shape"]) initial.shape = table["shape"].expression(Time::steady);
  const Entry drops = table["drop"];
  for (const Entry& drop : drops.is(Value::Kind::table) ? std::vector{drops} : drops.items()) {
    drop.allow({"center", "radius"});
    initial.drops.push_back(
        {.center = drop["center"].point(dimension), .radius = drop["radius"].number(Sign::positive)});
  }
  return initial;
}

}  // namespace driver
