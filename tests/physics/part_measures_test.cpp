// The measures of one state, on the parts of a mesh and on the whole.
#include <meniscus/advice/monitor.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/measure/drop_tracker.hpp>
#include <meniscus/measure/probes.hpp>

#include "instances.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"
#include "support/thread_ranks.hpp"

using namespace meniscus;

namespace {

using Figures = std::map<std::string, std::vector<double>>;

template <int Dim>
Figures figures_of(const Problem& problem, const State<Dim>& state) {
  Figures all;
  const auto add = [&](const char* name, const auto&... values) {
    const auto append = [&](const auto& value) {
      if constexpr (requires { value.entries; }) {
        all[name].insert(all[name].end(), value.entries, value.entries + Dim);
      } else {
        all[name].push_back(static_cast<double>(value));
      }
    };
    (append(values), ...);
  };
  const Measures<Dim> m = measure(problem, state);
  add("measures", m.phase_integral, m.centroid, m.velocity, m.drop_volume, m.drop_centroid, m.interface_area,
      m.max_speed, m.content);
  add("energy", energy(problem, state).wall, energy(problem, state).kinetic);
  for (const auto& point : contact_points(problem, state))
    add("contacts", point.position, point.angle, point.apparent_angle);
  for (const auto& side : measure_boundaries(problem, state))
    add("boundaries", side.force, side.pressure, side.wetted_area, side.flux_outer);
  DropTracker<Dim> tracker;
  tracker.observe(problem, state.past.at(0));
  for (const auto& drop : tracker.observe(problem, state))
    add("drops", drop.number, drop.volume, drop.centroid, drop.velocity, drop.extent, drop.wetted_area);
  for (const auto& reading : read_probes(problem, state, {{"on a vertex", {0.5, 0.25}}, {"in a cell", {0.13, 0.21}}}))
    add("probes", reading.phase, reading.pressure, reading.velocity);
  Monitor monitor(problem, {});
  for (int k = 0; k < 2; ++k) monitor.observe(state, {}, m);
  all["monitor"] = monitor.record();
  return all;
}

template <int Dim>
void compare_measures(const Problem& problem, const Mesh<Dim>& coarse, const Initial& initial, std::size_t drops) {
  Simulation<Dim> simulation(problem, coarse,
                             {.step = 0.01, .adaptation = Adaptation{.finest = problem.interface.thickness}});
  State<Dim> state = simulation.initial_state(initial);
  for (int step = 0; step < 2; ++step) simulation.advance_towards(state, 1);
  const Scratch folder;
  write_checkpoint(folder / "checkpoint", state);
  const Figures expected = figures_of(problem, state);
  REQUIRE(measure_drops(problem, state).size() == drops);
  REQUIRE(expected.contains("contacts"));
  const auto measure_part = [&](const Mesh<Dim>& part) {
    return figures_of(problem, read_checkpoint(folder / "checkpoint", part).state);
  };
  for (const Figures& found : support::on_parts(3, coarse, measure_part)) {
    for (const auto& [name, values] : expected) {
      REQUIRE(found.at(name).size() == values.size());
      for (std::size_t k = 0; k < values.size(); ++k) {
        CAPTURE(name, k, Dim);
        CHECK_THAT(found.at(name)[k], WithinAbs(values[k], 1e-8) || WithinRel(values[k], 1e-8) ||
                                          Catch::Matchers::Predicate<double>([nan = std::isnan(values[k])](double x) {
                                            return nan && std::isnan(x);
                                          }));
      }
    }
  }
}

Problem on_floor(double thickness) {
  const Wall floor{.slip_length = 0.1, .advancing_angle = degrees(80), .receding_angle = degrees(60)};
  return {.fluids = {.inner = {2, 0.5}, .outer = {1, 0.25}, .surface_tension = 1, .gravity = {0.3, -1}},
          .interface = {.thickness = thickness, .mobility = 1e-3},
          .boundaries = {{"ymin", floor}, {"ymax", NoSlip{}}}};
}

}  // namespace

TEST_CASE("parts give the measures of the whole across a periodic seam") {
  compare_measures(on_floor(0.02), box_mesh<2>({.max = {1, 1}, .cells = {4, 4}, .periodic = {true, false}}),
                   {.drops = {{{0.07, 0.02}, 0.23}, {{0.55, 0.6}, 0.15}}}, 2);
}

TEST_CASE("parts give the measures of the whole in the precise model, with a nozzle and a term") {
  Problem problem = on_floor(0.03);
  problem.interface.precise = PreciseModel{};
  problem.interface.potential = BroadWell{};
  problem.boundaries["xmin"] = Inflow{.velocity = {0.1, 0.0}, .phase = [](const Position& x) { return 0.33 - x[1]; }};
  problem.boundaries["xmax"] = Open{};
  problem.terms.push_back(modules::shear_viscosity({.inner = modules::Carreau{.rest = 0.5, .time = 10, .index = 0.5}}));
  compare_measures(problem, box_mesh<2>({.max = {1, 1}, .cells = {4, 4}}), {.drops = {{{0, 0.01}, 0.32}}}, 1);
}

TEST_CASE("parts give the measures of the whole in 3D") {
  Problem problem = on_floor(0.05);
  for (const char* name : {"xmin", "xmax", "zmin", "zmax"}) problem.boundaries[name] = FreeSlip{};
  compare_measures(problem, box_mesh<3>({.max = {0.8, 0.5, 0.5}, .cells = {3, 2, 2}}),
                   {.drops = {{{0.11, 0.02, 0.03}, 0.33}}}, 1);
}
