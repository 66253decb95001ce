#include <bit>
#include <meniscus/io/gmsh.hpp>
#include <random>
#include <sstream>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

// A unit square with gaps in the numbers, an unused node, cells of both orientations, a floor that is also part of
// the group 3, a named diagonal, and two sides in no group.
const std::string square_22 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 7 "the floor"
1 8 "diagonal"
$EndPhysicalNames
$Nodes
5
10 0 0 0
20 1 0 0
40 0 1 0
30 1.0e+00 1 0
99 5 5 5
$EndNodes
$Elements
7
1 1 2 3 1 10 20
2 1 2 7 1 10 20
3 1 2 3 2 20 30
4 1 2 8 3 10 30
5 2 2 1 1 10 20 30
6 2 2 1 1 10 40 30
7 2 2 2 1 10 40 30
$EndElements
)";

// In this and the next two, `i`, `s` and `d` start binary ints, sizes and doubles, which last to the end of the line.
const std::string square_41 = R"($PhysicalNames
2
1 7 "the floor"
1 8 "diagonal"
$EndPhysicalNames
$Entities
s 0 3 1 0
i 1 d 0 0 0 1 0 0 s 2 i 3 -7 s 0
i 2 d 1 0 0 1 1 0 s 1 i 3 s 0
i 3 d 0 0 0 1 1 0 s 1 i 8 s 0
i 1 d 0 0 0 1 1 0 s 1 i 1 s 0
$EndEntities
$Comments
Anything at all.
$EndComments
$Nodes
s 2 5 10 99
i 1 1 1 s 2
s 10 20
d 0 0 0 0
d 1 0 0 1
i 2 1 0 s 3
s 40 30 99
d 0 1 0
d 1 1 0
d 5 5 5
$EndNodes
$Elements
s 4 5 1 6
i 1 1 1 s 1
s 1 10 20
i 1 2 1 s 1
s 3 20 30
i 1 3 1 s 1
s 4 10 30
i 2 1 9 s 2
s 5 10 20 30 99 99 99
s 6 10 40 30 99 99 99
$EndElements
)";

const std::string square_40 = R"($PhysicalNames
1
1 7 "the floor"
$EndPhysicalNames
$Entities
s 1 2 1 0
i 1 d 0 0 0 0 0 0 s 0
i 1 d 0 0 0 1 0 0 s 2 i 3 -7 s 0
i 2 d 1 0 0 1 1 0 s 1 i 3 s 0
i 4 d 0 0 0 1 1 0 s 1 i 1 s 0
$EndEntities
$Nodes
s 1 4
i 4 2 0 s 4
i 10 d 0 0 0
i 20 d 1 0 0
i 40 d 0 1 0
i 30 d 1 1 0
$EndNodes
$Elements
s 3 4
i 1 1 1 s 1
i 1 10 20
i 2 1 1 s 1
i 3 20 30
i 4 2 2 s 2
i 5 10 20 30
i 6 10 40 30
$EndElements
)";

const std::string square_22_binary = R"($PhysicalNames
1
1 7 "the floor"
$EndPhysicalNames
$Nodes
4
i 10 d 0 0 0 i 20 d 1 0 0 i 30 d 1 1 0 i 40 d 0 1 0
$EndNodes
$Elements
5
i 1 3 2  1 3 1 10 20  2 7 1 10 20  3 3 2 20 30
i 2 2 0  5 10 20 30  6 10 40 30
$EndElements
)";

