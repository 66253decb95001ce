#include <meniscus/mesh/box.hpp>
#include <meniscus/mesh/splitting.hpp>
#include <numeric>
#include <random>
#include <set>

#include "support/mesh_measures.hpp"

using namespace meniscus;
using detail::CellForm;
using detail::Polytope;

namespace {

struct Grid {
  std::vector<Point<3>> places;
  std::vector<Polytope> cells;
};

// Unit cubes, with their vertices numbered at random.
Grid hexahedra(std::array<int, 3> count, std::mt19937& random) {
  Grid grid;
  grid.places.resize((count[0] + 1) * (count[1] + 1) * (count[2] + 1));
  std::vector<int> numbers(grid.places.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), random);
  const auto at = [&](int i, int j, int k) { return numbers[i + (count[0] + 1) * (j + (count[1] + 1) * k)]; };
  for (int k = 0; k <= count[2]; ++k) {
    for (int j = 0; j <= count[1]; ++j) {
      for (int i = 0; i <= count[0]; ++i) {
        grid.places[at(i, j, k)] = {1.0 * i, 1.0 * j, 1.0 * k};
        if (i == count[0] || j == count[1] || k == count[2]) continue;
        grid.cells.push_back({CellForm::hexahedron,
                              {at(i, j, k), at(i + 1, j, k), at(i + 1, j + 1, k), at(i, j + 1, k), at(i, j, k + 1),
                               at(i + 1, j, k + 1), at(i + 1, j + 1, k + 1), at(i, j + 1, k + 1)}});
      }
    }
  }
  return grid;
}

template <int Dim>
MeshData<Dim> split(const Grid& grid) {
  const auto result = detail::split_into_simplices<Dim>(grid.places, grid.cells);
  REQUIRE(!result.misshapen);
  MeshData<Dim> data{.cells = result.cells};
  for (const auto* list : {&grid.places, &result.centres}) {
    for (const auto& x : *list) data.vertices.push_back(resized<Dim>(x));
  }
  return data;
}

}  // namespace

TEST_CASE("a grid of cubes is split in the pattern that mirrors each cube in its neighbours") {
  std::mt19937 random(1);
  const Mesh<3> mesh(split<3>(hexahedra({4, 2, 4}, random)));
  check_measures(mesh, 32, {{"unnamed", 64}});
  REQUIRE(mesh.cell_count() == 6 * 32);
  const auto shapes = [&](double mirror) {
    std::set<std::set<std::array<double, 3>>> cells;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      std::set<std::array<double, 3>> corners;
      for (const auto& x : mesh.corners(cell)) corners.insert({std::abs(mirror - x[0]), x[1], x[2]});
      cells.insert(corners);
    }
    return cells;
  };
  CHECK(shapes(0) == shapes(4));
}

TEST_CASE("opposite sides are split alike, however the cells are numbered and distorted") {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> noise(-1, 1);
  int centres = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const std::array count{1 + trial % 4, 1 + trial % 3, 1 + trial % 5};
    Grid grid = hexahedra(count, random);
    std::map<std::array<int, 3>, Point<3>> moves;
    for (auto& x : grid.places) {
      std::array<int, 3> original{};
      for (int i = 0; i < 3; ++i) original[i] = static_cast<int>(x[i]) % count[i];
      const auto move = moves.emplace(original, Point<3>{noise(random), noise(random), noise(random)}).first->second;
      for (int i = 0; i < 3; ++i) x[i] += (original[i] == 0 || trial < 20 ? 0 : 0.3 * move[i]) + 1e-12 * noise(random);
    }
    MeshData<3> data = split<3>(grid);
    centres += static_cast<int>(data.vertices.size() - grid.places.size());
    data.periodic = {true, true, true};
    check_measures(Mesh<3>(data), count[0] * count[1] * count[2], {});
  }
  CHECK(centres > 0);
}

TEST_CASE("a quadrilateral is cut at its blunt or hollow corner") {
  for (const double tip : {0.3, 0.5, 0.52}) {
    Polytope cell{CellForm::quadrilateral, {0, 1, 2, 3}};
    for (int turn = 0; turn < 4; ++turn) {
      std::rotate(cell.corners.begin(), cell.corners.begin() + 1, cell.corners.begin() + 4);
      const Mesh<2> mesh(split<2>({{{1, 0}, {1 - tip, tip}, {0, -1}, {2, -1}}, {cell}}));
      CHECK_THAT(volume_of(mesh), WithinRel(1 + tip, 1e-12));
      const Mesh<2> kite(split<2>({{{1, 0}, {tip, tip}, {0, 1}, {0, 0}}, {cell}}));
      for (int half = 0; half < 2; ++half) CHECK_THAT(kite.cell_size(half), WithinRel(std::sqrt(tip), 1e-12));
    }
  }
}

TEST_CASE("collapsed cells are split as what is left of them") {
  const Grid triangle{{{0, 0}, {1, 0}, {0, 1}}, {{CellForm::quadrilateral, {0, 1, 2, 2}}}};
  check_measures(Mesh<2>(split<2>(triangle)), 0.5, {{"unnamed", 2 + std::sqrt(2.0)}});
  const Grid prism{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                   {{CellForm::hexahedron, {0, 1, 2, 2, 3, 4, 5, 5}}}};
  check_measures(Mesh<3>(split<3>(prism)), 0.5, {{"unnamed", 3 + std::sqrt(2.0)}});
}

TEST_CASE("a quadrilateral face follows the two tetrahedra that stand on it") {
  const std::vector<Point<3>> places{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0.5, 0.5, 0.5}, {0.5, 0.5, -0.5}};
  for (const int k : {0, 1}) {
    const Grid grid{places,
                    {{CellForm::pyramid, {0, 1, 2, 3, 4}},
                     {CellForm::tetrahedron, {k, k + 1, k + 2, 5}},
                     {CellForm::tetrahedron, {k, (k + 3) % 4, k + 2, 5}}}};
    check_measures(Mesh<3>(split<3>(grid)), 1.0 / 3, {{"unnamed", 2 * std::sqrt(2.0)}});
  }
}

TEST_CASE("thin layers on a twisted wall are split, although their faces warp by more than they are thick") {
  std::mt19937 random(3);
  Grid grid = hexahedra({5, 5, 3}, random);
  for (auto& x : grid.places) x[2] = 1e-3 * x[2] + 0.1 * x[0] * x[1];
  CHECK_THAT(volume_of(Mesh<3>(split<3>(grid))), WithinRel(25 * 3e-3, 1e-9));
}
