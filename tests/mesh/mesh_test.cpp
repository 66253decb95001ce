#include <meniscus/mesh/axis.hpp>
#include <meniscus/mesh/box.hpp>
#include <set>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

MeshData<2> two_triangles() {
  return {.vertices = {{0, 0}, {1, 0}, {1, 1}, {0, 1}},
          .cells = {{0, 1, 2}, {3, 2, 0}},
          .boundaries = {{"floor", {{1, 0}}}}};
}

template <std::size_t N>
std::set<std::array<int, N>> unordered(const std::vector<std::array<int, N>>& cells) {
  std::set<std::array<int, N>> set;
  for (const auto& cell : cells) set.insert(detail::sorted(cell));
  return set;
}

template <int Dim>
void check_box_sides(const Box<Dim>& box) {
  const Mesh<Dim> mesh = box_mesh(box);
  double expected = 1, volume = 0;
  for (int axis = 0; axis < Dim; ++axis) expected *= box.max[axis] - box.min[axis];
  for (int cell = 0; cell < mesh.cell_count(); ++cell)
    volume += detail::SimplexGeometry<Dim>(mesh.corners(cell)).volume();
  CHECK_THAT(volume, WithinRel(expected, 1e-12));
  REQUIRE(mesh.boundaries().size() == 2 * Dim);
  for (const auto& [name, facets] : mesh.boundaries()) {
    const int axis = name[0] - 'x';
    double flux = 0;
    for (const Facet& facet : facets) {
      const detail::SimplexGeometry<Dim> geometry(mesh.corners(facet.cell));
      flux += geometry.facet_area(facet.side) * geometry.outward_normal(facet.side)[axis];
    }
    CHECK_THAT(flux * (box.max[axis] - box.min[axis]), WithinRel(name.ends_with("min") ? -expected : expected, 1e-12));
  }
}

}  // namespace

TEST_CASE("a box fills its volume and names its sides, in any units") {
  for (const Diagonals diagonals : {Diagonals::alternating, Diagonals::parallel}) {
    for (const double unit : {1e-6, 1e3}) {
      check_box_sides<2>({{-unit, unit}, {unit, 4 * unit}, {3, 2}, diagonals});
      check_box_sides<3>({{-unit, 0, unit}, {unit, unit, 4 * unit}, {3, 1, 2}, diagonals});
    }
  }
}

TEST_CASE("the diagonals of a box") {
  using Cells = std::set<std::array<int, 3>>;
  const auto square = [](Diagonals diagonals) { return box_mesh<2>({{}, {2, 2}, {2, 2}, diagonals}); };
  // 6 7 8
  // 3 4 5
  // 0 1 2
  CHECK(unordered(square(Diagonals::parallel).cells()) ==
        Cells{{0, 1, 4}, {0, 3, 4}, {1, 2, 5}, {1, 4, 5}, {3, 4, 7}, {3, 6, 7}, {4, 5, 8}, {4, 7, 8}});
  CHECK(unordered(square(Diagonals::alternating).cells()) ==
        Cells{{0, 1, 3}, {1, 3, 4}, {1, 2, 5}, {1, 4, 5}, {3, 4, 7}, {3, 6, 7}, {4, 5, 7}, {5, 7, 8}});
  for (const Diagonals diagonals : {Diagonals::alternating, Diagonals::parallel}) {
    const auto slab = box_mesh<3>({{}, {2, 2, 1}, {2, 2, 1}, diagonals});
    CHECK(unordered(slab.data().boundaries.at("zmin")) == unordered(square(diagonals).cells()));
  }
}

TEST_CASE("periodic sides and the axis are no boundaries") {
  const auto pipe = box_mesh<2>({.max = {1, 2}, .cells = {3, 4}, .axisymmetric = true, .periodic = {false, true}});
  CHECK(pipe.boundaries().size() == 1);
  CHECK(pipe.boundaries().at("xmax").size() == 4);
  CHECK(pipe.axis().size() == 4);
  CHECK(box_mesh<2>({.min = {1, 0}, .max = {2, 1}, .cells = {1, 1}, .axisymmetric = true}).axis().empty());

  const auto torus = box_mesh<3>({.max = {1, 2, 3}, .cells = {1, 2, 3}, .periodic = {true, true, true}});
  CHECK(torus.boundaries().empty());
  for (int vertex = 0; vertex < std::ssize(torus.vertices()); ++vertex) {
    const auto image = torus.image(vertex);
    for (int axis = 0; axis < 3; ++axis) {
      const double x = torus.vertices()[vertex][axis], period = axis + 1;
      CHECK(image.shift[axis] == (x == period ? 1 : 0));
      CHECK(torus.vertices()[image.original][axis] == std::fmod(x, period));
    }
  }
}