// A size of 0 bytes asks for text.
std::string gmsh_file(const std::string& version, const std::string& body, int size_bytes, bool swapped = false) {
  std::string file = fmt::format("$MeshFormat\n{} {} {}\n", version, size_bytes > 0 ? 1 : 0, size_bytes == 4 ? 4 : 8);
  std::istringstream lines((size_bytes > 0 ? "i 1\n$EndMeshFormat\n" : "$EndMeshFormat\n") + body);
  for (std::string line; std::getline(lines, line);) {
    if (line[0] < 'a') {
      file += (size_bytes > 0 && line.starts_with("$End") ? "\n" : "") + line + "\n";
      continue;
    }
    std::istringstream words(line);
    for (std::string word, kind; words >> word;) {
      if (word[0] >= 'a') {
        kind = word;
      } else if (size_bytes == 0) {
        file += word + " ";
      } else {
        const auto bits = kind == "d" ? std::bit_cast<std::int64_t>(std::stod(word)) : std::stoll(word);
        const int count = kind == "d" ? 8 : kind == "s" ? size_bytes : 4;
        for (int i = 0; i < count; ++i) file += static_cast<char>(bits >> (8 * (swapped ? count - 1 - i : i)));
      }
    }
    if (size_bytes == 0) file += "\n";
  }
  return file;
}

std::string with_replaced(std::string text, const std::string& old, const std::string& replacement) {
  REQUIRE(text.find(old) != std::string::npos);
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + replacement.size())) {
    text.replace(at, old.size(), replacement);
  }
  return text;
}

std::vector<std::string> square_files() {
  return {square_22,
          gmsh_file("4", square_40, 0),
          gmsh_file("4", square_40, 8),
          gmsh_file("2.2", square_22_binary, 8),
          gmsh_file("4.1", square_41, 0),
          gmsh_file("4.1", square_41, 8),
          gmsh_file("4.1", square_41, 4),
          gmsh_file("4.1", square_41, 8, true)};
}

void check_gmsh_square(const std::string& bytes, const std::string& floor = "the floor") {
  const Mesh<2> mesh(std::get<MeshData<2>>(parse_gmsh(bytes).data));
  REQUIRE(mesh.vertices().size() == 4);
  CHECK(norm(mesh.vertices()[2] - Point<2>{1, 1}) == 0);
  CHECK(mesh.cells() == std::vector<std::array<int, 3>>{{0, 1, 2}, {0, 3, 2}});
  CHECK(mesh.data().boundaries == decltype(MeshData<2>::boundaries){{floor, {{0, 1}}}, {"3", {{1, 2}}}});
  CHECK(mesh.boundaries().at("unnamed").size() == 2);
}

std::string gmsh_notes(const std::string& bytes) {
  std::string all;
  for (const auto& note : parse_gmsh(bytes).notes) all += note + "\n";
  return all;
}

}  // namespace

TEST_CASE("every Gmsh format gives the same mesh") {
  for (const auto& file : square_files()) check_gmsh_square(file);
}

TEST_CASE("a Gmsh file from Windows gives the same mesh") {
  const std::string crlf = with_replaced(square_22, "\n", "\r\n"), name = "Bodenfläche €";
  check_gmsh_square("\xEF\xBB\xBF" + with_replaced(crlf, "the floor", name), name);
  check_gmsh_square(with_replaced(crlf, "the floor", "Bodenfl\344che \200"), name);
  std::string little = "\xFF\xFE", big = "\xFE\xFF";
  for (const char c : with_replaced(crlf, "the floor", "\344")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const auto& file : {little, big, little.substr(2)}) check_gmsh_square(file, "ä");
}

TEST_CASE("the Gmsh reader says what it leaves out") {
  CHECK_THAT(gmsh_notes(square_22), Contains("belong to no cell") && Contains("listed more than once") &&
                                        Contains("`diagonal` has facets inside") &&
                                        Contains("2 physical groups of cells") &&
                                        Contains("`3` overlaps `the floor` and keeps 1 of its 2"));
  CHECK_THAT(gmsh_notes(gmsh_file("4.1", square_41, 0)), Contains("only their corners"));
  CHECK_THAT(gmsh_notes(with_replaced(square_22, " 0\n", " 2\n")), Contains("the plane z = 2"));
  CHECK_THAT(gmsh_notes(with_replaced(with_replaced(square_22, "5 5 5", "0 0 0"), "10 40 30", "99 40 30")),
             Contains("two nodes coincide at (0, 0)") && Contains("Coherence"));
  CHECK_THAT(gmsh_notes(with_replaced(square_22, "8 3 10 30", "8 3 20 40")), Contains("`diagonal` loses"));
}

