#include <meniscus/measure/contact_points.hpp>
#include <meniscus/mesh/baffles.hpp>
#include <meniscus/mesh/box.hpp>
#include <random>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

Boundary kind_of_side(bool wall) { return wall ? Boundary(Wall{}) : Boundary(NoSlip{}); }

template <int Dim, class Phase>
std::vector<ContactPoint<Dim>> contacts_on(const Mesh<Dim>& mesh, const std::string& wall, const Phase& phase) {
  Problem problem;
  for (const auto& boundary : mesh.boundaries())
    problem.boundaries[boundary.first] = kind_of_side(boundary.first == wall);
  Level<Dim> level(mesh);
  level.phase = interpolate(level.phase.space(), phase);
  return contact_points(problem, level);
}

template <int Dim, class Map>
Mesh<Dim> mapped_box(const Box<Dim>& box, Map map) {
  MeshData<Dim> data = box_mesh(box).data();
  for (auto& x : data.vertices) x = map(x);
  return Mesh<Dim>(data);
}

/// The zeros of a row of equally spaced values, each with the direction in which the values rise.
std::vector<std::pair<double, int>> row_zeros(const std::vector<double>& f) {
  std::vector<std::pair<double, int>> zeros;
  for (std::size_t i = 0; i + 1 < f.size(); ++i) {
    if ((f[i] > 0) != (f[i + 1] > 0)) zeros.emplace_back(i + f[i] / (f[i] - f[i + 1]), f[i + 1] > f[i] ? 1 : -1);
  }
  return zeros;
}

}  // namespace

TEST_CASE("on a box, the angle is that of the chord to the next row of vertices") {
  const Diagonals diagonals = GENERATE(Diagonals::parallel, Diagonals::alternating);
  const auto mesh = box_mesh<2>({.min = {-0.9, 0}, .max = {0, 4}, .cells = {3, 40}, .diagonals = diagonals});
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<std::vector<double>> rows(4, std::vector<double>(41));
    for (auto& row : rows) {
      for (double& value : row) value = std::uniform_real_distribution(-1.0, 1.0 / (1 + trial))(random);
    }
    const auto points = contacts_on(mesh, "xmax", [&](Point<2> x) {  //
      return rows[std::lround(-x[0] / 0.3)][std::lround(x[1] / 0.1)];
    });
    const auto zeros = row_zeros(rows[0]);
    REQUIRE(points.size() == zeros.size());
    for (std::size_t i = 0; i < zeros.size(); ++i) {
      double shift = NAN;
      for (const auto& [place, rise] : row_zeros(rows[1])) {
        const double way = 0.1 * (place - zeros[i].first) * rise;
        if (rise == zeros[i].second && !(std::abs(way) >= std::abs(shift))) shift = way;
      }
      CHECK(points[i].boundary == "xmax");
      CHECK_THAT(points[i].position[1], WithinAbs(0.1 * zeros[i].first, 1e-13));
      CHECK((std::isnan(shift) ? std::isnan(points[i].angle)
                               : std::abs(points[i].angle - std::atan2(0.3, shift)) < 1e-12));
    }
  }
}

TEST_CASE("a straight interface on a slanted wall of an uneven mesh has its exact angle") {
  const double angle = degrees(GENERATE(5, 30, 90, 150, 175)), scale = GENERATE(1e-6, 1e3);
  const Point<2> along{0.8, 0.6}, up{-0.6, 0.8};
  std::mt19937 random(2);
  std::uniform_real_distribution jitter(-0.02, 0.02);
  const auto mesh = mapped_box<2>({.min = {-2, 0}, .max = {2, 0.4}, .cells = {40, 4}}, [&](Point<2> x) {
    return scale * ((x[0] + jitter(random)) * along + (x[1] == 0 ? 0 : x[1] + jitter(random)) * up);
  });
  const auto points = contacts_on(mesh, "ymin", [&](Point<2> x) {
    return (dot(x, along) * std::sin(angle) - dot(x, up) * std::cos(angle)) / scale;
  });
  REQUIRE(points.size() == 1);
  CHECK(norm(points[0].position) < 1e-13 * scale);
  CHECK_THAT(points[0].angle, WithinAbs(angle, 1e-11));
}

TEST_CASE("on a cylinder, the angle refers to the curved wall and not to its facets") {
  const auto mesh = mapped_box<2>({.min = {1, 0}, .max = {2, 3}, .cells = {10, 20}}, [](Point<2> x) {
    return x[0] * Point<2>{std::cos(x[1]), std::sin(x[1])};
  });
  // A facet spans 8.6°.
  const double level = GENERATE(0.31, 0.5, 0.7);
  const auto points = contacts_on(mesh, "xmin", [&](Point<2> x) { return x[1] - level; });
  REQUIRE(points.size() == 2);
  for (const auto& point : points) CHECK_THAT(point.angle, WithinAbs(degrees(90) + std::asin(level), degrees(0.3)));
}

