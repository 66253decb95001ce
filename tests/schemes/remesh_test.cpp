#include <meniscus/adapt/remesher.hpp>
#include <meniscus/fem/integrate.hpp>
#include <meniscus/measure/measures.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;
using detail::Remesher;

namespace {

template <int Dim>
Problem problem_to_remesh(const Mesh<Dim>& mesh, double thickness) {
  Problem problem{.fluids = {.inner = {1, 1}, .outer = {1, 1}, .surface_tension = 1},
                  .interface = {.thickness = thickness, .mobility = 1e-4}};
  for (const auto& entry : mesh.boundaries()) problem.boundaries[entry.first] = FreeSlip{};
  return problem;
}

// The size of the largest cell that reaches into |φ| < 0.9.
template <int Dim>
double coarsest_in_interface(const ScalarField<Dim, 1>& phase) {
  double size = 0;
  for (int cell = 0; cell < phase.mesh().cell_count(); ++cell) {
    double least = 1, most = -1;
    for (const int vertex : phase.mesh().cells()[cell]) {
      least = std::min(least, phase.at_vertex(vertex));
      most = std::max(most, phase.at_vertex(vertex));
    }
    if (least < 0.9 && most > -0.9) size = std::max(size, phase.mesh().cell_size(cell));
  }
  return size;
}

// A drop that is carried along y at unit speed. The exact profile stands in for a scheme.
struct CarriedDrop {
  double unit, finest;
  Mesh<2> coarse;
  Problem problem;
  Remesher<2> remesher;

  explicit CarriedDrop(double length = 1)
      : unit(length),
        finest(unit / 64),
        coarse(box_mesh<2>({.max = {unit, unit}, .cells = {4, 4}, .periodic = {false, true}})),
        problem(problem_to_remesh(coarse, 0.012 * unit)),
        remesher(problem, coarse, {.finest = finest}) {}

  [[nodiscard]] Initial at(double time) const { return {.drops = {{{0.5 * unit, 0.6 * unit + time}, 0.15 * unit}}}; }

  void advance(State<2>& state, double tau) const {
    state.past = {state};
    state.time += tau;
    ++state.step;
    state.phase = initial_phase(problem.interface, state.mesh(), at(state.time));
    state.velocity = interpolate(state.velocity.space(), [](const Point<2>&) { return Point<2>{0, 1}; });
  }
};

}  // namespace

TEST_CASE("the first mesh resolves a drop that the coarse one misses") {
  const auto check = [](const auto& coarse, const Position& center, double volume, double tolerance) {
    const auto inside = [=](const Position& x) { return norm(x - center) < 0.1 ? 1.0 : -1.0; };
    const Problem problem = problem_to_remesh(coarse, 0.02);
    std::array<Initial, 2> starts;
    starts[0].drops = {{center, 0.1}};
    starts[1].shape = inside;
    for (const Initial& initial : starts) {
      REQUIRE(initial_phase(problem.interface, coarse, initial).values.maxCoeff() < -0.99);
      const auto state = Remesher(problem, coarse, {.finest = 1.0 / 32}).state_at_rest(initial);
      CHECK_THAT(measure(state).drop_volume, WithinRel(volume, tolerance));
      CHECK_THAT(coarsest_in_interface(state.phase), WithinRel(1.0 / 32, 1e-9));
    }
  };
  const double pi = std::numbers::pi;
  check(box_mesh<2>({.max = {2, 2}, .cells = {2, 2}}), {0.3, 0.6}, pi * 0.01, 0.03);
  check(box_mesh<3>({.max = {1, 1, 1}, .cells = {1, 1, 1}}), {0.3, 0.6, 0}, pi * 0.002 / 3, 0.08);
}

TEST_CASE("stretched cells are refined until they resolve the interface in every direction") {
  const auto coarse = box_mesh<2>({.max = {1, 1}, .cells = {GENERATE(40, 5), 5}});
  const Problem problem = problem_to_remesh(coarse, 0.035);
  const auto state = Remesher(problem, coarse, {.finest = 0.025}).state_at_rest({.drops = {{{0.5, 0.5}, 0.25}}});
  CHECK_THAT(measure(state).interface_area, WithinRel(std::numbers::pi / 2, 0.04));
}

