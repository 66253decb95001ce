// The modules that the `meniscus` command comes with.
#include <meniscus/app/catalogue.hpp>

#include "input/tables.hpp"

namespace meniscus::app {

Catalogue Catalogue::builtin() {
  Catalogue modules;
  modules.add_potential("poly", Quartic{})
      .add_potential("poly2", TruncatedQuartic{})
      .add_potential("broad", BroadWell{})
      .add_potential("obstacle",
                     [](const Keys& keys) { return RelaxedObstacle{.penalty = driver::read_penalty(keys)}; });
  modules.add_wall_energy("cc", ConvexConcaveWall{})
      .add_wall_energy("sin", SineWall{})
      .add_wall_energy("poly", CubicWall{})
      .add_wall_energy("flat", FlatWall{})
      .add_wall_energy("equipartition", [](const Keys& /*keys*/, const AnyPotential& potential) {
        return EquipartitionWall(potential);
      });
  modules.add_scheme("coupled", SchemeKind::coupled)
      .add_scheme("decoupled", SchemeKind::decoupled)
      .add_scheme("linear", SchemeKind::linear)
      .add_scheme("bdf2", SchemeKind::bdf2)
      .add_scheme("midpoint", SchemeKind::midpoint);
  return modules;
}

}  // namespace meniscus::app
