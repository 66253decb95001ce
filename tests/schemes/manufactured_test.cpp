// All schemes against a manufactured solution, with unequal densities and viscosities, gravity and a wetting wall.
// The sources come from the strong form of docs/model.md, and use none of the library's terms.
#include <meniscus/solvers/make_term.hpp>

#include "physics/trial.hpp"

using namespace physics;

namespace {

constexpr double thickness = 0.5, mobility = 0.05, relaxation = 0.2, friction = 1.5, wetting = -0.5;  // −σ₁₂ cos 60°
constexpr double density_slope = 1, viscosity_slope = 0.1;
const double tension = 3 / (2 * std::sqrt(2.0));  // σ = c_W σ₁₂

// The exact fields are a(t) times cosines and sines of πx and πy. They meet v·n = 0 and ∇μ·n = 0 on the unit square,
// and have no shear and ∇φ·n = 0 there.
struct Exact {
  double frequency;
  [[nodiscard]] double size(double t) const { return 0.3 + 0.2 * std::sin(frequency * t); }
  [[nodiscard]] double rate(double t) const { return 0.2 * frequency * std::cos(frequency * t); }
};

// φ = 0.1 + aC, μ = 0.5aC, p = aC and v = aV, where C = cos πx cos πy.
struct Shapes {
  double c;
  Point<2> grad_c, v, v_along_v;  // ∇C, V and (V·∇)V
  Mat<double, 2> grad_v;

  explicit Shapes(const Point<2>& x) {
    const double sx = std::sin(pi * x[0]), cx = std::cos(pi * x[0]), sy = std::sin(pi * x[1]), cy = std::cos(pi * x[1]);
    c = cx * cy;
    grad_c = {-pi * sx * cy, -pi * cx * sy};
    v = {sx * cy, -cx * sy};
    grad_v[0] = {pi * cx * cy, -pi * sx * sy};
    grad_v[1] = {pi * sx * sy, -pi * cx * cy};
    v_along_v = {dot(grad_v[0], v), dot(grad_v[1], v)};
  }
};

// What each equation lacks of holding, at one place and time.
struct Sources {
  Point<2> momentum, wall_stress;
  double transport, potential, wall_angle;

  Sources(const Exact& exact, const Point<2>& x, double t) {
    const Shapes s(x);
    const double a = exact.size(t), da = exact.rate(t), laplace = -2 * pi * pi;
    const double phi = 0.1 + a * s.c, mu = 0.5 * a * s.c;
    const double rho = 2 + density_slope * phi, eta = 0.2 + viscosity_slope * phi;
    const Point<2> v = a * s.v, grad_phi = a * s.grad_c, grad_mu = 0.5 * a * s.grad_c;
    const double carried = da * s.c + dot(v, grad_phi);  // B
    transport = carried - mobility * laplace * mu;
    potential = -tension * thickness * laplace * a * s.c + tension / thickness * (phi * phi * phi - phi) - mu;
    const Point<2> flux = -mobility * density_slope * grad_mu;  // J
    for (int i = 0; i < 2; ++i) {
      // The source of φ is one of mass as well, which the schemes' form of inertia gives half of the velocity.
      const double inertia = rho * (da * s.v[i] + a * a * s.v_along_v[i]) + a * dot(s.grad_v[i], flux) +
                             density_slope * transport / 2 * v[i];
      const double viscous = eta * laplace * v[i] + 2 * viscosity_slope * a * s.grad_v[i][i] * grad_phi[i];
      momentum[i] = inertia - viscous + a * s.grad_c[i] + phi * grad_mu[i] - rho * (i == 1 ? -2 : 0);
    }
    wall_stress = friction * v + relaxation * carried * grad_phi;
    wall_angle = relaxation * carried + wetting * pi / 4 * std::cos(pi / 2 * phi);
  }
};

Term sources_of(const Exact& exact) {
  return make_term<2>([exact](const TermContext<2>& now) {
    const auto vector = [&](auto member) {
      return interpolate(now.old.velocity.space(),
                         [&](const Point<2>& x) { return Sources(exact, x, now.time).*member; });
    };
    const auto scalar = [&](auto member) {
      return interpolate(ScalarSpace<2, 2>(now.old.mesh()),
                         [&](const Point<2>& x) { return Sources(exact, x, now.time).*member; });
    };
    const auto bulk = [](auto, auto test, auto, auto force, auto transport, auto potential) {
      const auto [w, q, psi, chi] = test;
      return dot(-1.0 * force, w) - transport * psi - potential * chi;
    };
    const auto wall = [](auto, auto test, auto, auto stress, auto angle) {
      const auto [w, q, psi, chi] = test;
      return dot(-1.0 * stress, w) - angle * chi;
    };
    return over_cells(bulk, vector(&Sources::momentum), scalar(&Sources::transport), scalar(&Sources::potential)) +
           over_boundary("ymin", wall, vector(&Sources::wall_stress), scalar(&Sources::wall_angle));
  });
}

Problem problem_of(const Exact& exact) {
  const Wall wall{.contact_angle = degrees(60), .relaxation = relaxation, .friction = friction, .energy = SineWall{}};
  return {.fluids = {.inner = {3, 0.3}, .outer = {1, 0.1}, .surface_tension = 1, .gravity = {0, -2}},
          .interface = {.thickness = thickness, .mobility = mobility},
          .boundaries = {{"xmin", FreeSlip{}}, {"xmax", FreeSlip{}}, {"ymin", wall}, {"ymax", FreeSlip{}}},
          .terms = {sources_of(exact)}};
}

struct Outcome {
  std::array<double, 4> errors;  // of v, p, φ and μ, in L²
  Ledger ledger;
};

Outcome run(const Exact& exact, SchemeKind scheme, int cells, int steps, double end) {
  const Mesh<2> mesh = box_mesh<2>({.max = {1, 1}, .cells = {cells, cells}, .diagonals = Diagonals::parallel});
  const Problem problem = problem_of(exact);
  const auto fields = [&](double t) {
    const double a = exact.size(t);
    State<2> state(mesh);
    const auto scalar = [&](auto of) {
      return interpolate(state.phase.space(), [&](const Point<2>& x) { return of(a * Shapes(x).c); });
    };
    state.velocity = interpolate(state.velocity.space(), [&](const Point<2>& x) { return a * Shapes(x).v; });
    state.phase = scalar([](double c) { return 0.1 + c; });
    state.chemical_potential = scalar([](double c) { return 0.5 * c; });
    // The physical pressure, p + μφ, less its mean.
    state.pressure = scalar([&](double c) { return c + 0.5 * c * (0.1 + c) - a * a / 8; });
    return state;
  };
  Simulation<2> simulation(problem, mesh, {.scheme = scheme, .step = end / steps, .solver = {.tolerance = 1e-6}});
  State<2> state = fields(0);
  const auto start = [&](int axis) {
    return [&, axis](const Position& x) { return exact.size(0) * Shapes(resized<2>(x)).v[axis]; };
  };
  // Divergence-free on the mesh, for φ = −1; the difference from the true density is of the order of the error.
  state.velocity = simulation.initial_state({.velocity = {start(0), start(1)}}).velocity;
  Ledger ledger = simulation.advance_towards(state, end);
  while (state.time < end) ledger += simulation.advance_towards(state, end);

  const State<2> truth = fields(end);
  const auto gap = [&](auto member) {
    const Field difference((state.*member).space(), Vector((state.*member).values - (truth.*member).values));
    const auto square = [](auto, auto e) {
      if constexpr (Scalar<decltype(e)>) {
        return e * e;
      } else {
        return dot(e, e);
      }
    };
    return std::sqrt(integrate(mesh, over_cells(square, difference)));
  };
  using L = Level<2>;
  return {{gap(&L::velocity), gap(&L::pressure), gap(&L::phase), gap(&L::chemical_potential)}, ledger};
}

int order_of(SchemeKind scheme) { return scheme == SchemeKind::bdf2 || scheme == SchemeKind::midpoint ? 2 : 1; }

void check_order(const Outcome& coarse, const Outcome& fine, int order) {
  for (const int field : {0, 1, 2, 3}) {
    CAPTURE(field, coarse.errors[field], fine.errors[field]);
    CHECK(std::log2(coarse.errors[field] / fine.errors[field]) > 0.85 * order);
  }
}

}  // namespace

