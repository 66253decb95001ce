// The public names of version 1.0 for numbers, meshes, finite elements, linear algebra and files.
// Later releases must keep this file compiling and passing unchanged. Pin new names in a new file.
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

Mesh<2> unit_square(int cells) { return box_mesh(Box<2>{.max = {1, 1}, .cells = {cells, cells}}); }

/// A LinearSolver of one's own.
struct CountingSolver {
  LuSolver lu{};
  int factorisations = 0;
  void factor(const SparseMatrix& matrix) { lu.factor(matrix), ++factorisations; }
  [[nodiscard]] Vector solve(const Vector& right_side) const { return lu.solve(right_side); }
};

}  // namespace

TEST_CASE("1.0: the version, errors and threads") {
  CHECK(std::stoi(library_version) >= 1);
  static_assert(std::derived_from<Error, std::runtime_error> && std::derived_from<InputError, Error> &&
                std::derived_from<SolverError, Error> && std::derived_from<OutputError, Error>);
  const int threads = thread_count();
  set_thread_count(1);
  CHECK(thread_count() == 1);
  set_thread_count(threads);
}

TEST_CASE("1.0: numbers") {
  static_assert(Scalar<double> && Scalar<Pack> && Scalar<Dual<Pack>> && !Scalar<Point<2>>);
  const Dual<double> x(0.5, 1), product = x * x;
  CHECK((product.value == 0.25 && product.slope == 1));
  CHECK(derivative([](auto y) { return derivative([](auto z) { return z * z * z; }, y); }, 2.0) == 12);
  CHECK(select(true, 1.0, 2.0) == 1);
  static_assert(std::same_as<decltype(max(1.0, 2.0) + min(1.0, 2.0)), double>);

  // Each of these is y, by a long way round.
  const auto in_forms = [](auto y) {
    auto sum = log(exp(y)) + log1p(expm1(y)) + asin(sin(y)) + acos(cos(y)) + atan(tan(y)) + atanh(tanh(y));
    sum += sqrt(y * y) + cbrt(pow(y, 3.0)) + abs(-y) + log(sinh(y) + cosh(y)) + max(y, y / 2.0) + min(y, 2.0 * y);
    sum -= erf(y) + erf(-y);
    sum *= 2.0;
    sum /= 26.0;
    return sum + select(y > 0.0 && y >= 0.0 && !(y < 0.0 || y <= 0.0), y, -y) / 13.0;
  };
  const auto in_curves = [](auto y) {
    const auto sum = log2(exp2(y)) + log10(pow(10.0 + 0.0 * y, y)) + asinh(sinh(y)) + acosh(cosh(y)) + fabs(y) +
                     hypot(y, 0.0) + copysign(y, 1.0) + fmax(y, 0.0) + fmin(y, 1.0) + clamp(y, 0.0, 1.0);
    return sum / 10.0 * (erf(y) + erfc(y));
  };
  CHECK(in_forms(0.5) == Approx(0.5));
  CHECK(in_forms(x).slope == Approx(1));
  CHECK(in_curves(x).slope == Approx(1));
  CHECK(integrate(unit_square(1), [&](auto at) { return in_forms(at.x[0]); }) == Approx(0.5));
}

TEST_CASE("1.0: vectors and matrices") {
  Point<2> a{1, 2};
  const Vec b{3.0, 4.0};
  a += -b / 2 + 0.5 * b - b * 0.0;
  const Mat<double, 2> m = outer(a, b);
  CHECK((a[1] == 2 && a.entries[0] == 1 && dot(a, b) == 11 && norm(b) == 5));
  CHECK((m[0][1] == 4 && transpose(m)[0][1] == 6 && sym(m)[0][1] == 5 && trace(m) == 11));
  CHECK((inner(m, m) == 125 && (m * b)[1] == 50 && cross(resized<3>(a), resized<3>(b))[2] == -2));
}

