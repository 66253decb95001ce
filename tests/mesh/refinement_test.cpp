#include <climits>
#include <meniscus/fem/transfer.hpp>
#include <meniscus/mesh/box.hpp>
#include <random>
#include <set>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

// A unit box with its inner vertices shaken and each cell's vertices shuffled, so that no pattern is left to rely on.
template <int Dim>
Mesh<Dim> shaken_box(Box<Dim> box, std::mt19937& random) {
  for (int i = 0; i < Dim; ++i) box.max[i] = 1;
  MeshData<Dim> data = box_mesh(box).data();
  for (auto& x : data.vertices) {
    if (std::any_of(x.entries, x.entries + Dim, [](double c) { return c == 0 || c == 1; })) continue;
    for (int i = 0; i < Dim; ++i) x[i] += (random() % 1000 / 1000.0 - 0.5) * 0.45 / box.cells[i];
  }
  for (auto& cell : data.cells) std::shuffle(cell.begin(), cell.end(), random);
  return Mesh<Dim>(data);
}

// Tetrahedra around one edge, with random lengths. Unlike those of a box, they get every kind of marking.
Mesh<3> random_fan(std::mt19937& random) {
  const auto uniform = [&] { return random() % 1000 / 1000.0; };
  MeshData<3> data{.vertices = {{0, 0, -0.2 - uniform()}, {0, 0, 0.2 + uniform()}}};
  for (int i = 0; i < 5; ++i) {
    const double angle = 1.25 * (i + 0.6 * uniform()), radius = 0.4 + uniform();
    data.vertices.push_back({radius * std::cos(angle), radius * std::sin(angle), 2 * uniform() - 1});
    data.cells.push_back({0, 1, 2 + i, 2 + (i + 1) % 5});
  }
  for (const auto& facet : detail::outer_facets(data)) data.boundaries["skin"].push_back(facet.vertices);
  return Mesh<3>(data);
}

template <int Dim>
std::map<std::string, double> boundary_areas(const Mesh<Dim>& mesh) {
  std::map<std::string, double> areas;
  for (const auto& [name, facets] : mesh.boundaries()) {
    for (const Facet& f : facets) areas[name] += detail::SimplexGeometry<Dim>(mesh.corners(f.cell)).facet_area(f.side);
  }
  return areas;
}

// By a rule of degree 2, with the weight x on an axisymmetric mesh.
template <int Dim>
double integral_of(const ScalarField<Dim, 1>& field) {
  const Mesh<Dim>& mesh = field.mesh();
  const double near = Dim == 2 ? 1.0 / 6 : (5 - std::sqrt(5.0)) / 20;
  double sum = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int point = 0; point <= Dim; ++point) {
      std::array<double, Dim + 1> lambda{};
      double x = 0;
      for (int i = 0; i <= Dim; ++i) x += (lambda[i] = i == point ? 1 - Dim * near : near) * mesh.corners(cell)[i][0];
      sum += detail::SimplexGeometry<Dim>(mesh.corners(cell)).volume() / (Dim + 1) * field.in_cell(cell, lambda) *
             (mesh.axisymmetric() ? x : 1);
    }
  }
  return sum;
}

template <class AnyField>
AnyField filled_at_random(AnyField field, std::mt19937& random) {
  for (double& value : field.values) value = random() % 1000 / 1000.0;
  return field;
}

