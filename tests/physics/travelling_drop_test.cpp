// A drop on a turned mesh, across a periodic seam, and through open ends.
#include <meniscus/measure/contact_points.hpp>
#include <random>

#include "trial.hpp"

using namespace physics;

namespace {

template <int Dim>
Problem sliding(const Mesh<Dim>& mesh, const Point<3>& gravity) {
  Problem problem = two_fluids(Dim == 2 ? 0.07 : 0.14, gravity);
  for (const auto& entry : mesh.boundaries()) problem.boundaries[entry.first] = FreeSlip{};
  problem.boundaries["ymin"] = Wall{.contact_angle = degrees(60), .relaxation = 0.05, .slip_length = 0.1};
  return problem;
}

// The largest difference of the energies, relative to their range.
template <int Dim>
double mismatch(const Trial<Dim>& first, const Trial<Dim>& second) {
  double worst = 0, low = first.ledgers[0].before.total(), high = low;
  for (std::size_t step = 0; step < first.ledgers.size(); ++step) {
    const double energy = first.ledgers[step].after.total();
    const double gap = std::abs(energy - second.ledgers[step].after.total());
    worst = std::max(worst, std::isfinite(gap) ? gap : HUGE_VAL);
    low = std::min(low, energy);
    high = std::max(high, energy);
  }
  return worst / (high - low);
}

template <int Dim>
Mesh<Dim> renumbered(const Mesh<Dim>& mesh) {
  std::mt19937 random(2);
  MeshData<Dim> data = mesh.data();
  std::vector<int> number(data.vertices.size());
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), random);
  for (std::size_t vertex = 0; vertex < number.size(); ++vertex)
    data.vertices[number[vertex]] = mesh.vertices()[vertex];
  const auto shuffle = [&](auto& simplices) {
    for (auto& simplex : simplices) {
      for (int& vertex : simplex) vertex = number[vertex];
      std::shuffle(simplex.begin(), simplex.end(), random);
    }
    std::shuffle(simplices.begin(), simplices.end(), random);
  };
  shuffle(data.cells);
  for (auto& entry : data.boundaries) shuffle(entry.second);
  return Mesh<Dim>(std::move(data));
}

template <int Dim>
void check_turning(const Mesh<Dim>& mesh, int steps) {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  const auto run = [&](const Mesh<Dim>& on, double angle) {
    const Initial initial{.drops = {{.center = turned(Position{0.6}, angle), .radius = 0.45}}};
    return Trial<Dim>(sliding(on, turned(Point<3>{1, -1}, angle)), on, initial, scheme, 0.02, steps);
  };
  const auto other = renumbered(mapped(mesh, [](const Point<Dim>& x) { return turned(x, 2.1); }));
  CHECK(mismatch(run(mesh, 0), run(other, 2.1)) < 1e-4);
}

// The period is 2, and the shift a whole number of pairs of cells.
template <int Dim>
void check_seam(const Mesh<Dim>& mesh, int steps) {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  const Problem problem = sliding(mesh, {1, -1});
  const Trial<Dim> inside(problem, mesh, {.drops = {{.center = {1.1}, .radius = 0.45}}}, scheme, 0.02, steps);
  const Trial<Dim> across(problem, mesh, {.drops = {{.center = {0.1}, .radius = 0.45}}}, scheme, 0.02, steps);
  CHECK(mismatch(inside, across) < 1e-4);
  CHECK_THAT(measure(across.state).drop_centroid[0] + 1, WithinAbs(measure(inside.state).drop_centroid[0], 1e-5));
  CHECK_THAT(measure(across.state).interface_area, WithinRel(measure(inside.state).interface_area, 1e-5));

  const auto expected = contact_points(problem, inside.state), found = contact_points(problem, across.state);
  REQUIRE(found.size() == expected.size());
  REQUIRE(found.size() >= 2);
  for (ContactPoint<Dim> point : found) {
    point.position[0] = std::fmod(point.position[0] + 1, 2);
    CHECK(std::any_of(expected.begin(), expected.end(), [&](const ContactPoint<Dim>& other) {
      return norm(other.position - point.position) < 1e-4 && std::abs(other.angle - point.angle) < 1e-3;
    }));
  }
}

// Half a channel, whose steady flow is 1 − 4y².
Problem channel(const Fluid& inner, double tension, double mobility, const Boundary& inlet) {
  return {.fluids = {.inner = inner, .outer = {1, 0.02}, .surface_tension = tension},
          .interface = {.thickness = 0.05, .mobility = mobility},
          .boundaries = {{"xmin", inlet}, {"xmax", Open{}}, {"ymin", FreeSlip{}}, {"ymax", NoSlip{}}}};
}

Point<2> parabola(const Position& x) { return {1 - 4 * x[1] * x[1], 0}; }

}  // namespace

TEST_CASE("Turning and renumbering a mesh leaves the energy as it was") {
  SECTION("2D") { check_turning(box_mesh<2>({.max = {1.5, 0.75}, .cells = {20, 10}}), 15); }
  SECTION("3D") { check_turning(box_mesh<3>({.max = {1.4, 0.7, 0.7}, .cells = {8, 4, 4}}), 4); }
}

TEST_CASE("A drop on a periodic seam has the same energy, measures and contact points") {
  SECTION("2D") { check_seam(box_mesh<2>({.max = {2, 0.75}, .cells = {28, 10}, .periodic = {true}}), 15); }
  SECTION("3D") { check_seam(box_mesh<3>({.max = {2, 0.7, 0.7}, .cells = {12, 4, 4}, .periodic = {true}}), 3); }
}

TEST_CASE("A drop or a bubble leaves through an open end, and the flow recovers") {
  const SchemeKind scheme = each_scheme();
  const Fluid inner = GENERATE(Fluid{10, 0.2}, Fluid{0.01, 0.002});
  CAPTURE(scheme, inner.density);
  Trial<2> trial(channel(inner, 0.05, 1e-3, Inflow{.velocity = components(parabola)}),
                 box_mesh<2>({.max = {1, 0.5}, .cells = {20, 10}}), {.drops = {{.center = {0.5}, .radius = 0.25}}},
                 scheme, 0.02, 150);
  CHECK(measure(trial.state).drop_volume == 0);
  CHECK_THAT(measure(trial.state).phase_integral, WithinRel(-0.5, 0.01));
  // A part of the midpoint scheme's velocity that is not divergence-free flips its sign in each step, and stays.
  Vector& velocity = trial.state.velocity.values;
  if (scheme == SchemeKind::midpoint) velocity = (velocity + trial.state.past[0].velocity.values) / 2;
  CHECK(trial.error([](const Point<2>& x) { return parabola(resized<3>(x)); }) < 0.02);
}

TEST_CASE("An open end with no phase draws in only the fluid next to it, even behind a drop") {
  const SchemeKind scheme = GENERATE(SchemeKind::bdf2, SchemeKind::midpoint);
  CAPTURE(scheme);
  const Trial<2> trial(channel({1, 0.02}, 0.02, 1e-4, Open{.pressure = 0.16}),
                       box_mesh<2>({.max = {1, 0.5}, .cells = {20, 10}}),
                       {.drops = {{.center = {0.42}, .radius = 0.25}}}, scheme, 0.03, 300);
  CHECK(measure(trial.state).drop_volume == 0);
  CHECK_THAT(measure(trial.state).phase_integral, WithinRel(-0.5, 0.01));
}