TEST_CASE("a side that misses the axis by a hair is moved onto it, in any units, but a wire is not") {
  for (const double unit : {1e-6, 1e3}) {
    const auto tube = [&](double gap) {
      MeshData<2> data = box_mesh<2>({.min = {gap * unit, 0}, .max = {unit, 1000 * unit}, .cells = {4, 3}}).data();
      data.axisymmetric = true;
      return data;
    };
    for (const double gap : {1e-7, -1e-7, 1e-6, -5e-5, 5e-5}) {
      MeshData<2> data = tube(gap);
      CHECK_THAT(move_onto_axis(data), WithinRel(std::abs(gap) * unit, 1e-9));
      CHECK(Mesh<2>(data).axis().size() == 3);
    }
    MeshData<2> wire = tube(1e-3), resolved = tube(5e-5), across = tube(-1e-3);
    for (auto& x : resolved.vertices) x[0] = std::min(x[0], x[0] < 0.3 * unit ? 1e-4 * unit : unit);
    for (MeshData<2>* data : {&wire, &resolved, &across}) CHECK(move_onto_axis(*data) == 0);
    CHECK(Mesh<2>(resolved).axis().empty());
    CHECK_THROWS_WITH(Mesh<2>(across), Contains("just misses the axis"));
  }
}

TEST_CASE("a mesh refuses wrong data") {
  MeshData<2> data = two_triangles();
  CHECK(Mesh<2>(data).boundaries().at("unnamed").size() == 3);
  const auto refuses = [&](const std::string& cause) {
    CHECK_THROWS_WITH(Mesh<2>(data), Contains(cause));
    data = two_triangles();
  };
  data.cells.clear();
  refuses("at least one cell");
  data.cells[1][0] = 4;
  refuses("cell 1 names vertex 4");
  data.vertices[2][1] = std::nan("");
  refuses("vertex 2 of the mesh has a coordinate that is not finite");
  data.vertices.push_back({2, 2});
  refuses("vertex 4 belongs to no cell");
  data.vertices[3] = {0.3, 0.3 + 1e-12};
  refuses("is flat");
  data.vertices[3] = {0.9, 0.1};
  refuses("lie on the same side");
  data.cells.push_back({2, 1, 0});
  refuses("cells overlap");
  data.boundaries["cut"] = {{0, 2}};
  refuses("`cut` has a facet at (0.5, 0.5) that is not on the boundary");
  data.boundaries["wall"] = {{0, -1}};
  refuses("`wall` names vertex -1");
  data.boundaries["wall"] = {{0, 1}};
  refuses("two boundaries, `floor` and `wall`");
  data.axisymmetric = true;
  data.vertices[0][0] = -0.1;
  refuses("cannot be negative");
  data.axisymmetric = data.periodic[0] = true;
  refuses("cannot be periodic along x");
  data.periodic[0] = true;
  data.vertices[2][1] = 1.001;
  refuses("the vertex at (1, 1.001) has no partner");
  data.periodic[1] = true;
  data.vertices[2][1] = 1.001;
  refuses("they have 1 and 0 facets");
}

TEST_CASE("periodic sides must be cut alike") {
  // Five tetrahedra fill a cube, with crossed diagonals on opposite faces.
  MeshData<3> data{.vertices = box_mesh<3>({.max = {1, 1, 1}, .cells = {1, 1, 1}}).vertices(),
                   .cells = {{0, 1, 2, 4}, {3, 1, 2, 7}, {5, 1, 4, 7}, {6, 2, 4, 7}, {1, 2, 4, 7}}};
  CHECK(Mesh<3>(data).boundaries().at("unnamed").size() == 12);
  data.periodic[2] = true;
  CHECK_THROWS_WITH(Mesh<3>(data), Contains("periodic along z") && Contains("the facet at"));
}

TEST_CASE("a box refuses wrong sizes") {
  CHECK_THROWS_WITH(box_mesh<3>({.max = {1, 1, 1}, .cells = {100000, 100000, 1000}}), Contains("6e+13 cells"));
  CHECK_THROWS_WITH(box_mesh<2>({.max = {1, 1}, .cells = {1, 0}}), Contains("at least one cell along y"));
  CHECK_THROWS_WITH(box_mesh<2>({.max = {0, 1}, .cells = {1, 1}}), Contains("along x they are"));
  CHECK_THROWS_WITH(box_mesh<3>({.max = {1, 1, 1}, .cells = {1, 1, 1}, .axisymmetric = true}), Contains("only a 2D"));
}
