// Reads what the program gmsh writes.
#include <cstdlib>
#include <meniscus/io/gmsh.hpp>
#include <meniscus/io/gmsh_files.hpp>
#include <meniscus/mesh/baffles.hpp>

#include "support/mesh_measures.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

const std::string rectangle = R"(h = 0.4;
Point(1) = {0, 0, 0, h}; Point(2) = {2, 0, 0, h}; Point(3) = {2, 1, 0, h}; Point(4) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
)";

// The surface shares its number with a curve, and one curve is reversed in its group.
const std::string named_rectangle = rectangle + R"(
Physical Curve("floor", 1) = {-1}; Physical Curve(2) = {2, 3}; Physical Curve("inlet", 3) = {4};
Physical Surface("fluid", 1) = {1};
)";
const std::map<std::string, double> rectangle_sides{{"floor", 2}, {"2", 3}, {"inlet", 1}};

// Hexahedra and prisms up to z = 0.5, and above them tetrahedra, with pyramids on the quadrilaterals.
const std::string mixed_block = rectangle + R"(
Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
low[] = Extrude{0, 0, 0.5}{Surface{1}; Layers{2}; Recombine;};
high[] = Extrude{0, 0, 0.5}{Surface{low[0]};};
Physical Surface("floor") = {1}; Physical Surface("lid") = {high[0]};
Physical Surface("sides") = {low[{2:5}], high[{2:5}]};
Physical Volume("fluid") = {low[1], high[1]}; Physical Volume("layers") = {low[1]};
)";
const std::map<std::string, double> block_sides{{"floor", 2}, {"lid", 2}, {"sides", 6}};

void run_gmsh(const Scratch& scratch, const std::string& script) {
  std::ofstream(scratch / "script.geo") << script;
  REQUIRE(std::system(fmt::format("gmsh -v 1 -parse_and_exit '{}'", (scratch / "script.geo").string()).c_str()) == 0);
}

// Saves the mesh as NAME-0.msh to NAME-3.msh.
constexpr int format_count = 4;
std::string save_in_each_format(const std::string& name) {
  std::string script;
  for (int i = 0; i < format_count; ++i) {
    script += fmt::format("Mesh.MshFileVersion = {}; Mesh.Binary = {}; Save \"{}-{}.msh\";\n", i < 2 ? 2.2 : 4.1, i % 2,
                          name, i);
  }
  return script;
}

template <int Dim>
void check_each_format(const Scratch& scratch, const std::string& name, const std::map<std::string, double>& sides,
                       const std::string& ending = "") {
  for (int i = 0; i < format_count; ++i) {
    const std::string file = fmt::format("{}-{}{}.msh", name, i, ending);
    INFO(file);
    check_measures(read_gmsh_mesh<Dim>(scratch / file), 2, sides);
  }
}

template <int Dim>
void check_each_order(const std::string& geometry, const std::map<std::string, double>& sides,
                      const std::set<detail::CellForm>& forms) {
  const Scratch scratch;
  for (int k = 0; k < 9; ++k) {
    const auto meshing =
        fmt::format("Mesh.SecondOrderIncomplete = {}; Mesh.ElementOrder = {}; Mesh {};\n", k % 2, 1 + (k + 1) / 2, Dim);
    run_gmsh(scratch, geometry + meshing +
                          (k < 3 ? save_in_each_format(std::to_string(k)) : fmt::format("Save \"{}-3.msh\";\n", k)));
  }
  std::set<detail::CellForm> found;
  detail::gmsh::Files files;
  const auto contents = files.read(scratch / "0-0.msh");
  for (const auto& element : contents.elements[Dim]) found.insert(element.form);
  CHECK(found == forms);
  for (int k = 0; k < 3; ++k) check_each_format<Dim>(scratch, std::to_string(k), sides);
  for (int k = 3; k < 9; ++k) check_measures(read_gmsh_mesh<Dim>(scratch / fmt::format("{}-3.msh", k)), 2, sides);
}

}  // namespace

TEST_CASE("mixed meshes of each order keep their volume and their groups") {
  using enum detail::CellForm;
  check_each_order<2>(named_rectangle + "Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};", rectangle_sides,
                      {triangle, quadrilateral});
  check_each_order<3>(mixed_block, block_sides, {tetrahedron, pyramid, prism, hexahedron});
}

