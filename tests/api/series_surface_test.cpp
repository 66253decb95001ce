// The public names for time series that came after 1.0. Later releases must compile this file as it is.
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

TEST_CASE("a series of files with their times") {
  const Scratch folder;
  const Mesh<2> mesh = box_mesh<2>({.max = {1, 1}, .cells = {1, 1}});
  VtuFile(mesh).at_time(0.5).write(folder / "b.vtu");
  VtkSeries fresh(folder / "fresh.pvd");
  fresh.add({.time = 0.5, .file = "b.vtu"});
  VtkSeries resumed(folder / "resumed.pvd", fresh.frames());
  resumed.add({.time = 1, .file = "c.vtu"});
  CHECK(resumed.frames().size() == 2);
}
