#include <meniscus/fem/integrate.hpp>
#include <meniscus/fem/solve.hpp>
#include <meniscus/mesh/box.hpp>
#include <random>

#include "support/catch.hpp"

using namespace meniscus;
using std::numbers::pi;

namespace {

Vector random_vector(int size, unsigned seed) {
  std::mt19937 random(seed);
  Vector values(size);
  for (double& value : values) value = 2 * double(random()) / double(std::mt19937::max()) - 1;
  return values;
}

/// The mean of Π λᵢ^pᵢ over a simplex is Dim! Π pᵢ! / (Dim + Σ pᵢ)!. Since Σ λᵢ = 1, one degree spans all below it.
template <int Dim>
void expect_exact_rule(int degree) {
  INFO("dimension " << Dim << ", degree " << degree);
  const auto rule = quadrature_rule<Dim>(degree);
  double least = 1;
  for (const auto& [lambda, weight] : rule)
    least = std::min({least, weight, *std::min_element(lambda.begin(), lambda.end())});
  CHECK(least > 0);
  for (int code = 0; code < std::pow(degree + 1, Dim); ++code) {
    std::array<int, Dim + 1> powers{degree};
    for (int i = 1, rest = code; i <= Dim; ++i, rest /= degree + 1) powers[0] -= powers[i] = rest % (degree + 1);
    if (powers[0] < 0) continue;
    double exact = std::tgamma(Dim + 1) / std::tgamma(Dim + degree + 1), sum = 0;
    for (const int power : powers) exact *= std::tgamma(power + 1);
    for (auto [lambda, term] : rule) {
      for (int i = 0; i <= Dim; ++i) term *= std::pow(lambda[i], powers[i]);
      sum += term;
    }
    REQUIRE_THAT(sum, WithinRel(exact, 1e-12));
  }
}

/// A residual that uses every operation on unknowns and on test functions.
template <int Dim>
auto tangled_form(const ScalarField<Dim, 1>& known) {
  const auto bulk = [](auto u, auto test, auto at, auto k) {
    const auto [v, p] = u;
    const auto [w, q] = test;
    return inner((2 + sin(p)) * strain(v), strain(w)) + dot(grad(v) * v, w) - dot(grad(w) * v, k * grad(p)) +
           exp(p) * div(w) + inner(outer(v, at.x), sym(transpose(grad(w)))) + v[0] * v[1] * w[1] +
           dot(grad(p), grad(q)) / sqrt(1 + dot(v, v)) + div(v) * p * q + grad(k)[0] * p * grad(q)[1];
  };
  const auto side = [](auto u, auto test, auto at) {
    const auto [v, p] = u;
    const auto [w, q] = test;
    return p * dot(v, at.normal) * q + dot(grad(p), at.normal) * dot(v, w);
  };
  return over_cells(bulk, known) + over_boundary({"xmax", "ymin"}, side);
}

template <int Dim>
struct Tangle {
  Mixed<VectorSpace<Dim, 2>, ScalarSpace<Dim, 1>> space;
  ScalarField<Dim, 1> known{space.template part<1>(), random_vector(space.template part<1>().size(), 1)};
  Vector x = random_vector(space.size(), 2), direction = random_vector(space.size(), 3);

  explicit Tangle(const Mesh<Dim>& mesh) : space(VectorSpace<Dim, 2>(mesh), ScalarSpace<Dim, 1>(mesh)) {}
  [[nodiscard]] Vector residual(const Vector& at) const { return assemble_residual(space, tangled_form(known), at); }
  [[nodiscard]] SparseMatrix jacobian() const { return assemble_jacobian(space, tangled_form(known), x); }

  void expect_right_jacobian() const {
    const Vector difference = (residual(x + 1e-5 * direction) - residual(x - 1e-5 * direction)) / 2e-5;
    const Vector product = jacobian() * direction;
    CHECK((product - difference).norm() < 1e-8 * difference.norm());
    CHECK((product - apply_jacobian(space, tangled_form(known), x, direction)).norm() < 1e-13 * product.norm());
  }
};

const auto mass = [](auto u, auto w, auto) { return u * w; };
const auto one = [](auto) { return Pack(1.0); };

Mesh<2> square(int cells) { return box_mesh(Box<2>{.max = {1, 1}, .cells = {cells, cells}}); }

}  // namespace