TEST_CASE("Gmsh's old formats are read") {
  const Scratch scratch;
  run_gmsh(scratch, named_rectangle + R"(Mesh 2;
    Mesh.MshFileVersion = 1; Save "1.msh"; Mesh.MshFileVersion = 4; Save "4.msh";
  )");
  check_measures(read_gmsh_mesh<2>(scratch / "1.msh"), 2, {{"1", 2}, {"2", 3}, {"3", 1}});
  check_measures(read_gmsh_mesh<2>(scratch / "4.msh"), 2, rectangle_sides);
}

TEST_CASE("periodic meshes of hexahedra and prisms stay periodic") {
  const Scratch scratch;
  run_gmsh(scratch, rectangle + R"(Periodic Curve{2} = {-4}; Periodic Curve{3} = {-1};
    Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
    Extrude{0, 0, 1}{Surface{1}; Layers{3}; Recombine;}
    Mesh 3; Save "a.msh";
  )");
  auto data = std::get<MeshData<3>>(read_gmsh(scratch / "a.msh").data);
  data.periodic = {true, true, true};
  check_measures(Mesh<3>(data), 2, {});
}

TEST_CASE("a partitioned mesh is read whole and with its own groups, from one file or from any of its pieces") {
  const int old_names = GENERATE(0, 1), ghosts = GENERATE(0, 1);
  const auto partition = [&](const Scratch& scratch, const std::string& meshing) {
    const auto options =
        fmt::format("Mesh.PartitionOldStyleMsh2 = {}; Mesh.PartitionCreateGhostCells = {};", old_names, ghosts);
    run_gmsh(scratch, meshing + options + "PartitionMesh 3;" + save_in_each_format("whole") +
                          "Mesh.PartitionSplitMeshFiles = 1;" + save_in_each_format("split"));
  };
  const Scratch plane, space;
  partition(plane, named_rectangle + "Mesh 2;");
  partition(space, mixed_block + "Mesh 3;");
  check_each_format<2>(plane, "whole", rectangle_sides);
  check_each_format<3>(space, "whole", block_sides);
  for (const std::string ending : {"_1", "_3"}) check_each_format<2>(plane, "split", rectangle_sides, ending);
  check_each_format<3>(space, "split", block_sides, "_2");

  for (int i = 0; i < format_count; ++i) {
    const auto piece = [&](int number) { return fmt::format("split-{}_{}.msh", i, number); };
    INFO(piece(1));
    CHECK_THROWS_WITH(parse_gmsh(plane.read(piece(1))), Contains("only piece 1"));
    std::filesystem::rename(plane / piece(3), plane / "renamed.msh");
    CHECK_THROWS_WITH(read_gmsh(plane / "renamed.msh"), Contains("only piece 3") && Contains("lost its name"));
    CHECK_THROWS_WITH(read_gmsh(plane / piece(1)), Contains(piece(3) + " is missing"));
    std::filesystem::copy_file(plane / piece(2), plane / piece(3));
    CHECK_THROWS_WITH(read_gmsh(plane / piece(1)), Contains("not piece 3 of the same mesh"));
  }
}

TEST_CASE("an embedded surface becomes a baffle, and separate basins are one mesh") {
  const Scratch scratch;
  run_gmsh(scratch, R"(SetFactory("OpenCASCADE"); Mesh.CharacteristicLengthMax = 0.5;
    Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {2, 0, 0, 1, 1, 1};
    Rectangle(20) = {0.25, 0.25, 0.5, 0.5, 0.5}; Surface{20} In Volume{1};
    Physical Surface("plate") = {20}; Physical Volume("fluid") = {1, 2};
    Mesh 3; Save "a.msh";
  )");
  const auto path = scratch / "a.msh";
  const Mesh<3> mesh = with_baffles(read_gmsh_mesh<3>(path), {"plate"});
  check_measures(mesh, 2, {{"unnamed", 12}, {"plate", 0.5}});
  check_measures(read_gmsh_mesh<3>(path), 2, {{"unnamed", 12}});
}