TEST_CASE("the chord crosses a periodic seam") {
  const auto mesh = box_mesh<2>({.max = {2, 0.4}, .cells = {20, 4}, .periodic = {true, false}});
  const auto points = contacts_on(mesh, "ymin", [](Point<2> x) {  //
    return 0.5 - std::abs(std::remainder(x[0] - 0.45, 2)) - 2 * x[1];
  });
  REQUIRE(points.size() == 2);
  CHECK_THAT(points[1].position[0], WithinAbs(1.95, 1e-13));
  for (const auto& point : points) CHECK_THAT(point.angle, WithinAbs(std::atan(0.5), 1e-12));
}

TEST_CASE("the chord does not pass through a solid") {
  // Two channels side by side. The first holds a drop that is lower than a cell.
  MeshData<2> data = box_mesh<2>({.max = {1, 0.2}, .cells = {10, 2}}).data();
  std::erase_if(data.cells, [&](const std::array<int, 3>& cell) {
    return std::abs(data.vertices[cell[0]][0] + data.vertices[cell[1]][0] + data.vertices[cell[2]][0] - 1.35) < 0.1;
  });
  data.boundaries = {{"floor", {{0, 1}, {1, 2}, {2, 3}}}};
  const auto points = contacts_on(Mesh<2>(data), "floor",
                                  [](Point<2> x) { return x[0] < 0.45 ? x[0] - 0.15 - 5 * x[1] : x[0] - 0.75; });
  REQUIRE(points.size() == 1);
  CHECK(std::isnan(points[0].angle));
}

TEST_CASE("in 3D the angle lies in the plane normal to the contact line") {
  const double angle = degrees(GENERATE(30, 120));
  const auto plane = [&](double x, double z) { return x * std::sin(angle) - z * std::cos(angle); };
  Box<3> box{.max = {1, 1, 0.2}, .cells = {10, 10, 2}};
  SECTION("an oblique line, up to the wall's rim") {
    const auto points = contacts_on(box_mesh(box), "zmin", [&](Point<3> x) {  //
      return plane(0.96 * x[0] + 0.28 * x[1] - 0.63, x[2]);
    });
    CHECK(points.size() > 20);
    for (const auto& point : points) CHECK_THAT(point.angle, WithinAbs(angle, 1e-12));
  }
  SECTION("each edge counts once, also on a seam, and so does a zero at a vertex") {
    box.periodic = {false, true, false};
    const auto mesh = box_mesh(box);
    CHECK(contacts_on(mesh, "zmin", [&](Point<3> x) { return plane(x[0] - 0.53, x[2]); }).size() == 20);
    const auto points = contacts_on(mesh, "zmin", [&](Point<3> x) { return plane(x[0] - 0.5, x[2]); });
    CHECK(points.size() == 10);
    for (const auto& point : points) CHECK_THAT(point.angle, WithinAbs(angle, 1e-12));
  }
  SECTION("a quarter of a cone") {
    const auto points = contacts_on(box_mesh(box), "zmin", [&](Point<3> x) {  //
      return plane(0.77 - std::hypot(x[0], x[1]), x[2]);
    });
    CHECK(points.size() > 20);
    for (const auto& point : points) CHECK_THAT(point.angle, WithinAbs(angle, degrees(1.5)));
  }
}

TEST_CASE("each side of a baffle has its own contact point on the rim") {
  MeshData<3> data = box_mesh<3>({.max = {4, 4, 4}, .cells = {4, 4, 4}}).data();
  std::set<std::array<int, 3>> plate;
  for (const auto& cell : data.cells) {
    for (int side = 0; side < 4; ++side) {
      const auto facet = detail::sorted(detail::facet_vertices(cell, side));
      const Point<3> x = detail::centre_of(data, facet);
      if (std::abs(x[2] - 2) < 1e-9 && x[1] < 2) plate.insert(facet);
    }
  }
  data.interior["plate"].assign(plate.begin(), plate.end());
  const auto slanted = [](const Point<3>& x) { return 1.7 - x[0] + 0.5 * (x[2] - 2); };
  std::set<long> angles;
  for (const auto& point : contacts_on(with_baffles(Mesh<3>(data), {"plate"}), "plate", slanted)) {
    if (point.position[1] == 2) angles.insert(std::lround(1e6 * point.angle));
  }
  CHECK(angles == std::set{std::lround(1e6 * std::atan2(1, 0.5)), std::lround(1e6 * std::atan2(1, -0.5))});
}