TEST_CASE("Each quadrature rule is exact, with positive weights at inner points") {
  for (int degree = 0; degree <= 20; ++degree) {
    expect_exact_rule<1>(degree);
    expect_exact_rule<2>(degree);
    expect_exact_rule<3>(degree);
  }
}

TEST_CASE("Jacobians agree with differences") {
  Tangle<2>(square(3)).expect_right_jacobian();
  Tangle<2>(box_mesh(Box<2>{.max = {1, 2}, .cells = {3, 5}, .axisymmetric = true})).expect_right_jacobian();
  Tangle<3>(box_mesh(Box<3>{.max = {1, 2, 1}, .cells = {2, 1, 2}, .periodic = {false, false, true}}))
      .expect_right_jacobian();
}

TEST_CASE("One thread and two give the same bits") {
  const Tangle<2> tangle(square(40));
  const auto results = [&](int threads) {
    set_thread_count(threads);
    const double sum = integrate(tangle.space.mesh(), over_cells([](auto, auto k) { return k * k; }, tangle.known));
    return std::tuple(tangle.residual(tangle.x), Vector(tangle.jacobian().coeffs()), sum);
  };
  const int threads = thread_count();
  CHECK(bool(results(1) == results(2)));
  set_thread_count(threads);
}

TEST_CASE("A form knows the size of each cell") {
  MeshData<2> graded = square(5).data();
  for (Point<2>& x : graded.vertices) x[0] *= x[0];
  const Mesh<2> mesh(graded);
  const auto count = [](auto at) { return 2 / (at.cell_size * at.cell_size); };
  CHECK_THAT(integrate(mesh, over_cells(count)), WithinRel(50.0, 1e-13));
  const auto size = [](auto at) { return at.cell_size; };
  CHECK_THAT(integrate(mesh, over_boundary("xmax", size)), WithinRel(std::sqrt(0.36 * 0.2), 1e-13));
}

TEST_CASE("Boundary integrals obey Gauss's theorem") {
  const auto gauss = []<int Dim>(const Mesh<Dim>& mesh) {
    const VectorSpace<Dim, 2> space(mesh);
    const Field v(space, random_vector(space.size(), 4));
    const auto flux = [](auto at, auto u) { return dot(u, at.normal); };
    CHECK_THAT(integrate(mesh, over_boundary(all_boundaries(mesh), flux, v)),
               WithinAbs(integrate(mesh, over_cells([](auto, auto u) { return div(u); }, v)), 1e-12));
  };
  const auto cylinder = box_mesh(Box<2>{.max = {2, 3}, .cells = {3, 4}, .axisymmetric = true});
  gauss(square(5));
  gauss(cylinder);
  gauss(box_mesh(Box<3>{.max = {1, 2, 3}, .cells = {3, 2, 2}}));
  CHECK_THAT(integrate(cylinder, one), WithinRel(12 * pi, 1e-13));
  CHECK_THAT(integrate(cylinder, over_boundary({"xmax", "ymin"}, one)), WithinRel(12 * pi + 4 * pi, 1e-13));
}

TEST_CASE("A matrix is refilled in place, whatever it held") {
  const ScalarSpace<2, 2> space(square(4));
  const SparseMatrix fresh = assemble_matrix(space, mass);
  CHECK_THAT(fresh.sum(), WithinRel(1.0, 1e-13));

  SparseMatrix same = 2 * fresh, larger = assemble_matrix(ScalarSpace<2, 2>(square(5)), mass);
  SparseMatrix loose(space.size(), space.size());
  loose.coeffRef(3, 70) = 1;
  const double* memory = same.valuePtr();
  for (SparseMatrix* matrix : {&same, &larger, &loose}) {
    assemble_matrix(space, mass, *matrix);
    CHECK((*matrix - fresh).norm() == 0);
  }
  CHECK(same.valuePtr() == memory);

  // The projection of a function of the space is that function.
  const auto load = assemble_vector(space, [](auto w, auto at) { return at.x[0] * at.x[1] * w; });
  CHECK_THAT(Field(space, solve(fresh, load)).at({0.3, 0.7}), WithinAbs(0.21, 1e-13));
}

