// The apparent angle of exact caps.
#include <meniscus/meniscus.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

/// Of a ball of radius 0.45 on the wall `ymin`, whose φ bends by `kink` over a thickness from that wall.
template <int Dim>
std::vector<ContactPoint<Dim>> contacts_of_cap(const Box<Dim>& box, double x, double angle, double thickness,
                                               double kink = 0) {
  const Mesh<Dim> mesh = box_mesh(box);
  Problem problem{.interface = {.thickness = thickness}};
  for (const auto& entry : mesh.boundaries()) problem.boundaries[entry.first] = FreeSlip{};
  problem.boundaries["ymin"] = Wall{};
  Level<Dim> level(mesh);
  level.phase = interpolate(level.phase.space(), [&](Point<Dim> place) {
    const double bend = kink * std::max(thickness - place[1], 0.0);
    place[0] = box.periodic[0] ? std::remainder(place[0] - x, 1.0) : place[0] - x;
    place[1] += 0.45 * std::cos(angle);
    return 0.45 - norm(place) + bend;
  });
  return contact_points(problem, level);
}

}  // namespace

TEST_CASE("the apparent angle is that of the cap, whatever happens in the diffuse layer") {
  for (const double angle : {25.0, 60.0, 90.0, 135.0, 160.0}) {
    for (const double x : {0.5, 0.83}) {
      const auto points = contacts_of_cap<2>({.max = {1, 1}, .cells = {80, 80}, .periodic = {true, false}}, x,
                                             degrees(angle), 0.0125, 0.3);
      REQUIRE(points.size() == 2);
      for (const auto& point : points) CHECK_THAT(point.apparent_angle / degrees(1), WithinAbs(angle, 0.5));
    }
  }
}

TEST_CASE("in 3D the apparent angle is taken across the line") {
  for (const double angle : {50.0, 130.0}) {
    const auto points = contacts_of_cap<3>({.max = {0.5, 0.8, 0.5}, .cells = {20, 32, 20}}, 0, degrees(angle), 0.025);
    REQUIRE(points.size() > 20);
    for (const auto& point : points) CHECK_THAT(point.apparent_angle / degrees(1), WithinAbs(angle, 0.7));
  }
}

TEST_CASE("a drop that is all diffuse layer has no apparent angle") {
  const auto points = contacts_of_cap<2>({.max = {1, 1}, .cells = {20, 20}}, 0.5, degrees(30), 0.2);
  REQUIRE(points.size() == 2);
  CHECK(std::isnan(points[0].apparent_angle));
}