// A hanging vertex would show as a boundary `unnamed`, and Mesh itself refuses a seam that does not match.
template <int Dim>
void check_random_adaptation(const Mesh<Dim>& coarse, std::mt19937& random) {
  RefinedMesh<Dim> now(coarse);
  for (int round = 0; round < 7; ++round) {
    std::vector<int> marks(now.mesh().cell_count());
    for (int& mark : marks) mark = random() % marks.size() < 4 ? 1 + static_cast<int>(random() % 3) : -(round % 3);
    const RefinedMesh<Dim> next = now.adapted(marks);
    auto areas = boundary_areas(next.mesh());
    REQUIRE(areas.size() == coarse.boundaries().size());
    for (const auto& [name, area] : boundary_areas(coarse)) CHECK_THAT(areas[name], WithinRel(area, 1e-12));

    const auto restored = RefinedMesh<Dim>::restore(coarse, next.record());
    CHECK(restored.mesh().cells() == next.mesh().cells());
    CHECK(restored.mesh().data().boundaries == next.mesh().data().boundaries);

    const Transfer<Dim> forth(now, next), back(next, now);
    const auto phase = filled_at_random(ScalarField<Dim, 1>(now.mesh()), random);
    CHECK_THAT(integral_of(forth.conserve(phase)), WithinRel(integral_of(phase), 1e-13));
    const auto velocity = filled_at_random(VectorField<Dim, 2>(now.mesh()), random);
    const auto moved = forth.interpolate(velocity);
    for (int probe = 0; probe < 5; ++probe) {
      const int node = static_cast<int>(random() % moved.space().node_count());
      CHECK(norm(moved.at_node(node) - velocity.at(moved.space().position(node))) < 1e-11);
    }
    if (round % 3 == 0) CHECK((back.interpolate(moved).values - velocity.values).norm() < 1e-12);
    now = next;
  }
  CHECK(now.mesh().cell_count() > coarse.cell_count());
  for (int round = 0; round < 40 && now.mesh() != coarse; ++round) {
    now = now.adapted(std::vector<int>(now.mesh().cell_count(), -1));
  }
  CHECK(now.mesh() == coarse);
}

// The longest edge over the size, at its worst.
template <int Dim>
double worst_shape(const Mesh<Dim>& mesh) {
  double worst = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    worst = std::max(worst, detail::longest_edge<Dim>(mesh.corners(cell)) / mesh.cell_size(cell));
  }
  return worst;
}

template <int Dim>
RefinedMesh<Dim> bisected(const Mesh<Dim>& coarse, int times) {
  return RefinedMesh<Dim>(coarse).adapted(std::vector<int>(coarse.cell_count(), times));
}

template <int Dim>
std::set<std::set<std::array<double, Dim>>> cell_set(const Mesh<Dim>& mesh, const Point<Dim>& low, double width) {
  std::set<std::set<std::array<double, Dim>>> cells;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    std::set<std::array<double, Dim>> corners;
    for (const auto& x : mesh.corners(cell)) {
      const auto place = std::to_array((x - low).entries);
      if (std::all_of(place.begin(), place.end(), [&](double c) { return c >= 0 && c <= width; }))
        corners.insert(place);
    }
    if (corners.size() == Dim + 1) cells.insert(corners);
  }
  return cells;
}

}  // namespace

TEST_CASE("random marks keep a mesh conforming, and transfers keep its fields") {
  std::mt19937 random(7);
  check_random_adaptation(shaken_box<2>({.cells = {4, 5}}, random), random);
  check_random_adaptation(shaken_box<2>({.cells = {4, 2}, .axisymmetric = true, .periodic = {false, true}}, random),
                          random);
  check_random_adaptation(shaken_box<2>({.cells = {1, 1}, .periodic = {true, true}}, random), random);
  check_random_adaptation(shaken_box<3>({.cells = {3, 2, 2}, .periodic = {true, false, true}}, random), random);
  check_random_adaptation(shaken_box<3>({.cells = {1, 1, 2}, .periodic = {true, true, true}}, random), random);
  for (int i = 0; i < 8; ++i) check_random_adaptation(random_fan(random), random);
}

TEST_CASE("bisection halves a box into one with alternating diagonals") {
  // The pattern starts with a rising diagonal, as that of a finer box does one cell further along x.
  const auto square = bisected(box_mesh<2>({.max = {4, 4}, .cells = {2, 2}}), 2).mesh();
  CHECK(cell_set(square, {}, 4).size() == 2 * 16);
  CHECK(cell_set(square, {}, 4) == cell_set(box_mesh<2>({.max = {8, 4}, .cells = {8, 4}}), {1, 0}, 4));
  const auto cube = bisected(box_mesh<3>({.max = {4, 4, 4}, .cells = {2, 2, 2}}), 3).mesh();
  CHECK(cell_set(cube, {}, 4).size() == 6 * 64);
  CHECK(cell_set(cube, {}, 4) == cell_set(box_mesh<3>({.max = {8, 4, 4}, .cells = {8, 4, 4}}), {1, 0, 0}, 4));
}

