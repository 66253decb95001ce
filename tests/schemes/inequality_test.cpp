// The energy inequality and ∫φ: against the paper's proof, at long steps, and on random problems.
#include <meniscus/energy/mobility.hpp>
#include <random>

#include "schemes/drops.hpp"

using namespace drops;

namespace {

Pack clamped(const Pack& x, double low, double high) { return min(max(x, low), high); }

// W^poly2 and ϑ^cc with the slopes of their parts, written out again from the paper.
struct PaperWell {
  static Pack whole(const Pack& x) {
    return select(abs(x) <= 1.0, 0.25 * (1.0 - x * x) * (1.0 - x * x), (abs(x) - 1.0) * (abs(x) - 1.0));
  }
  static Pack convex(const Pack& x) { return select(abs(x) <= 1.0, x * x * x, 3.0 * x - 2.0 * clamped(x, -1, 1)); }
  static Pack concave(const Pack& x) { return -x; }
  static constexpr double stabiliser = 1;
};
struct PaperWall {
  static Pack whole(const Pack& x) { return clamped(x, -1, 1) * (1.0 - 0.5 * abs(clamped(x, -1, 1))); }
  static Pack convex(const Pack& x) { return clamped(1.0 + x, 0, 1); }
  static Pack concave(const Pack& x) { return -clamped(x, 0, 1); }
  static constexpr double stabiliser = 0.5;
};

// What the scheme takes for the slope of k · F, times φ − φ₀, less the change of k · F.
template <class F>
Pack convexity_remainder(double k, SchemeKind scheme, const Pack& phi, const Pack& phi0) {
  Pack slope = k > 0 ? k * (F::convex(phi) + F::concave(phi0)) : k * (F::concave(phi) + F::convex(phi0));
  if (scheme == SchemeKind::linear) {
    slope = k * (F::convex(phi0) + F::concave(phi0)) + std::abs(k) * F::stabiliser * (phi - phi0);
  }
  return slope * (phi - phi0) - k * (F::whole(phi) - F::whole(phi0));
}

// Δp, Eg and Δn of a step of sessile_drop(), as the proof has them. Neither Terms nor a difference of E takes part.
Vec<double, 3> from_the_proof(Flow<2> flow, SchemeKind scheme, const Level<2>& old, const Level<2>& now) {
  const Fluids& fluids = flow.problem.fluids;
  const Mixture density({.inner = fluids.inner.density, .outer = fluids.outer.density});
  const Mixture viscosity({.inner = fluids.inner.viscosity, .outer = fluids.outer.viscosity});
  const double tau = now.time - old.time, sigma = 3 / std::sqrt(8.0) * fluids.surface_tension;
  const double thickness = flow.problem.interface.thickness, mobility = flow.problem.interface.mobility(0.0);
  const Wall& wall = flow.wall("ymin");
  const double wetting = -fluids.surface_tension * std::cos(wall.contact_angle({}, 0));
  const double friction = wall.friction.value_or(0.0)(0.0), decoupled = scheme == SchemeKind::coupled ? 0 : 1;

  const auto squares = [&](auto, auto v, auto v0, auto phi, auto phi0, auto mu) {
    // Decoupling splits the jump of v in two, at the velocity that carries φ.
    const auto kick = decoupled * tau * phi0 / density(phi0) * grad(mu);
    const auto rest = v - v0 + kick, jump = grad(phi) - grad(phi0);
    return Vec<Pack, 3>{
        tau * (2.0 * viscosity(phi0) * inner(strain(v), strain(v)) + mobility * dot(grad(mu), grad(mu))),
        tau * density(phi0) * (fluids.gravity[0] * v[0] + fluids.gravity[1] * v[1]),
        density(phi0) / 2 * (dot(kick, kick) + dot(rest, rest)) + sigma * thickness / 2 * dot(jump, jump)};
  };
  const auto well = [&](auto, auto phi, auto phi0) {
    return Vec<Pack, 3>{0.0, 0.0, convexity_remainder<PaperWell>(sigma / thickness, scheme, phi, phi0)};
  };
  const auto floor = [&](auto, auto v, auto v0, auto phi, auto phi0) {
    const Pack rate = (phi - phi0) / tau + v[0] * grad(phi0)[0];
    // The term of either sign that costs the decoupled schemes their theorem.
    const Pack lag = decoupled * wall.relaxation * (phi - phi0) * (v[0] - v0[0]) * grad(phi0)[0];
    return Vec<Pack, 3>{tau * (friction * v[0] * v[0] + wall.relaxation * rate * rate), 0.0,
                        convexity_remainder<PaperWall>(wetting, scheme, phi, phi0) - lag};
  };
  return integrate(flow.mesh,
                   over_cells(squares, now.velocity, old.velocity, now.phase, old.phase, now.chemical_potential) +
                       over_cells(well, now.phase, old.phase).with_degree(6) +
                       over_boundary("ymin", floor, now.velocity, old.velocity, now.phase, old.phase));
}

// Takes whole steps, and checks the inequality and ∫φ. Only midpoint's Δn is small enough to show the solves.
template <int Dim>
void check_theorem(const Flow<Dim>& flow, SchemeKind scheme, double tau, int steps) {
  CAPTURE(name_of(scheme), tau);
  Simulation<Dim> simulation(flow.problem, flow.mesh, {.scheme = scheme, .step = tau});
  REQUIRE(simulation.guarantee().holds);
  State<Dim> state = simulation.initial_state(flow.initial);
  const double total = total_phase(state);
  std::vector<Ledger> ledgers;
  for (int step = 1; step <= steps; ++step) {
    ledgers.push_back(simulation.advance_towards(state, steps * tau));
    CHECK_THAT(total_phase(state), WithinRel(total, 1e-10));
    CHECK_THAT(state.time, WithinRel(step * tau, 1e-12));
    // The second-order schemes grade their first step. No other step may be taken in parts.
    if (step > 1 || scheme != SchemeKind::midpoint) CHECK_THAT(state.time - state.past[0].time, WithinRel(tau, 1e-12));
  }
  CHECK(lowest_remainder(ledgers) >= (scheme == SchemeKind::midpoint ? -1e-5 : 0));
}

AnyPotential paper_potential(int index) {
  return std::array<AnyPotential, 4>{TruncatedQuartic{}, RelaxedObstacle{10}, RelaxedObstacle{100}, Quartic{}}.at(
      index);
}

// The paper's two cases, with a third of its cells each way.
Flow<2> paper_case(bool bubble) {
  Flow<2> flow{{.fluids = {{1000, 10}, {100, 1}, 24.5, {-0.693, -0.693}},
                .interface = {.thickness = 0.06, .mobility = 6e-5},
                .boundaries = {{"xmin", Wall{.contact_angle = degrees(150), .relaxation = 0.35, .friction = 140.0}},
                               {"xmax", FreeSlip{}},
                               {"ymin", NoSlip{}},
                               {"ymax", NoSlip{}}}},
               box_mesh<2>({.max = {0.5, 2}, .cells = {13, 52}, .diagonals = Diagonals::parallel}),
               {.drops = {{{0, 1.5}, 0.25}}}};
  if (!bubble) return flow;
  flow.problem.fluids = {{1, 0.1}, {1000, 10}, 1.96, {0, -0.98}};
  flow.problem.boundaries["xmin"] = FreeSlip{};
  flow.initial.drops = {{{0.5, 0.5}, 0.25}};
  return flow;
}

// Lopsided, and with parts that are neither convex nor concave: midpoint needs no split.
struct UnsplitWell {
  template <class T>
  [[nodiscard]] T convex(T phi) const {
    return (1.0 - phi * phi) * (1.0 - phi * phi) * (0.3 + 0.1 * sin(3.0 * phi));
  }
  template <class T>
  [[nodiscard]] T concave(T phi) const {
    return 0.0 * phi;
  }
};

// The standard fixes the numbers of its engines, but not those of its distributions.
struct Dice {
  std::mt19937 engine;
  double uniform(double low, double high) { return low + (high - low) * std::ldexp(engine(), -32); }
  double logarithmic(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }
  int below(int count) { return static_cast<int>(engine() % count); }
};

template <int Dim>
Mesh<Dim> random_mesh(Dice& dice, bool axisymmetric) {
  Box<Dim> box{.diagonals = static_cast<Diagonals>(dice.below(2)), .axisymmetric = axisymmetric};
  for (int i = 0; i < Dim; ++i) box.max[i] = 1, box.cells[i] = Dim == 2 ? 7 + dice.below(8) : 3 + dice.below(3);
  MeshData<Dim> data = box_mesh(box).data();
  for (Point<Dim>& x : data.vertices) {
    for (int i = 0; i < Dim; ++i) {
      const double place = x[i];
      if (place > 0.0 && place < 1.0) x[i] += dice.uniform(-0.3, 0.3) / Dim / box.cells[i];
    }
  }
  return Mesh<Dim>(std::move(data));
}

Boundary random_boundary(Dice& dice, const Problem& problem, bool decoupled) {
  const int kind = dice.below(6);
  if (kind < 2) return kind == 0 ? Boundary(NoSlip{}) : Boundary(FreeSlip{});
  const std::array<AnyWallEnergy, 4> energies{ConvexConcaveWall{}, SineWall{}, CubicWall{},
                                              EquipartitionWall(problem.interface.potential)};
  Wall wall{.contact_angle = degrees(dice.uniform(0, 180)), .energy = energies.at(dice.below(4))};
  if (kind == 3) wall.friction = dice.logarithmic(1e-2, 1e3);
  if (kind == 4) wall.slip_length = dice.logarithmic(1e-3, 1);
  if (kind == 5) wall.friction = 0.0;
  if (dice.below(4) > 0 && (kind == 2 || !decoupled)) wall.relaxation = dice.logarithmic(1e-4, 10);
  return wall;
}

// In units of the box, the surface tension and the larger density.
template <int Dim>
void check_random_flow(Dice& dice, bool axisymmetric) {
  using enum SchemeKind;
  const SchemeKind scheme = std::array{coupled, decoupled, linear, midpoint}.at(dice.below(4));
  Flow<Dim> flow{{}, random_mesh<Dim>(dice, axisymmetric), {}};
  auto& [fluids, interface, boundaries] = flow.problem;
  const double viscosity = dice.logarithmic(3e-3, 10);
  fluids = {{1, viscosity}, {dice.logarithmic(1e-3, 1), viscosity * dice.logarithmic(1e-3, 1)}, 1};
  if (dice.below(2) == 0) std::swap(fluids.inner.density, fluids.outer.density);
  if (dice.below(2) == 0) std::swap(fluids.inner.viscosity, fluids.outer.viscosity);
  interface.thickness = dice.uniform(0.7, 1.5) * flow.mesh.cell_size(0);
  interface.potential = paper_potential(dice.below(scheme == linear ? 3 : 4));
  const double mobility = dice.logarithmic(1e-5, 1e-2);
  interface.mobility = dice.below(4) == 0 ? degenerate_mobility(mobility) : Curve(mobility);
  for (const auto& entry : flow.mesh.boundaries()) {
    boundaries[entry.first] = random_boundary(dice, flow.problem, scheme == decoupled || scheme == linear);
  }
  Drop& drop = flow.initial.drops.emplace_back(Drop{.radius = dice.uniform(0.25, 0.4)});
  for (int i = axisymmetric ? 1 : 0; i < Dim; ++i) {
    drop.center[i] = dice.uniform(0, 0.7);
    fluids.gravity[i] = dice.uniform(-5, 5);
  }
  // From far below to far above the time in which capillarity moves the interface by its thickness. Beyond a
  // few such times midpoint may be slow to find its solution, or fail to.
  const double capillary = std::max(std::pow(interface.thickness, 1.5), viscosity * interface.thickness);
  check_theorem(flow, scheme, capillary * dice.logarithmic(1e-2, scheme == midpoint ? 3 : 30), 4);
}

void check_seed(int seed) {
  CAPTURE(seed);
  Dice dice{std::mt19937(seed)};
  seed % 4 == 3 ? check_random_flow<3>(dice, false) : check_random_flow<2>(dice, seed % 4 == 2);
}

}  // namespace