TEST_CASE("1.0: meshes") {
  const Mesh<2> mesh(MeshData<2>{.vertices = {{0, 0}, {1, 0}, {0, 1}},
                                 .cells = {{0, 1, 2}},
                                 .boundaries = {{"floor", {{0, 1}}}},
                                 .axisymmetric = true,
                                 .periodic = {false, false}});
  CHECK((mesh.vertices().size() == 3 && mesh.cells()[0][2] == 2 && mesh.cell_count() == 1));
  CHECK((mesh.corners(0)[1][0] == 1 && mesh.cell_size(0) == 1 && mesh.bounds()[1][1] == 1));
  CHECK((mesh.axisymmetric() && mesh.axis().size() == 1 && mesh.boundaries().contains("unnamed")));
  const Facet floor = mesh.boundaries().at("floor")[0];
  CHECK((floor.cell == 0 && floor.side == 2));
  CHECK((mesh == Mesh<2>(mesh) && mesh != Mesh<2>(mesh.data())));

  const Mesh<3> cube = box_mesh(Box<3>{.min = {0, 0, 0},
                                       .max = {1, 1, 1},
                                       .cells = {1, 1, 1},
                                       .diagonals = Diagonals::parallel,
                                       .axisymmetric = false,
                                       .periodic = {true, false, false}});
  const PeriodicImage<3> image = cube.image(1);
  CHECK((cube.cell_count() == 6 && image.original == 0 && image.shift[0] == 1));
  CHECK(all_boundaries(cube).names == std::vector<std::string>{"ymax", "ymin", "zmax", "zmin"});
  static_assert(Box<2>{}.diagonals == Diagonals::alternating && max_cell_count >= 50'000'000);
}

TEST_CASE("1.0: refinement") {
  const RefinedMesh<2> coarse(unit_square(1));
  const RefinedMesh<2>::Marker long_edge = [](const std::array<Point<2>, 3>& x) {
    return std::max({norm(x[0] - x[1]), norm(x[1] - x[2]), norm(x[2] - x[0])}) > 1.1;
  };
  const RefinedMesh<2> fine = coarse.refined(long_edge);
  CHECK((fine.coarse() == coarse.mesh() && fine.generations() == std::vector{1, 1, 1, 1}));
  CHECK(coarse.adapted({1, 1}).record() == fine.record());
  CHECK(RefinedMesh<2>::restore(coarse.mesh(), fine.record()).mesh().cells() == fine.mesh().cells());

  const auto tent = interpolate(ScalarSpace<2, 1>(fine.mesh()), [](const Point<2>& x) { return x[0] == 0.5 ? 3 : 0; });
  const Transfer<2> transfer(fine, coarse);
  CHECK(transfer.interpolate(tent).values.norm() == 0);
  CHECK(integrate(coarse.mesh(), over_cells([](auto, auto u) { return 1.0 * u; }, transfer.conserve(tent))) ==
        Approx(1));
}

