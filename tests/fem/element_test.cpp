// Elements and quadrature rules of one's own, against polynomials that they must hold exactly.
#include <meniscus/fem/solve.hpp>
#include <meniscus/fem/transfer.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// P3 by Silvester's formula, with its nodes in no special order.
template <int Dim>
struct Cubic {
  static constexpr int dimension = Dim, degree = 3, count = Dim == 2 ? 10 : 20;
  static constexpr auto nodes = [] {
    std::array<std::array<double, Dim + 1>, count> places{};
    for (int k = 0, node = 0; k < (Dim + 1) * (Dim + 1) * (Dim + 1); ++k) {
      const int a = k % (Dim + 1), b = k / (Dim + 1) % (Dim + 1), c = k / (Dim + 1) / (Dim + 1);
      if (a > b || b > c) continue;
      for (const int vertex : {a, b, c}) places[node][vertex] += 1.0 / 3;
      ++node;
    }
    return places;
  }();
  template <class T>
  static std::array<T, count> values(const std::array<T, Dim + 1>& lambda) {
    std::array<T, count> basis{};
    for (int node = 0; node < count; ++node) {
      basis[node] = 1.0;
      for (int i = 0; i <= Dim; ++i) {
        for (int m = 0; m < std::lround(3 * nodes[node][i]); ++m) basis[node] *= (3 * lambda[i] - m) / (m + 1.0);
      }
    }
    return basis;
  }
};

struct Constant {
  static constexpr int dimension = 2, degree = 0;
  static constexpr std::array<std::array<double, 3>, 1> nodes{{{1.0 / 3, 1.0 / 3, 1.0 / 3}}};
  template <class T>
  static std::array<T, 1> values(const std::array<T, 3>& /*lambda*/) {
    return {T(1.0)};
  }
};

struct CrouzeixRaviart {
  static constexpr int dimension = 2, degree = 1;
  static constexpr std::array<std::array<double, 3>, 3> nodes{{{0, 0.5, 0.5}, {0.5, 0, 0.5}, {0.5, 0.5, 0}}};
  template <class T>
  static std::array<T, 3> values(const std::array<T, 3>& lambda) {
    return {1 - 2 * lambda[0], 1 - 2 * lambda[1], 1 - 2 * lambda[2]};
  }
};

struct Shuffled : CrouzeixRaviart {
  static constexpr std::array<std::array<double, 3>, 3> nodes{{{0.5, 0, 0.5}, {0, 0.5, 0.5}, {0.5, 0.5, 0}}};
};

struct Lopsided : Constant {
  static constexpr std::array<std::array<double, 3>, 1> nodes{{{1, 0, 0}}};
};

Mesh<2> square(int cells, bool axisymmetric = false) {
  return box_mesh(Box<2>{.max = {1, 1}, .cells = {cells, cells}, .axisymmetric = axisymmetric});
}

template <class Body>
bool refuses(const Body& body, std::string_view text) {
  try {
    body();
  } catch (const InputError& error) {
    return std::string_view(error.what()).find(text) != std::string_view::npos;
  }
  return false;
}

}  // namespace

TEST_CASE("Cells share the nodes of an element, also across periodic seams") {
  for (const int n : {1, 2, 3}) {
    const Box<3> box{.max = {1, 1, 1}, .cells = {n, n, n}, .diagonals = Diagonals::parallel};
    Box<3> torus = box;
    torus.periodic = {true, true, true};
    CHECK(ElementSpace<Cubic<3>>(box_mesh(box)).size() == (3 * n + 1) * (3 * n + 1) * (3 * n + 1));
    const ElementSpace<Cubic<3>> space(box_mesh(torus));
    CHECK(space.size() == 27 * n * n * n);
    CHECK(interpolate(space, [](Point<3> x) { return x[0]; }).values.maxCoeff() < 0.99);
  }
  CHECK(ElementSpace<Constant>(square(3)).size() == 18);
  CHECK(ElementSpace<CrouzeixRaviart>(square(3)).size() == 33);
}

TEST_CASE("P3 solves a nonlinear problem with a cubic solution exactly in 3D") {
  const auto mesh = box_mesh(Box<3>{.max = {1, 1, 1}, .cells = {2, 2, 2}});
  const ElementSpace<Cubic<3>> space(mesh);
  const auto exact = [](auto x) { return x[0] * x[0] * x[0] + x[0] * x[1] * x[2]; };
  const auto known = interpolate(space, exact);
  const auto bulk = [](auto u, auto w, auto at, auto k) {
    return dot(grad(u), grad(w)) + (u * u * u - k * k * k + 6 * at.x[0]) * w;
  };
  const auto flux = [](auto, auto w, auto at) { return -(3 + at.x[1] * at.x[2]) * w; };
  const auto sides = Constraints(space).fix({"xmin", "ymin", "ymax", "zmin", "zmax"}, exact);
  const auto form = over_cells(bulk, known) + over_boundary("xmax", flux);
  CHECK(solve_nonlinear(space, form, Vector::Zero(space.size()), sides).isApprox(known.values, 1e-9));
}

