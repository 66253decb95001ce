#include <meniscus/advice/monitor.hpp>

#include "sample_case.hpp"
#include "support/catch.hpp"

using namespace meniscus;

namespace {

using Concerns = std::vector<Concern>;

Concerns concerns_of(const std::vector<Warning>& warnings) {
  Concerns concerns;
  concerns.reserve(warnings.size());
  for (const auto& warning : warnings) concerns.push_back(warning.concern);
  return concerns;
}

/// The sample, with the paper's domain and mobility.
driver::Case sliding_drop(std::vector<std::string> settings = {}) {
  settings.insert(settings.begin(),
                  {"mesh.box={min=[0, 0], max=[0.5, 2], cells=[20, 80]}", "interface={thickness=0.04}",
                   "initial.drop.0.center=[0, 1.5]", "time={step=0.004, end=0.2}"});
  return case_from(sample_case(), settings);
}

Concerns foreseen(const std::vector<std::string>& settings) { return concerns_of(sliding_drop(settings).warnings); }

/// A monitor that has seen a flat interface at y = 1.01, at rest.
struct Watched {
  driver::Case spec;
  State<2> state{std::get<Mesh<2>>(spec.mesh)};
  Monitor monitor;

  explicit Watched(const std::vector<std::string>& settings = {}, bool guaranteed = true)
      : spec(sliding_drop(settings)), monitor(spec.problem, {.holds = guaranteed}) {
    state.phase = interpolate(state.phase.space(), [](const Point<2>& x) { return std::tanh((1.01 - x[1]) / 0.057); });
    monitor.observe(state, {}, measure(state));
  }

  /// A step of 0.01 with this Δp and Δn.
  Concerns step(double physical = 0, double numerical = 0) {
    ++state.step;
    state.time += 0.01;
    monitor.observe(state, {.before = {.kinetic = physical + numerical}, .physical_dissipation = physical},
                    measure(state));
    return concerns_of(monitor.warnings());
  }

  /// The next step finds φ = `phi` within 0.04 of this place.
  Concerns appear(const Point<2>& place, double phi) {
    state.past.assign(1, state);
    const auto near =
        interpolate(state.phase.space(), [&](const Point<2>& x) { return norm(x - place) < 0.04 ? 1.0 : 0.0; });
    state.phase.values = (near.values.array() > 0).select(phi, state.phase.values);
    return step();
  }

  void move(Point<2> velocity) {
    state.velocity = interpolate(state.velocity.space(), [&](const Point<2>& /*x*/) { return velocity; });
  }
};

}  // namespace

TEST_CASE("A sound case gets no warning") {
  CHECK(foreseen({}).empty());
  CHECK(foreseen({"interface.potential=obstacle", "boundary.xmin.contact_angle=5", "time.end=3"}).empty());
  CHECK(foreseen({"interface.thickness=0.005", "mesh.adapt.finest=0.003125"}).empty());
  CHECK(foreseen({"initial={}", "interface.thickness=1e-3", "time.step=100"}).empty());
  CHECK(foreseen({"initial={shape='1 - y'}", "mesh.box.cells=[2, 80]"}).empty());
}

TEST_CASE("What will spoil a run is seen before it") {
  CHECK(foreseen({"interface.thickness=0.0125"}) == Concerns{Concern::resolution});
  CHECK(foreseen({"interface.thickness=0.025", "interface.potential=obstacle"}) == Concerns{Concern::resolution});
  CHECK(foreseen({"initial={shape='0.3 - x'}", "mesh.box.cells=[4, 400]"}) == Concerns{Concern::resolution});
  CHECK(foreseen({"time.step=0.5", "time.end=1"}) == Concerns{Concern::long_step});
  CHECK(foreseen({"initial.velocity=[0, 50]"}) == Concerns{Concern::long_step});
  CHECK(foreseen({"initial.drop.0.radius=0.05"}) == Concerns{Concern::dissolving});
  CHECK(foreseen({"initial.drop.0.radius=0.12", "interface.mobility=1e-2"}) == Concerns{Concern::dissolving});
  CHECK(foreseen({"initial.drop.0.radius=0.15"}).empty());
  CHECK(foreseen({"initial.drop.0.radius=0.15", "initial.relax=true"}) == Concerns{Concern::dissolving});
  CHECK(foreseen({"boundary.xmin.contact_angle=2.618"}) == Concerns{Concern::data});
  CHECK(foreseen({"boundary.xmin.contact_angle=pi/3 + y/10"}) == Concerns{Concern::data});
  CHECK(foreseen({"initial.drop.0.center=[0, 15]"}) == Concerns{Concern::data});
  CHECK(foreseen({"boundary.ymin.velocity=[0, 1]"}) == Concerns{Concern::data});
}