TEST_CASE("1.0: elements, spaces and fields") {
  using Element = Lagrange<2, 2>;
  static_assert(Element::node_count == 6 && Element::ends(3)[1] == 1 && Element::values({0.5, 0.5, 0})[3] == 1);
  double moment = 0;
  for (const QuadraturePoint<2>& point : quadrature_rule<2>(2)) moment += point.weight * pow(point.barycentric[0], 2);
  CHECK(moment == Approx(1.0 / 6));

  using Vectors = VectorSpace<2, 2>;
  static_assert(std::same_as<Vectors, Space<2, 2, 2>> && std::same_as<Vectors::Element, Element>);
  static_assert(Vectors::dimension == 2 && Vectors::degree == 2 && ScalarSpace<3, 1>::components == 1);
  const Mesh<2> mesh = unit_square(1);
  const Vectors space(mesh);
  CHECK((space.mesh() == mesh && space.node_count() == 9 && space.size() == 18));
  const int corner = space.node_at_vertex(3);
  CHECK((space.position(corner)[1] == 1 && space.node(0, 0) == space.node_at_vertex(mesh.cells()[0][0])));

  VectorField<2, 2> place = interpolate(space, [](const Point<2>& x) { return x; });
  static_assert(std::same_as<decltype(place), Field<2, 2, 2>> && std::same_as<decltype(place)::SpaceType, Vectors>);
  const VectorField<2, 2>::Value probe = place.at({0.25, 0.75});
  CHECK((probe[1] == Approx(0.75) && place.in_cell(0, {0, 1, 0})[0] == mesh.corners(0)[1][0]));
  place.set_node(corner, {7, 8});
  CHECK((place.at_node(corner)[0] == 7 && place.at_vertex(3)[1] == 8 && place.values[2 * corner + 1] == 8));
  CHECK((Field(place.space(), place.values).mesh() == mesh && Field(space).values.norm() == 0));

  const Mixed both{space, ScalarSpace<2, 1>(mesh)};
  using Both = Mixed<Vectors, ScalarSpace<2, 1>>;
  static_assert(Both::count == 2 && Both::dimension == 2 && std::same_as<Both::Part<0>, Vectors>);
  static_assert(FunctionSpace<Both> && FunctionSpace<Vectors> && !FunctionSpace<Mesh<2>>);
  CHECK((both.mesh() == mesh && both.size() == 22 && both.offset(1) == 18 && both.part<1>().size() == 4));
  const auto [vector, scalar] = both.split(both.join(place, ScalarField<2, 1>(mesh)));
  CHECK((vector.values == place.values && scalar.values.size() == 4));
}

TEST_CASE("1.0: forms") {
  const Mesh<2> mesh = unit_square(1);
  const VectorSpace<2, 1> space(mesh);
  const auto field = interpolate(space, [](const Point<2>& x) { return Vec{x[0] + 2 * x[1], 3 * x[1]}; });
  const auto inside = over_cells([](const CellPoint<2>& at, auto v) { return div(v) + 0.0 * at.x[0]; }, field);
  const auto flux = [](const BoundaryPoint<2>& at, auto v) { return dot(v, at.normal) + 0.0 * at.x[0]; };
  const Form sum = inside.with_degree(1) + over_boundary(all_boundaries(mesh), flux, field).with_degree(2);
  CHECK(integrate(mesh, sum) == Approx(8));
  CHECK(integrate(mesh, over_boundary({"xmax", "ymax"}, flux, field)) == Approx(5));
  const auto size = [](auto at) { return at.cell_size; };
  CHECK(integrate(mesh, over_cells(size) + over_boundary("xmin", size)) == Approx(2));
  CHECK(BoundaryNames("xmin").names == BoundaryNames(std::string("xmin")).names);
  const auto pair = integrate(mesh, over_cells([](auto, auto v) { return Vec{grad(v)[0][1], v[1]}; }, field));
  CHECK((pair[0] == Approx(2) && pair[1] == Approx(1.5)));

  // With w = v, the terms are known: Dv : Dv = 12 and div v = 4.
  const auto tested = [](auto w, auto, auto v) {
    return inner(2 * strain(v), strain(w)) / 2 + inner(sym(grad(w)), grad(v)) +
           inner(transpose(grad(w)), sym(grad(v))) + div(w) + trace(grad(w)) + dot(v, w) - v[0] * w[0] - w[1] * v[1];
  };
  CHECK(assemble_vector(space, over_cells(tested, field)).dot(field.values) == Approx(3 * 12 + 2 * 4));
}