TEST_CASE("P3 and P2 hold Poiseuille's flow in a pipe, and a P3 vector slips") {
  const auto mesh = square(24, true);  // enough for several threads
  const Mixed space{ElementSpace<Cubic<2>, 2>(mesh), ScalarSpace<2, 2>(mesh)};
  const auto matrix = assemble_matrix(space, [](auto u, auto test, auto) {
    const auto [v, p] = u;
    const auto [w, q] = test;
    return 2 * inner(strain(v), strain(w)) - p * div(w) - div(v) * q;
  });
  const auto flow = [](Point<2> x) { return Point<2>{0, 1 - x[0] * x[0]}; };
  const auto walls = Constraints(space).fix<0>({"ymin", "ymax", "xmax"}, flow).pin<1>();
  const auto [v, p] = space.split(solve(matrix, Vector::Zero(space.size()), walls));
  CHECK(v.values.isApprox(interpolate(v.space(), flow).values, 1e-8));
  CHECK(std::abs(p.at({0.3, 0.7}) + 4 * 0.7) < 1e-6);
  CHECK(space.join(v, p).size() == space.size());

  const Vector slid = Constraints(v.space()).slip("ymax").imposed_on(Vector::Ones(v.values.size()));
  CHECK(norm(Field(v.space(), slid).at({0.51, 1}) - Point<2>{1, 0}) < 1e-9);
}

TEST_CASE("Crouzeix-Raviart and P0 hold a linear flow") {
  const auto mesh = square(4);
  const Mixed space{ElementSpace<CrouzeixRaviart, 2>(mesh), ElementSpace<Constant>(mesh)};
  const auto matrix = assemble_matrix(space, [](auto u, auto test, auto) {
    const auto [v, p] = u;
    const auto [w, q] = test;
    return inner(grad(v), grad(w)) - p * div(w) - div(v) * q;
  });
  const auto flow = [](Point<2> x) { return Point<2>{x[0] + 2 * x[1], -x[1]}; };
  const auto walls = Constraints(space).fix<0>(all_boundaries(mesh), flow).pin<1>();
  const auto [v, p] = space.split(solve(matrix, Vector::Zero(space.size()), walls));
  CHECK(v.values.isApprox(interpolate(v.space(), flow).values));
  CHECK(p.values.norm() < 1e-10);
  CHECK(refuses([&] { Constraints(space).fix<1>("xmin"); }, "no nodes on the boundary"));
  CHECK(refuses([&] { return space.part<1>().node_at_vertex(0); }, "no nodes at the vertices"));
}

TEST_CASE("A cubic survives refining and coarsening, and the default rule integrates its square") {
  const RefinedMesh<2> coarse(square(2));
  const auto fine = coarse.adapted({3, 0, 0, 1, 0, 0, 2, 0});
  const auto cubic = [](Point<2> x) { return x[0] * x[0] * x[1]; };
  const auto u = interpolate(ElementSpace<Cubic<2>>(coarse.mesh()), cubic);
  const auto refined = Transfer(coarse, fine).interpolate(u);
  CHECK(refined.values.isApprox(interpolate(refined.space(), cubic).values));
  CHECK(Transfer(fine, coarse).interpolate(refined).values.isApprox(u.values));
  CHECK(std::abs(integrate(u.mesh(), over_cells([](auto, auto f) { return f * f; }, u)) - 1.0 / 15) < 1e-14);
}

TEST_CASE("A faulty element is named") {
  CHECK(refuses([] { return ElementSpace<Shuffled>(square(1)); }, "not nodal: function 0 is 0 at node 0"));
  CHECK(refuses([] { return ElementSpace<Lopsided>(square(1)); }, "no partner"));
}

TEST_CASE("A form uses the rule that it is given, or says why not") {
  const auto mesh = square(1);
  const auto square_of_x = [](auto at) { return at.x[0] * at.x[0]; };
  const std::array<QuadraturePoint<1>, 2> trapezoid{{{{1, 0}, 0.5}, {{0, 1}, 0.5}}};
  const std::vector<QuadraturePoint<2>> centre{{{1.0 / 3, 1.0 / 3, 1.0 / 3}, 1}};
  const auto cells = over_cells(square_of_x);
  const auto side = over_boundary("ymin", square_of_x);
  CHECK(std::abs(integrate(mesh, cells.with_rule(centre) + side.with_rule(trapezoid)) - (5.0 / 18 + 0.5)) < 1e-14);
  CHECK(std::abs(integrate(mesh, cells.with_rule(centre).with_degree(2)) - 1.0 / 3) < 1e-14);
  CHECK(refuses([&] { integrate(mesh, side.with_rule(centre)); }, "needs a rule of QuadraturePoint<1>"));
  using Rule = std::vector<QuadraturePoint<2>>;
  CHECK(refuses([&] { return cells.with_rule(Rule{}); }, "must sum to 1"));
  CHECK(refuses([&] { return cells.with_rule(Rule{{{1, 0, 0}, 0.5}}); }, "sum to 0.5"));
  CHECK(refuses([&] { return cells.with_rule(Rule{{{0.3, 0.3}, 1}}); }, "outside its cell"));
}
