#include <meniscus/fem/normals.hpp>
#include <meniscus/fem/space.hpp>
#include <meniscus/mesh/baffles.hpp>
#include <meniscus/mesh/box.hpp>
#include <meniscus/mesh/distance.hpp>
#include <meniscus/mesh/refinement.hpp>
#include <random>

#include "support/mesh_measures.hpp"

using namespace meniscus;

namespace {

// Names those inner facets of a box whose centres are chosen, and returns their area.
template <int Dim, class Choice>
double name_facets(MeshData<Dim>& data, const std::string& name, const Choice& chosen) {
  std::set<std::array<int, Dim>> seen;
  double area = 0;
  for (const auto& cell : data.cells) {
    for (int side = 0; side <= Dim; ++side) {
      const auto facet = detail::sorted(detail::facet_vertices(cell, side));
      if (seen.insert(facet).second || !chosen(detail::centre_of(data, facet))) continue;
      data.interior[name].push_back(facet);
      area += detail::SimplexGeometry<Dim>(detail::corners_of(data, cell)).facet_area(side);
    }
  }
  return area;
}

// Where two sides shared a node, other than at a free rim, more than two facets would meet in it.
template <int Dim>
bool sides_are_apart(const Mesh<Dim>& mesh) {
  const Space<Dim, 2, 1> space(mesh);
  std::map<int, int> facets_at;
  std::vector<Facet> facets = mesh.axis();
  for (const auto& boundary : mesh.boundaries())
    facets.insert(facets.end(), boundary.second.begin(), boundary.second.end());
  detail::for_facet_nodes(space, facets, [&](int node, const Facet&, int i) {
    const bool is_vertex = i <= Dim;
    if (is_vertex == (Dim == 2)) ++facets_at[node];
  });
  return std::all_of(facets_at.begin(), facets_at.end(), [](const auto& entry) { return entry.second == 2; });
}

template <int Dim>
void check_random_baffles(const Box<Dim>& box, int trials) {
  std::mt19937 random(1);
  for (int trial = 0; trial < trials; ++trial) {
    MeshData<Dim> data = box_mesh(box).data();
    std::bernoulli_distribution chosen(0.05 + 0.1 * (trial % 8));
    const double area = name_facets(data, "baffle", [&](const auto&) { return chosen(random); });
    if (area == 0) continue;
    const Mesh<Dim> whole(data);
    std::map<std::string, double> areas{{"baffle", 2 * area}};
    for (const auto& boundary : whole.boundaries()) areas[boundary.first] = 1;
    const Mesh<Dim> mesh = with_baffles(whole, {"baffle"});
    std::vector<int> marks(mesh.cell_count());
    for (int& mark : marks) mark = static_cast<int>(random() % 3);
    for (const Mesh<Dim>& any : {mesh, RefinedMesh<Dim>(mesh).adapted(marks).mesh()}) {
      check_measures(any, 1, areas);
      CHECK(sides_are_apart(any));
    }
  }
}

bool equals(double a, double b) { return std::abs(a - b) < 1e-12; }

}  // namespace

TEST_CASE("any set of inner facets becomes a wall with two sides, and stays one when it is refined") {
  check_random_baffles<2>({.max = {1, 1}, .cells = {4, 5}}, 40);
  check_random_baffles<2>({.max = {1, 1}, .cells = {4, 3}, .axisymmetric = true, .periodic = {false, true}}, 40);
  check_random_baffles<2>({.max = {1, 1}, .cells = {1, 4}, .periodic = {true, false}}, 24);
  check_random_baffles<3>({.max = {1, 1, 1}, .cells = {2, 3, 2}}, 16);
  check_random_baffles<3>({.max = {1, 1, 1}, .cells = {2, 2, 3}, .periodic = {true, false, false}}, 16);
}

TEST_CASE("a vertex is copied once for each sector around it") {
  MeshData<2> data = box_mesh<2>({.max = {4, 4}, .cells = {4, 4}}).data();
  name_facets(data, "post", [](const Point<2>& x) { return x[0] == 2 && x[1] < 3; });
  name_facets(data, "beam", [](const Point<2>& x) { return x[1] == 2 && x[0] > 1 && x[0] < 3; });
  const Mesh<2> whole(data);
  const Mesh<2> mesh = with_baffles(whole, {"post"});
  CHECK(mesh.vertices().size() == 25 + 3);
  CHECK(with_baffles(whole, {"post", "beam"}).vertices().size() == 25 + 2 + 3);
  CHECK(with_baffles(mesh, {"beam"}).vertices().size() == 25 + 2 + 3);
  CHECK(with_baffles(whole, {}) == whole);
  CHECK(whole.boundaries().size() == 4);
}