TEST_CASE("1.0: assembly, constraints and solvers") {
  const Mesh<2> mesh = unit_square(3);
  const ScalarSpace<2, 1> space(mesh);
  const auto laplace = [](auto u, auto w, auto) { return dot(grad(u), grad(w)); };
  const SparseMatrix matrix = assemble_matrix(space, laplace);
  const Vector ramp = interpolate(space, [](const Point<2>&x) { return x[0]; }).values, zero = 0 * ramp;
  SparseMatrix again, jacobian;
  assemble_matrix(space, laplace, again);
  assemble_jacobian(space, laplace, ramp, jacobian);
  CHECK((again.isApprox(matrix) && jacobian.isApprox(assemble_jacobian(space, laplace, ramp))));
  CHECK(assemble_residual(space, laplace, ramp).isApprox(matrix * ramp));
  CHECK(apply_jacobian(space, laplace, zero, ramp).isApprox(matrix * ramp));

  const auto& constraints = Constraints(space).fix("xmin").fix<0>("xmax", 1.0);
  CHECK((constraints.size() == 16 && constraints.imposed_on(zero).sum() == 4 && constraints.projector().sum() == 8));
  CHECK(solve(matrix, zero, constraints).isApprox(ramp));
  CHECK(solve(matrix, zero, constraints, CholeskySolver()).isApprox(ramp));
  CHECK(solve_nonlinear(space, laplace, zero, constraints).isApprox(ramp));
  CHECK(Constraints(space).pin().projector().sum() == 15);
  Constraints sliding(VectorSpace<2, 1>{mesh});
  sliding.slip("ymin").fix("ymax", [](const Point<2>& x) { return x; }).pin<0>();
  CHECK(sliding.projector().sum() == Approx(32 - 4 - 8 - 1));

  static_assert(LinearSolver<LuSolver> && LinearSolver<CholeskySolver> && LinearSolver<CountingSolver>);
  const auto cubic = [](auto u, auto w, auto) { return (u * u * u - 8.0) * w; };
  CountingSolver own;
  const Vector root = solve_nonlinear(space, cubic, Vector::Ones(16), {.tolerance = 1e-12, .max_iterations = 20}, own);
  CHECK((root.isApproxToConstant(2) && own.factorisations > 1 && NewtonOptions{}.max_iterations > 1));
  const SparseMatrix mass = assemble_jacobian(space, cubic, root);
  CholeskySolver cholesky(mass);
  cholesky.factor(mass);
  for (const Vector& x : {solve(mass, mass * ramp), solve(mass, mass * ramp, own), LuSolver(mass).solve(mass * ramp),
                          cholesky.solve(mass * ramp)}) {
    CHECK(x.isApprox(ramp));
  }
}

TEST_CASE("1.0: Gmsh, VTK and CSV files") {
  const Scratch folder;
  const std::string triangle =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
      "$Elements\n1\n1 2 2 0 1 1 2 3\n$EndElements\n";
  write_atomically(folder / "one.msh", triangle);
  for (const GmshMesh& file : {parse_gmsh(triangle), parse_gmsh(triangle, "name"), read_gmsh(folder / "one.msh")}) {
    CHECK((std::get<MeshData<2>>(file.data).cells.size() == 1 && file.notes.empty()));
  }
  static_assert(max_gmsh_file_size >= 4'000'000'000);

  const Mesh<2> mesh = read_gmsh_mesh<2>(folder / "one.msh");
  VtuFile(mesh).add("u", ScalarField<2, 1>(mesh)).write(folder / "u.vtu");
  write_pvd(folder / "u.pvd", {VtkFrame{.time = 0.5, .file = "u.vtu"}});
  CHECK_THAT(folder.read("u.vtu"), Contains("Name=\"u\""));
  CHECK_THAT(folder.read("u.pvd"), Contains("timestep=\"0.5\"") && Contains("file=\"u.vtu\""));

  CsvRows rows;
  CHECK(rows.text("drop").number(1.5).end_row().str() == "drop,1.5\n");
  CsvFile table(folder / "t.csv", std::vector<std::string>{"name", "size"});
  const CsvMark mark = table.sync();
  table.append(rows);
  CsvFile(folder / "t.csv", CsvMark{.size = mark.size, .checksum = mark.checksum}).append(rows);
  CHECK(folder.read("t.csv") == "name,size\ndrop,1.5\n");
}
