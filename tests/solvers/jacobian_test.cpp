// The derivatives that Newton's method uses, against central differences of the residuals.
#include <meniscus/energy/mobility.hpp>
#include <meniscus/mesh/box.hpp>
#include <meniscus/schemes/bdf2.hpp>
#include <meniscus/schemes/midpoint.hpp>
#include <random>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

struct Flow {
  Problem problem;
  Mesh<2> mesh;
};

struct Cubic {
  template <class T>
  T force(T speed, double /*cosine*/) const {
    return 1e-3 * speed * (1 + 1e-3 * speed * speed);
  }
};

// Every kind of boundary, with coefficients that depend on φ.
Flow every_boundary(bool axisymmetric) {
  MeshData<2> data = box_mesh<2>({.max = {1, 1}, .cells = {4, 4}}).data();
  data.axisymmetric = axisymmetric;
  for (const std::string side : {"xmax", "ymin", "ymax"}) {
    auto& facets = data.boundaries[side];
    data.boundaries[side + " 2"] = {facets.begin() + 2, facets.end()};
    facets.resize(2);
  }
  const auto angle = [](const Position& x) { return degrees(30 + 240 * x[0]); };
  const Curve friction = [](auto phi) { return 2.0 + phi * phi; };
  Problem problem{.fluids = {.inner = {1, 0.3}, .outer = {5, 0.1}, .surface_tension = 0.7, .gravity = {0, -2}},
                  .interface = {.thickness = 0.3, .mobility = degenerate_mobility(0.2)}};
  problem.boundaries = {
      {"ymin", Wall{.contact_angle = angle, .relaxation = 0.4, .friction = friction, .velocity = {0.3}}},
      {"ymin 2", Wall{.contact_angle = degrees(130),
                      .slip_length = 0.1,
                      .energy = SineWall{},
                      .line_friction = 0.2,
                      .law = Cubic{}}},
      {"xmax", Inflow{.velocity = {-1.0}, .phase = [](const Position& x) { return x[1] - 0.2; }}},
      {"xmax 2", NoSlip{}},
      {"ymax", Open{.pressure = 2.0}},
      {"ymax 2", Open{.phase = 1.0}}};
  if (!axisymmetric) problem.boundaries["xmin"] = FreeSlip{};
  return {problem, Mesh<2>(data)};
}

// Random fields, whose φ reaches into the cut-off of the density and the tails of the potential.
class Probe {
 public:
  static constexpr double tau = 0.3;
  State<2> state;
  Terms<2> terms;

  explicit Probe(const Flow& flow)
      : state(flow.mesh),
        terms(flow.problem, flow.mesh, tau),
        space_(detail::Workspace<2>(flow.problem, flow.mesh).space) {
    state.past.emplace_back(flow.mesh).time = -0.2;
    for (Level<2>* level : {static_cast<Level<2>*>(&state), state.past.data()}) {
      std::tie(level->velocity, level->pressure, level->phase, level->chemical_potential) = space_.split(random());
    }
  }

