// The files are read back by VTK itself and by meshio, through vtk_read_back.py.
#include <cstdlib>
#include <meniscus/io/vtk.hpp>
#include <meniscus/mesh/box.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

/// Polynomials that the spaces hold exactly. They do not vary along x, so they may be periodic in it.
template <int Dim>
Level<Dim> polynomial_level(const Box<Dim>& box) {
  Level<Dim> level(box_mesh(box));
  level.time = 1e-9 / 7;
  level.phase = interpolate(level.phase.space(), [](Point<Dim> x) { return x[1] - 0.5; });
  level.pressure = interpolate(level.phase.space(), [](Point<Dim> x) { return 3 * x[Dim - 1]; });
  level.chemical_potential.values.setConstant(1e-300);
  level.velocity = interpolate(level.velocity.space(), [](Point<Dim> x) {
    return resized<Dim>(Point<3>{x[1] * x[1], x[1] * x[Dim - 1], 7});
  });
  return level;
}

}  // namespace

TEST_CASE("VTK reads back a time series") {
  const Scratch folder;
  const std::string odd = "<a> & \"b\" 'é'";
  const auto plane = polynomial_level<2>({.max = {2, 1}, .cells = {3, 2}});
  write_vtu(folder / "plane.vtu", plane);
  write_vtu(folder / "periodic.vtu", polynomial_level<2>({.max = {2, 1}, .cells = {2, 3}, .periodic = {true, false}}));
  write_vtu(folder / (odd + ".vtu"), polynomial_level<3>({.max = {2, 1, 1}, .cells = {3, 2, 2}, .periodic = {true}}));
  write_pvd(folder / "series.pvd", {{0, "plane.vtu"}, {1e-9 / 3, "periodic.vtu"}, {2, odd + ".vtu"}});
  VtuFile(plane.mesh()).add(odd, plane.phase).write(folder / "named.vtu");
  detail::write_in_pieces(folder / "pieces.pvtu", plane, 5);

  const auto script = std::filesystem::path(__FILE__).replace_filename("vtk_read_back.py");
  const auto run = [](const std::string& arguments) { return std::system(("/usr/bin/python3 " + arguments).c_str()); };
  if (run("-c 'import meshio, vtkmodules' 2>/dev/null") == 0) {
    CHECK(run(fmt::format("'{}' '{}'", script.string(), (folder / "").string())) == 0);
  } else {
    WARN("the files were not read back, because python3-vtk9 or python3-meshio is missing");
  }
}

TEST_CASE("a VTU file refuses what it cannot hold") {
  const Box<2> box{.max = {1, 1}, .cells = {1, 1}};
  const auto level = polynomial_level(box);
  VtuFile file(level.mesh());
  file.add("u", level.phase);
  CHECK_THROWS_WITH(file.add("u", level.velocity), Contains("already"));
  CHECK_THROWS_WITH(file.add("v", polynomial_level(box).phase), Contains("another mesh"));
  for (const char* name : {"", "a\nb", "caf\xE9", "\xC0\xBC", "\xED\xA0\x80"}) {
    CHECK_THROWS_WITH(file.add(name, level.phase), Contains("UTF-8"));
  }
  CHECK_THROWS_WITH(file.at_time(HUGE_VAL), Contains("finite"));
  CHECK_THROWS_AS(file.write(std::filesystem::path(__FILE__) / "u.vtu"), OutputError);
}