TEST_CASE("Each scheme converges to a manufactured solution at second order in space") {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  // The steps shrink so that their error falls as h² too.
  const int steps = order_of(scheme) == 2 ? 10 : 40;
  check_order(run({1}, scheme, 8, steps, 0.2), run({1}, scheme, 16, steps * 4 / order_of(scheme), 0.2), 2);
}

TEST_CASE("Each scheme converges to a manufactured solution at its order in time") {
  const SchemeKind scheme = each_scheme();
  CAPTURE(scheme);
  // The solution changes fast. The cells shrink with the steps, so that their error does not hide that of the steps.
  check_order(run({40}, scheme, 16, 24, 0.2), run({40}, scheme, 32, 48, 0.2), order_of(scheme));
}

TEST_CASE("The work of the sources closes the ledger") {
  const Ledger exact = run({5}, SchemeKind::midpoint, 8, 20, 0.2).ledger;
  CHECK(std::abs(exact.boundary_work) > 0.05 * exact.physical_dissipation);
  CHECK_THAT(exact.numerical_dissipation(), WithinAbs(0, 1e-5 * exact.physical_dissipation));
  const Ledger split = run({5}, SchemeKind::bdf2, 8, 20, 0.2).ledger;
  CHECK_THAT(split.numerical_dissipation(), WithinAbs(0, 0.02 * split.physical_dissipation));
  CHECK(run({5}, SchemeKind::coupled, 8, 20, 0.2).ledger.numerical_dissipation() > 0);
}

TEST_CASE("A source of φ adds its integral, and a term is refused in a dimension that it was not made for") {
  const SchemeKind scheme = each_scheme();
  const Mesh<2> mesh = box_mesh<2>({.max = {1, 1}, .cells = {4, 4}, .periodic = {true, true}});
  Problem problem = one_fluid(1, {});
  problem.terms = {phase_source<2>([](const Position& x) { return 0.3 * x[0] * (1 - x[0]); })};
  const Trial<2> trial(problem, mesh, {}, scheme, 0.1, 3);
  CHECK_THAT(measure(trial.state).phase_integral, WithinAbs(-1 + 0.3 * 0.3 / 6, 1e-12));
  CHECK_THROWS_WITH(
      validate(problem, box_mesh<3>({.max = {1, 1, 1}, .cells = {3, 3, 3}, .periodic = {true, true, true}})),
      Contains("not made for 3D"));
}
