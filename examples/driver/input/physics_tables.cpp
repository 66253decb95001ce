#include <meniscus/energy/mobility.hpp>
#include <meniscus/model/advice.hpp>

#include "tables.hpp"

namespace driver {
namespace {

using namespace meniscus;

Fluid read_fluid(const Entry& table) {
  table.allow({"density", "viscosity"});
  return {.density = table["density"].number(Sign::positive), .viscosity = table["viscosity"].number(Sign::positive)};
}

AnyPotential read_potential(const Entry& table) {
  const std::string name = table["potential"].or_else("poly2").word({"poly", "poly2", "obstacle"});
  const Entry entry = table["penalty"];
  const double penalty = entry.or_else(RelaxedObstacle{}.penalty).number();
  if (!(penalty > 1 && penalty <= 1e8)) entry.fail(fmt::format("must be above 1 and at most 1e8, but is {}", penalty));
  if (name == "obstacle") {
    try {
      return RelaxedObstacle{.penalty = penalty};
    } catch (const InputError& error) {
      entry.fail(fmt::format("cannot be {}: {}", penalty, error.what()));
    }
  }
  // It may be there, so that --set alone can change the potential.
  entry.erase();
  return name == "poly" ? AnyPotential(Quartic{}) : AnyPotential(TruncatedQuartic{});
}

}  // namespace

Fluids read_fluids(const Entry& table, int dimension) {
  table.allow({"inner", "outer", "surface_tension", "gravity"});
  return {.inner = read_fluid(table["inner"]),
          .outer = read_fluid(table["outer"]),
          .surface_tension = table["surface_tension"].number(Sign::positive),
          .gravity = table["gravity"] ? table["gravity"].point(dimension) : Position{}};
}

Interface read_interface(const Entry& table, const Fluids& fluids) {
  table.allow({"thickness", "mobility", "potential", "penalty", "degenerate"});
  const double thickness = table["thickness"].number(Sign::positive);
  const double mobility = table["mobility"].or_else(default_mobility(fluids, thickness)).number(Sign::positive);
  return {.thickness = thickness,
          .mobility = table["degenerate"].flag() ? degenerate_mobility(mobility) : Curve(mobility),
          .potential = read_potential(table)};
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