TEST_CASE("The ledger's remainder is the sum of the squares and convexity remainders of the paper's proof") {
  const SchemeKind scheme = GENERATE(SchemeKind::coupled, SchemeKind::decoupled, SchemeKind::linear);
  const bool axisymmetric = GENERATE(false, true);
  const double angle = GENERATE(50, 140), tau = GENERATE(0.01, 0.5);
  CAPTURE(name_of(scheme), axisymmetric, angle, tau);
  Flow<2> flow = sessile_drop<2>({.cells = {10, 10}, .axisymmetric = axisymmetric}, 0.08);
  flow.wall("ymin").contact_angle = degrees(angle);
  Simulation<2> simulation(flow.problem, flow.mesh, {.scheme = scheme, .step = tau, .solver = {.tolerance = 1e-10}});
  for (State<2> state = flow.start(); state.step < 3;) {
    const Ledger ledger = simulation.advance_towards(state, 3 * tau);
    const auto proof = from_the_proof(flow, scheme, state.past[0], state);
    CHECK_THAT(ledger.physical_dissipation, WithinRel(proof[0], 1e-10));
    CHECK_THAT(ledger.gravity_work, WithinRel(proof[1], 1e-10));
    CHECK_THAT(ledger.numerical_dissipation(), WithinRel(proof[2], 1e-7));
  }
}