TEST_CASE("Periodic copies share their unknowns") {
  const auto torus = box_mesh(Box<2>{.max = {1, 1}, .cells = {4, 2}, .periodic = {true, true}});
  const ScalarSpace<2, 2> space(torus);
  const Field u(space, random_vector(space.size(), 5));
  CHECK(space.size() == 8 * 4);
  CHECK_THAT(u.at({0, 0.3}), WithinAbs(u.at({1, 0.3}), 1e-13));
  CHECK_THAT(u.at({0.6, 0}), WithinAbs(u.at({0.6, 1}), 1e-13));
}

TEST_CASE("Constraints fix, slip and pin the parts of a mixed space") {
  const Point<2> along{0.8, 0.6}, across{-0.6, 0.8};
  const auto turned = [&](double x, double y) { return x * along + y * across; };
  MeshData<2> data = square(4).data();
  for (Point<2>& x : data.vertices) x = turned(x[0], x[1]);
  const Tangle<2> tangle{Mesh<2>(data)};
  const auto& space = tangle.space;

  const auto constraints =
      Constraints(space).slip<0>({"ymin", "xmax"}).fix<0>("xmin", {1, 2}).fix<0>("ymax").pin<1>().fix<1>("ymin", 7);
  const auto [v, p] = space.split(constraints.imposed_on(tangle.x));
  const auto [free_v, free_p] = space.split(tangle.x);
  CHECK(space.join(free_v, free_p) == tangle.x);
  const auto expect = [](const Point<2>& value, const Point<2>& wanted) { CHECK(norm(value - wanted) < 1e-13); };
  expect(v.at(turned(0.4, 0)), dot(free_v.at(turned(0.4, 0)), along) * along);
  expect(v.at(turned(1, 0)), {0, 0});                              // a corner between two walls that slip
  expect(v.at(turned(0, 0)), dot(Point<2>{1, 2}, along) * along);  // the earlier constraint wins
  expect(v.at(turned(0, 1)), {1, 2});
  expect(v.at(turned(0.6, 1)), {0, 0});
  expect(v.at(turned(0.4, 0.6)), free_v.at(turned(0.4, 0.6)));
  CHECK(p.at_vertex(0) == 0);
  CHECK_THAT(p.at(turned(0.6, 0)), WithinAbs(7, 1e-13));

  // A solution meets the constraints, and its residual has no part in the free directions.
  const SparseMatrix matrix = tangle.jacobian();
  const Vector x = solve(matrix, tangle.direction, constraints);
  CHECK((constraints.imposed_on(x) - x).norm() < 1e-13 * x.norm());
  CHECK((constraints.projector() * (matrix * x - tangle.direction)).norm() < 1e-12 * x.norm());
}

TEST_CASE("Mistakes get an error that names them") {
  const ScalarSpace<2, 2> space(square(2)), other(square(3));
  const Tangle<2> tangle(square(2));
  const Vector three = Vector::Zero(3);
  const SparseMatrix matrix = assemble_matrix(space, mass);
  CHECK_THROWS_WITH(Constraints(space).fix("left"), Contains("no boundary `left`") && Contains("`xmin`"));
  CHECK_THROWS_WITH(integrate(space.mesh(), over_boundary("top", one)), Contains("no boundary `top`"));
  CHECK_THROWS_WITH(Constraints(space).fix("xmin", [](Point<2> x) { return 1 / x[0]; }), Contains("not finite at (0,"));
  CHECK_THROWS_WITH(integrate(space.mesh(), over_cells(one).with_degree(21)), Contains("between 0 and 20"));
  CHECK_THROWS_WITH(assemble_residual(tangle.space, tangled_form(ScalarField<2, 1>(space.mesh())), tangle.x),
                    Contains("another mesh"));
  CHECK_THROWS_WITH(tangle.residual(three), Contains("the vector has 3"));
  CHECK_THROWS_WITH(tangle.space.split(three), Contains("the vector has 3"));
  CHECK_THROWS_WITH(Field(space, three), Contains("needs 25 values"));
  CHECK_THROWS_WITH(Field(space).at({2, 0}), Contains("(2, 0) lies outside"));
  CHECK_THROWS_WITH(Mixed(space, other), Contains("same mesh"));
  CHECK_THROWS_WITH(solve(matrix, Vector::Zero(other.size()), Constraints(other)), Contains("the matrix is 25 × 25"));
  const auto laplacian = assemble_matrix(space, [](auto u, auto w, auto) { return dot(grad(u), grad(w)); });
  CHECK_THROWS_WITH(solve(laplacian, Vector::Ones(25)), Contains("is a boundary condition missing"));
}