TEST_CASE("the fine cells follow a drop across a periodic seam, in any units") {
  std::vector<std::vector<int>> counts;
  for (const double unit : {1.0, 1e-6}) {
    CarriedDrop run{unit};
    State<2> state = run.remesher.state_at_rest(run.at(0));
    const double tau = 0.008 * unit;
    const auto ripples = [&](const Point<2>& x) { return 2 + std::sin(40 * x[0] / unit); };
    const auto amount = [](const State<2>& of) {
      return integrate(of.mesh(), over_cells([](auto, auto salt) { return salt; }, of.fields.at("salt")));
    };
    state.fields.emplace("salt", interpolate(state.phase.space(), ripples));
    auto& cells = counts.emplace_back();
    for (int step = 0; step < 56; ++step) {
      const State<2> before = state;
      if (run.remesher.adapt(state, tau)) {
        cells.push_back(state.mesh().cell_count());
        CHECK_THAT(measure(state).phase_integral, WithinRel(measure(before).phase_integral, 1e-12));
        CHECK_THAT(measure(state.past.at(0)).phase_integral, WithinRel(measure(before.past[0]).phase_integral, 1e-12));
        CHECK_THAT(amount(state), WithinRel(amount(before), 1e-12));
        CHECK(state.past[0].mesh() == state.mesh());
        CHECK(state.past[0].time == before.past[0].time);
      }
      run.advance(state, tau);
      REQUIRE(run.remesher.holds(state));
      REQUIRE(coarsest_in_interface(state.phase) < 1.001 * run.finest);
    }
    CHECK(cells.size() <= 14);
    CHECK(cells.back() < 1.1 * cells.front());
  }
  CHECK(counts[0] == counts[1]);
}

TEST_CASE("a step that outruns the band is taken again on a wider one") {
  CarriedDrop run;
  State<2> state = run.remesher.state_at_rest(run.at(0));
  const int first_count = state.mesh().cell_count();
  State<2> reached = state;
  run.advance(reached, 0.4);
  REQUIRE(!run.remesher.holds(reached));
  for (int attempt = 0; attempt < 3 && !run.remesher.holds(reached); ++attempt) {
    REQUIRE(run.remesher.widen(state, reached));
    CHECK(!run.remesher.adapt(state, 0.4));
    reached = state;
    run.advance(reached, 0.4);
  }
  CHECK(coarsest_in_interface(reached.phase) < 1.001 * run.finest);

  // Once the steps are short again, the band shrinks.
  CHECK(reached.mesh().cell_count() > 2 * first_count);
  for (int step = 0; step < 6; ++step) {
    run.remesher.adapt(reached, 1e-4);
    run.advance(reached, 1e-4);
  }
  CHECK(reached.mesh().cell_count() < 1.1 * first_count);
}

TEST_CASE("a state that was rebuilt from its data adapts as the original does") {
  CarriedDrop run, resumed;
  State<2> state = run.remesher.state_at_rest(run.at(0));
  run.advance(state, 0.01);
  state.past.clear();
  State<2> copy{Mesh<2>(state.mesh().data())};
  copy.phase.values = state.phase.values;
  copy.velocity.values = state.velocity.values;
  copy.step = state.step;
  copy.notes = state.notes;
  copy.lagged.emplace("old", copy.phase);

  REQUIRE(run.remesher.adapt(state, 0.05));
  REQUIRE(resumed.remesher.adapt(copy, 0.05));
  REQUIRE(copy.mesh().cells() == state.mesh().cells());
  CHECK(copy.phase.values == state.phase.values);
  CHECK(copy.notes == state.notes);
  CHECK(copy.lagged.empty());
}

TEST_CASE("the mesh is fine where another fluid is about to flow in, and coarse once the interface is gone") {
  const auto coarse = box_mesh<2>({.max = {1, 1}, .cells = {4, 4}});
  Problem problem = problem_to_remesh(coarse, 0.02);
  const auto jet = [](const Position& x, double time) { return time > 1 ? 0.05 - std::abs(x[1] - 0.4) : -1; };
  problem.boundaries["xmin"] = Inflow{.velocity = {0.01, 0.0}, .phase = jet};
  problem.boundaries["xmax"] = Open{};
  Remesher<2> remesher(problem, coarse, {.finest = 1.0 / 64});
  State<2> state = remesher.state_at_rest({});
  CHECK(!remesher.adapt(state, 0.5));
  CHECK(state.mesh() == coarse);
  CHECK(remesher.adapt(state, 2));
  const auto nose = [](const Position& x) { return 0.04 - norm(x - Position{-0.02, 0.4}); };
  CHECK(coarsest_in_interface(initial_phase(problem.interface, state.mesh(), {.shape = nose})) < 1.001 / 64);

  state = remesher.state_at_rest({.drops = {{{0.5, 0.5}, 0.2}}});
  state.phase.values.setConstant(-1);
  state.step = 10;
  CHECK(remesher.adapt(state, 0.5));
  CHECK(state.mesh() == coarse);
}

TEST_CASE("a Remesher checks its arguments") {
  CarriedDrop run;
  const auto start = [&](double finest) { Remesher<2>(run.problem, run.coarse, {finest}).state_at_rest(run.at(0)); };
  CHECK_THROWS_WITH(start(0), Contains("finest cell size must be positive"));
  CHECK_THROWS_WITH(start(1e-9), Contains("too small"));
  CHECK_THROWS_WITH(start(1e-5), Contains("the limit is 50000000"));
  State<2> foreign(box_mesh<2>({.max = {1, 1}, .cells = {3, 3}, .periodic = {false, true}}));
  CHECK_THROWS_WITH(run.remesher.adapt(foreign, 1), Contains("neither on the coarse mesh"));
}