TEST_CASE("The inequality holds at 250 times the paper's step") {
  const SchemeKind scheme =
      GENERATE(SchemeKind::coupled, SchemeKind::decoupled, SchemeKind::linear, SchemeKind::midpoint);
  const bool bubble = GENERATE(false, true);
  for (int potential = 0; potential < (scheme == SchemeKind::linear ? 3 : 4); ++potential) {
    CAPTURE(bubble, potential);
    Flow<2> flow = paper_case(bubble);
    flow.problem.interface.potential = paper_potential(potential);
    if (!bubble && (scheme == SchemeKind::decoupled || scheme == SchemeKind::linear)) {
      CHECK(!Simulation<2>(flow.problem, flow.mesh, {.scheme = scheme}).guarantee().holds);
      flow.wall("xmin").relaxation = 0;
    }
    check_theorem(flow, scheme, 0.25, 6);
  }
}

TEST_CASE("Midpoint keeps the inequality for any relaxation, and for a potential with no split") {
  const double relaxation = GENERATE(0, 1e-3, 1, 1e3);
  CAPTURE(relaxation);
  Flow<2> flow = sessile_drop<2>({.cells = {12, 12}}, 0.08);
  flow.problem.interface.potential = UnsplitWell{};
  flow.wall("ymin") = {.contact_angle = degrees(140), .relaxation = relaxation, .friction = 0.0};
  for (const double tau : {0.01, 0.2}) check_theorem(flow, SchemeKind::midpoint, tau, 6);
}

TEST_CASE("Random meshes, fluids, walls and steps keep the inequality and the integral of the phase") {
  check_seed(GENERATE(range(0, 60)));
}

TEST_CASE("Many more random flows", "[.more-seeds]") { check_seed(GENERATE(range(60, 500))); }