TEST_CASE("a wrong Gmsh file is refused with its line and cause") {
  const auto refuses = [](const std::string& old, const std::string& replacement, const std::string& message) {
    CHECK_THROWS_WITH(parse_gmsh(with_replaced(square_22, old, replacement), "a.msh"), Contains(message));
  };
  refuses("$MeshFormat", "Point(1)", "a.msh:1: this is not a Gmsh mesh");
  refuses("2.2 0", "3 0", "a.msh:2: Gmsh's format 3 is not supported");
  refuses("\"diagonal\"", "diagonal", "a.msh:7: the name");
  refuses("$Nodes\n5", "$Nodes\n5000000000", "a.msh:10: the header claims 5000000000 nodes");
  refuses("$Nodes\n5", "$Nodes\n6", "a.msh:16: expected the number of a node, but found `$EndNodes`");
  refuses("$Nodes\n5", "$Nodes\n4", "a.msh:15: expected $EndNodes");
  refuses("1.0e+00", "1,0", "a.msh:14: expected a coordinate, but found `1,0`; write a decimal point");
  refuses("1.0e+00", "nan", "a.msh:14: a coordinate of node 30 is not finite");
  refuses("99 5", "30 5", "a.msh:15: node 30 is listed twice");
  refuses("10 20 30", "10 20 31", "a.msh:23: element 5 names node 31");
  refuses("10 20 30", "10 20 30 40", "a.msh:23: this line has too many numbers");
  refuses("40 0 1 0", "40 0.25 0.25 0", "a.msh:24: element 6 at (0.416667, 0.416667) is flat");
  refuses("40 0 1 0", "40 2 0 0", "a.msh: cells overlap");
  refuses("40 0 1 0", "40 0 1 1", "a surface in 3D space");
  refuses("5 2 2", "5 34 2", "a.msh:23: elements of type 34 are not supported");
  refuses("5 2 2 1 1 10 20 30", "5 3 2 1 1 10 20 40 30", "a.msh:23: element 5 at (0.5, 0.5) is flat or tangled");
  CHECK_THROWS_WITH(parse_gmsh(square_22.substr(0, square_22.find("$Elements")) + "$Elements\n0\n$EndElements"),
                    Contains("Physical Surface"));
  CHECK_THROWS_WITH(parse_gmsh(gmsh_file("4.1", with_replaced(square_41, "s 2 5 10", "s 2 9000000000 10"), 8)),
                    Contains("at byte") && Contains("claims 9000000000 nodes"));
}

TEST_CASE("a Gmsh file that is cut short anywhere is refused as truncated") {
  for (const auto& file : square_files()) {
    for (std::size_t size = 1; size + 1 < file.size(); ++size) {
      REQUIRE_THROWS_WITH(parse_gmsh(file.substr(0, size)), Contains("truncated"));
    }
  }
}

TEST_CASE("a Gmsh file with tetrahedra is read from a path") {
  const Scratch scratch;
  const auto path = scratch / "pore é.msh";
  std::ofstream(path) << with_replaced(square_22, "4 1 2 8 3 10 30", "4 4 2 8 3 10 20 30 99");

  GmshMesh file = read_gmsh(path);
  MeshData<3> data = std::get<MeshData<3>>(file.data);
  for (Point<3>& x : data.vertices) x = 1e-3 * x;  // from millimetres to metres
  const Mesh<3> mesh(data);

  CHECK_THAT(mesh.cell_size(0), WithinRel(1e-3 * std::cbrt(5.0), 1e-12));
  CHECK(mesh.boundaries().at("1").size() == 1);
  CHECK(read_gmsh_mesh<3>(path).cells() == mesh.cells());
  CHECK_THROWS_WITH(read_gmsh_mesh<2>(path), Contains("the mesh is 3D"));
  std::filesystem::remove(path);
  CHECK_THROWS_WITH(read_gmsh(path), Contains("pore é") && Contains("cannot read"));
}