TEST_CASE("The cure of a coarse mesh is the rule h = ε") {
  const auto warnings = sliding_drop({"initial={shape='1.01 - y'}", "interface.thickness=0.0125"}).warnings;
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0].message, Contains("raise interface.thickness to 0.025"));
}

TEST_CASE("The default mobility is the paper's on its cases, and follows inertia in thin fluids") {
  const Fluids paper = sliding_drop().problem.fluids;
  CHECK(default_mobility(paper, 0.02) == Approx(2e-5));
  const auto water = [](double viscosity) {
    return default_mobility({.inner = {1000, viscosity}, .outer = {1, 1e-5}, .surface_tension = 0.07}, 2e-5);
  };
  CHECK(water(1e-3) == water(1e-4));
  CHECK(water(1) < water(1e-3) / 10);
}

TEST_CASE("A mobility is judged against its default, the flow and the slip length") {
  const std::string flat = "initial={shape='1 - y'}";
  CHECK(foreseen({flat, "interface.mobility=5e-4"}).empty());
  CHECK(foreseen({flat, "interface.mobility=2e-3"}) == Concerns{Concern::mobility});
  CHECK(foreseen({flat, "interface.mobility=2e-3", "interface.degenerate=true"}).empty());
  CHECK(foreseen({"initial={}", "interface.mobility=1"}).empty());

  CHECK(foreseen({"interface.mobility=1e-5"}).empty());
  CHECK(foreseen({"interface.mobility=1e-6"}) == Concerns{Concern::mobility});
  CHECK(foreseen({"interface.mobility=1e-6", "fluids.gravity=[0, 0]"}).empty());

  const std::string wall = "boundary.xmin={type='wall', contact_angle=60, slip_length=";
  CHECK(foreseen({wall + "0.01}"}).empty());
  CHECK(foreseen({wall + "1e-6}"}) == Concerns{Concern::mobility});
  CHECK(foreseen({wall + "1e-6}", "initial={}"}).empty());
}

TEST_CASE("A monitor sees an interface that outruns the step") {
  Watched run;
  run.move({100, 3});
  CHECK(run.step().empty());
  run.move({0, -8});
  REQUIRE(run.step() == Concerns{Concern::long_step});
  CHECK_THAT(run.monitor.warnings()[0].message, Contains("at t = 0.02 it moved 2 times its thickness"));
}

TEST_CASE("Currents across an interface at rest ask for no shorter step") {
  Watched run;
  run.state.past.push_back(run.state);
  run.move({0, -8});
  CHECK(run.step().empty());
  run.state.past[0].phase.values *= 0.5;
  CHECK(run.step() == Concerns{Concern::long_step});
}

TEST_CASE("A monitor sees either fluid dissolve, and φ overshoot") {
  for (const double sign : {-1.0, 1.0}) {
    Watched run;
    Measures<2> measures = measure(run.state);
    measures.drop_volume += sign * 0.02;
    run.monitor.observe(run.state, {}, measures);
    CHECK(run.monitor.warnings().empty());
    measures.drop_volume += sign * 0.1;
    run.monitor.observe(run.state, {}, measures);
    CHECK(concerns_of(run.monitor.warnings()) == Concerns{Concern::dissolving});
  }
  Watched run;
  run.state.phase.values *= 1.1;
  CHECK(run.step().empty());
  run.state.phase.values *= 1.3;
  CHECK(run.step() == Concerns{Concern::overshoot});
}