  // Block by block, so that a large term cannot hide a wrong small one.
  template <class Active, class F>
  void check(const F& form) {
    const detail::Equations equations = detail::equations_of<Active>(space_, form);
    const Vector unknowns = random();
    detail::BlockMatrix<double, 2> matrix(state.mesh().cached<detail::Graph<2, 1, 1>>().pattern);
    if (equations.phase()) {
      using detail::destination_in;
      equations.phase_jacobian(unknowns.data(), {{{destination_in(matrix, 0, 0), destination_in(matrix, 0, 1)},
                                                  {destination_in(matrix, 1, 0), destination_in(matrix, 1, 1)}}});
    }
    for (std::size_t column = equations.first; column < equations.last; ++column) {
      Vector direction = Vector::Zero(space_.size()), product = direction, ahead = direction, behind = direction;
      Vector values = random();
      part(direction, column) = part(values, column);
      const double shift = 1e-6;
      equations.residual(Vector(unknowns + shift * direction).data(), ahead.data() + space_.offset(equations.first));
      equations.residual(Vector(unknowns - shift * direction).data(), behind.data() + space_.offset(equations.first));
      Vector difference = (ahead - behind) / (2 * shift);
      REQUIRE(difference.norm() > 1e-2);
      const auto compare = [&](std::size_t first) {
        for (std::size_t row = first; row < equations.last; ++row) {
          CAPTURE(row, column);
          CHECK((part(product, row) - part(difference, row)).norm() <= 1e-6 * part(difference, row).norm());
        }
      };
      if (equations.flow()) {
        equations.product(unknowns.data(), direction.data(), product.data());
        compare(0);
      }
      if (column < 2) continue;
      // The matrix holds φ and μ node by node.
      const auto pairs = [&](Vector& all) {
        return all.tail(2 * matrix.rows()).reshaped(matrix.rows(), 2).transpose();
      };
      const Vector image = matrix.to_sparse() * Vector(pairs(direction).reshaped());
      product.tail(image.size()) = image.reshaped(2, matrix.rows()).transpose().reshaped();
      compare(2);
    }
  }

 private:
  Eigen::VectorBlock<Vector> part(Vector& all, std::size_t index) const {
    return all.segment(space_.offset(index), space_.offset(index + 1) - space_.offset(index));
  }
  Vector random() {
    Vector values(space_.size());
    for (double& value : values) value = 3.4 * (std::ldexp(generator_(), -32) - 0.5);
    return values;
  }

  TwoPhaseSpace<2> space_;
  std::mt19937 generator_{1};
};

}  // namespace

TEST_CASE("The Jacobians of every scheme agree with differences") {
  using detail::AllParts, detail::FlowParts, detail::PhaseParts;
  const bool axisymmetric = GENERATE(false, true);
  const int potential = GENERATE(0, 1, 2);
  CAPTURE(axisymmetric, potential);
  Flow flow = every_boundary(axisymmetric);
  flow.problem.interface.potential =
      std::array<AnyPotential, 3>{Quartic{}, TruncatedQuartic{}, RelaxedObstacle{10}}.at(potential);
  Probe probe(flow);
  const Terms<2>& terms = probe.terms;
  const State<2>& old = probe.state;
  const double tau = Probe::tau;

  SECTION("coupled") {
    probe.check<AllParts>(momentum_form(terms, old, tau) + transport_form<Carrier::unknown>(terms, old, tau) +
                          split_potential_form(terms, old));
  }
  SECTION("decoupled") {
    probe.check<PhaseParts>(transport_form<Carrier::old>(terms, old, tau) + split_potential_form(terms, old));
    probe.check<FlowParts>(momentum_form(terms, old, tau));
  }
  SECTION("linear, whose flow is that of decoupled") {
    const auto slope = [&](auto phi, auto phi0) { return terms.potential.whole().slope(phi0) + 3.0 * (phi - phi0); };
    const auto wall_slope = [&](auto at, auto phi, auto phi0) { return terms.max_wall_curvature(at) * (phi - phi0); };
    probe.check<PhaseParts>(transport_form<Carrier::old>(terms, old, tau) +
                            potential_form(terms, old, slope, wall_slope));
  }
  SECTION("bdf2") {
    const detail::BackwardDifference<2, ModelKind::classic> difference(old, tau);
    probe.check<PhaseParts>(detail::bdf2_phase_form<Carrier::old>(terms, difference, -1));
    probe.check<AllParts>(detail::bdf2_momentum_form(terms, difference) +
                          detail::bdf2_phase_form<Carrier::unknown>(terms, difference, 0));
    probe.check<FlowParts>(detail::bdf2_momentum_form(terms, difference));
  }
  SECTION("midpoint") { probe.check<AllParts>(detail::midpoint_form(terms, old, tau, old.phase)); }
}