TEST_CASE("a baffle crosses both seams of a periodic mesh, but not slantwise through their corner") {
  MeshData<3> data = box_mesh<3>({.max = {1, 1, 1}, .cells = {2, 2, 2}, .periodic = {true, true, true}}).data();
  name_facets(data, "sheet", [](const Point<3>& x) { return equals(x[2], 0.5); });
  const Mesh<3> mesh = with_baffles(Mesh<3>(data), {"sheet"});
  check_measures(mesh, 1, {{"sheet", 2}});
  CHECK(Space<3, 1, 1>(mesh).size() == 8 + 4);

  MeshData<2> square = box_mesh<2>({.max = {1, 1}, .cells = {2, 2}, .periodic = {true, true}}).data();
  square.cells = {{0, 1, 3}, {1, 4, 3}, {1, 2, 4}, {2, 5, 4}, {3, 4, 6}, {4, 7, 6}, {4, 5, 7}, {5, 8, 7}};
  square.interior["slant"] = {{2, 4}, {4, 6}};
  CHECK_THROWS_WITH(with_baffles(Mesh<2>(square), {"slant"}), Contains("two periodic sides meet"));
}

TEST_CASE("a baffle joins a boundary of its name, and a smaller one within it keeps its facets") {
  MeshData<2> data = box_mesh<2>({.max = {4, 4}, .cells = {4, 4}}).data();
  name_facets(data, "ymin", [](const Point<2>& x) { return x[0] == 2; });
  name_facets(data, "patch", [](const Point<2>& x) { return x[0] == 2 && x[1] < 1; });
  check_measures(with_baffles(Mesh<2>(data), {"ymin", "patch"}), 16,
                 {{"xmin", 4}, {"xmax", 4}, {"ymin", 4 + 6}, {"ymax", 4}, {"patch", 2}});
}

TEST_CASE("a baffle must consist of inner facets") {
  MeshData<2> data = box_mesh<2>({.max = {1, 1}, .cells = {2, 2}}).data();
  data.interior = {{"rim", {{0, 1}}}, {"astray", {{0, 99}}}};
  CHECK_THROWS_WITH(with_baffles(Mesh<2>(data), {"other"}), Contains("no inner facets named `other`"));
  CHECK_THROWS_WITH(with_baffles(Mesh<2>(data), {"rim"}), Contains("`rim` does not lie between two cells"));
  CHECK_THROWS_WITH(with_baffles(Mesh<2>(data), {"astray"}), Contains("`astray` does not lie between two cells"));
}

TEMPLATE_TEST_CASE_SIG("a shape that jumps at a baffle has no interface along it", "", ((int Dim), Dim), 2, 3) {
  Box<Dim> box{.max = resized<Dim>(Point<3>{1, 1, 0.2}), .cells = {10, 10}};
  if constexpr (Dim == 3) box.cells[2] = 2;
  MeshData<Dim> data = box_mesh(box).data();
  name_facets(data, "baffle", [](const Point<Dim>& x) { return equals(x[0], 0.5) && x[1] < 0.9; });
  // Only one side is refined, so the facets of the two sides differ.
  const auto on_the_left = [](const auto& x) {
    return x[0][0] + x[1][0] + x[2][0] < 1.49 && detail::longest_edge<Dim>(x) > 0.08;
  };
  const Mesh<Dim> mesh = RefinedMesh<Dim>(with_baffles(Mesh<Dim>(data), {"baffle"})).refined(on_the_left).mesh();
  const double left = 0.53, right = 0.16, reach = 0.25;
  const auto shape = [&](const Point<Dim>& x) { return (x[0] < 0.5 ? left : right) - x[1]; };
  const auto distances = detail::signed_distance(mesh, shape, reach);
  double error = 0;
  for (const auto& cell : mesh.cells()) {
    const double level = detail::centre_of(mesh.data(), cell)[0] < 0.5 ? left : right;
    for (const int vertex : cell) {
      const double expected = std::clamp(level - mesh.vertices()[vertex][1], -reach, reach);
      error = std::max(error, std::abs(std::clamp(distances[vertex], -reach, reach) - expected));
    }
  }
  CHECK(error < 1e-8);
}

TEST_CASE("a shape that jumps on a circle fills just one side of the polygon that stands for it") {
  MeshData<2> data = box_mesh<2>({.min = {0.6, 0}, .max = {1.4, 1.6}, .cells = {4, 8}}).data();
  name_facets(data, "ring", [](const Point<2>& x) { return equals(x[0], 1); });
  for (auto& x : data.vertices) x = x[0] * Point<2>{std::cos(x[1]), std::sin(x[1])};
  const auto too_coarse = [](const auto& x) { return detail::longest_edge<2>(x) > 0.03; };
  const Mesh<2> mesh = RefinedMesh<2>(with_baffles(Mesh<2>(data), {"ring"})).refined(too_coarse).mesh();
  const auto distances = detail::signed_distance(
      mesh, [](const Point<2>& x) { return 1 - norm(x); }, 0.1);
  CHECK(std::all_of(distances.begin(), distances.end(), [](double distance) { return std::abs(distance) > 0.1; }));
}
