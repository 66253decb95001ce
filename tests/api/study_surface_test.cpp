// Uses each public name of the measures and the set-ups, as a program would. A later release must still compile this.
#include <fstream>
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

TEST_CASE("A program carves a box, starts a drop by its volume, and tabulates the measures") {
  const Box<2> box{.max = {4e-3, 2e-3}, .cells = {20, 10}};
  const SolidPicture picture{.width = 2, .height = 2, .grey = {255, 0, 255, 255}};
  const std::vector<Solid> solids{{.name = "solid", .shape = SolidBall{.center = {3e-3, 0}, .radius = 3e-4}},
                                  {"solid", SolidBox{.min = {2.2e-3, -1}, .max = {2.4e-3, 2e-4}}},
                                  {"solid", SolidPolygon{.corners = {{0, 2e-3}, {0, 1.6e-3}, {4e-4, 2e-3}}}},
                                  {"solid", picture}};
  static_assert(max_solid_count > 0 && max_polygon_corners > 0 && max_picture_pixels > 0);
  validate(solids[0], box);
  const Patch patch{.name = "spot", .on = "ymin", .where = [](const Point<3>& x) { return x[0] < 2e-3; }};
  const Mesh<2> mesh = with_patch(without_closed_pores(carved_mesh(box, solids), {"xmin"}), patch, 1e-4);
  CHECK(mesh.data().round_solids.size() == 1);

  const NamedFluid& water = named_fluid("water");
  CHECK((water.name == "water" && water.fluid.density > 998 && water.against_water == 0));
  CHECK(known_tension(water, known_fluids()[0]) == water.tension);
  Problem problem{.fluids = fluid_pair("water", "air")};
  problem.interface = choose_numerics(problem, 2, {.value = 1e-3}, 8).interface;
  for (const auto& boundary : mesh.boundaries()) problem.boundaries[boundary.first] = NoSlip{};
  const State<2> first = initial_state(problem, mesh, {.drops = {drop_of_volume(mesh, {1e-3, 0}, 8e-7)}});
  const Initial next = initial_from(first, mesh, StartingProfile::kept);
  CHECK((next.phase && !initial_from(first, mesh, StartingProfile::planar).phase));
  const auto& [drops, shape, velocity, relax] = next;
  CHECK((drops.empty() && shape && !relax && velocity[0].constant()));

  DropTracker<2> tracker;
  tracker.restore(tracker.record());
  const DropMeasures<2> drop = tracker.observe(problem, first).at(0);
  CHECK_THAT(drop.volume, WithinRel(8e-7, 0.02));
  CHECK((drop.number == 0 && drop.centroid[1] < drop.extent[1] && norm(drop.velocity) == 0 && drop.wetted_area > 0));
  const BoundaryMeasures<2> spot = measure_boundaries(problem, first).at(1);
  CHECK((spot.name == "spot" && spot.flux_inner + spot.flux_outer + spot.pressure == 0 && norm(spot.force) < 1e-3));
  CHECK_THAT(spot.wetted_area, WithinRel(drop.wetted_area, 1e-12));
  const ProbeReading<2> reading = read_probes(problem, first, {ProbePoint{.name = "in", .at = {1e-3, 1e-4}}}).at(0);
  CHECK((reading.name == "in" && reading.phase > 0.9 && reading.pressure == 0 && norm(reading.velocity) == 0 &&
         reading.companions.empty()));

  const Scratch scratch;
  MeasureTable<DropMeasures<2>> table(scratch / "drops.csv");
  table.write(first, measure_drops(problem, first));
  MeasureTable<DropMeasures<2>>(scratch / "drops.csv", table.sync()).write(first, {drop});
  std::ifstream file(scratch / "drops.csv");
  CHECK(std::count(std::istreambuf_iterator<char>(file), {}, '\n') == 3);

  const ErrorEstimate estimate = estimate_error({1, 2, 2.5}, 2);
  CHECK((estimate.value == 2.5 && estimate.error > 0.5 && estimate.steady));
}