TEST_CASE("What passes an end has dissolved, unless both fluids have been there") {
  const double sign = GENERATE(-1.0, 1.0);
  const auto after_passing = [&](const std::string& end) {
    Watched run({"boundary." + end + "={type='open'}"});
    Measures<2> measures = measure(run.state);
    measures.drop_volume += sign * 0.12;
    measures.phase_integral += sign * 0.24;
    run.monitor.observe(run.state, {}, measures);
    return concerns_of(run.monitor.warnings());
  };
  CHECK(after_passing("xmax").empty());
  CHECK(after_passing("ymax") == Concerns{Concern::dissolving});
}

TEST_CASE("A monitor sees a drop that dissolved before the first step") {
  Watched run;
  Monitor monitor(run.spec.problem, {});
  run.state.phase.values.setConstant(-0.8);
  monitor.observe(run.state, {}, measure(run.state));
  CHECK(concerns_of(monitor.warnings()) == Concerns{Concern::dissolving});
}

TEST_CASE("A monitor sees either fluid condense on a wall, and remembers it") {
  const bool inner = GENERATE(true, false);
  Watched run;
  REQUIRE(run.appear({0, inner ? 2.0 : 0.0}, inner ? 0.1 : -0.1) == Concerns{Concern::condensing});
  Monitor resumed(run.spec.problem, {});
  resumed.restore(run.monitor.record());
  CHECK_THAT(
      resumed.warnings().at(0).message,
      Contains(inner ? "the inner fluid has condensed" : "the outer fluid has condensed") && Contains("t = 0.01"));
  std::vector<double> record = run.monitor.record();
  record.resize(26);  // as release 1.0 stored it
  resumed.restore(record);
  CHECK(resumed.warnings().empty());
}

TEST_CASE("Fluid that flows, lands, enters or separates has not condensed") {
  CHECK(Watched().appear({0, 1.04}, 0.5).empty());
  CHECK(Watched().appear({0, 1.15}, 0.5).empty());
  CHECK(Watched().appear({0.25, 1.7}, 0.5).empty());
  CHECK(Watched({"boundary.ymax={type='open'}"}).appear({0, 2}, 0.5).empty());

  Watched jumped;
  jumped.state.past.assign(1, jumped.state);
  jumped.state.phase =
      interpolate(jumped.state.phase.space(), [](const Point<2>& x) { return std::tanh((1.5 - x[1]) / 0.057); });
  const Concerns after_jump = jumped.step();
  CHECK(std::count(after_jump.begin(), after_jump.end(), Concern::condensing) == 0);

  Watched mixed;
  mixed.state.phase.values.setConstant(-0.3);
  mixed.monitor = Monitor(mixed.spec.problem, {});
  mixed.step();
  const Concerns separated = mixed.appear({0, 2}, 0.5);
  CHECK(std::count(separated.begin(), separated.end(), Concern::condensing) == 0);
}

TEST_CASE("The inequality is judged against the largest dissipation and the round-off") {
  Watched run;
  CHECK(run.step(0, -1e-13).empty());
  CHECK(run.step(1e-3, -2e-6) == Concerns{Concern::inequality});
  CHECK(run.step(1, 0).empty());
  CHECK(run.step(0.5, -2e-5) == Concerns{Concern::inequality});

  Monitor resumed(run.spec.problem, {});
  resumed.restore(run.monitor.record());
  CHECK(!resumed.inequality().held);
  CHECK(resumed.inequality().step == 4);
  CHECK(resumed.inequality().worst == Approx(-2e-5));
  CHECK_THROWS_AS(resumed.restore({1, 2}), InputError);

  Watched without_theorem({}, false);
  CHECK(without_theorem.step(1, -0.01).empty());
  CHECK(!without_theorem.monitor.inequality().held);
  CHECK(without_theorem.step(1, -0.5) == Concerns{Concern::inequality});
}

TEST_CASE("A drop in other units than its mesh is noticed") {
  const auto concerns =
      foreseen({GENERATE("initial.drop=[{center=[0.001, 0.001], radius=0.00025}]",
                         "initial.drop=[{center=[0, 15], radius=250}]", "initial={shape='1500 - y'}")});
  CHECK(std::count(concerns.begin(), concerns.end(), Concern::data) == 1);
}