TEST_CASE("cells keep their shape however often they are bisected") {
  std::mt19937 random(11);
  const auto check = [](const auto& coarse, const auto& target, int all_shapes_by) {
    double bound = 0;
    for (int times = 0; times <= all_shapes_by; ++times)
      bound = std::max(bound, worst_shape(bisected(coarse, times).mesh()));
    const auto deep = RefinedMesh(coarse).refined([&](const auto& corners) {
      const double size = norm(corners[0] - corners[1]);
      return size > 1e-4 && norm(corners[0] - target) < size;
    });
    CHECK(*std::max_element(deep.generations().begin(), deep.generations().end()) > 20);
    CHECK(worst_shape(deep.mesh()) <= bound * (1 + 1e-9));
  };
  check(shaken_box<2>({.cells = {3, 3}}, random), Point<2>{0.3, 0.4}, 2);
  check(random_fan(random), Point<3>{0.1, 0.05, 0.02}, 9);
}

TEST_CASE("a conserving transfer changes nothing away from the coarsened cells") {
  const auto fine = bisected(box_mesh<2>({.max = {1, 1}, .cells = {4, 4}}), 2);
  const auto field =
      interpolate(ScalarSpace<2, 1>(fine.mesh()), [](const Point<2>& x) { return std::exp(x[0] + 2 * x[1]); });

  std::vector<int> marks(fine.mesh().cell_count());
  for (int cell = 0; cell < fine.mesh().cell_count(); ++cell) {
    marks[cell] = fine.mesh().corners(cell)[0][0] < 0.4 ? -2 : 1;  // coarsen on the left, refine on the right
  }
  const RefinedMesh<2> next = fine.adapted(marks);
  const Transfer<2> transfer(fine, next);
  const auto moved = transfer.conserve(field);

  CHECK_THAT(integral_of(moved), WithinRel(integral_of(field), 1e-14));
  CHECK(integral_of(transfer.interpolate(field)) > 1.001 * integral_of(field));
  CHECK_THAT(moved.at({0.8, 0.3}), WithinRel(field.at({0.8, 0.3}), 1e-14));
}

TEST_CASE("a marker refines until it is content") {
  const Mesh<2> coarse = box_mesh<2>({.max = {1, 1}, .cells = {8, 8}});
  const auto near_the_floor = [](const std::array<Point<2>, 3>& x) {
    return std::min({x[0][1], x[1][1], x[2][1]}) == 0 && std::max({x[0][1], x[1][1], x[2][1]}) > 0.01;
  };
  const RefinedMesh<2> refined = RefinedMesh<2>(coarse).refined(near_the_floor);
  const Mesh<2>& mesh = refined.mesh();

  for (int cell = 0; cell < mesh.cell_count(); ++cell) REQUIRE(!near_the_floor(mesh.corners(cell)));
  CHECK(mesh.boundaries().at("ymax").size() == 8);
  CHECK(refined.refined(near_the_floor).record() == refined.record());
}

TEST_CASE("refinement refuses what it cannot do") {
  const auto coarse = box_mesh<2>({.max = {1, 1}, .cells = {2, 2}}),
             other = box_mesh<2>({.max = {1, 1}, .cells = {3, 2}});
  const auto fine = bisected(coarse, 3);
  CHECK_THROWS_WITH(fine.adapted({1}), Contains("64 cells, but there are 1 marks"));
  CHECK_THROWS_WITH(bisected(coarse, INT_MAX), Contains("limit"));
  CHECK_THROWS_WITH(fine.refined([](const auto&) { return true; }), Contains("more than 40 times"));
  CHECK_THROWS_WITH(RefinedMesh<2>::restore(other, fine.record()), Contains("8 cells"));
  for (const double word : {1.0, 0.5, -1.0, 4294967295.0, std::nan("")}) {
    CHECK_THROWS_WITH(RefinedMesh<2>::restore(coarse, {1, 8, word}), Contains("damaged"));
  }
  CHECK_THROWS_WITH(Transfer<2>(fine, RefinedMesh<2>(other)), Contains("one coarse mesh"));
  CHECK_THROWS_WITH(Transfer<2>(fine, fine).conserve(ScalarField<2, 1>(coarse)), Contains("does not live"));
}
