
#include <limits>
#include <meniscus/io/csv.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

TEST_CASE("CSV numbers read back exactly, and NaN has one spelling") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK(CsvRows().number(0.1 + 0.2).number(2000000).number(-1e-300).number(nan).number(-nan).end_row().str() ==
        "0.30000000000000004,2000000,-1e-300,nan,nan\n");
}

TEST_CASE("CSV names stay text") {
  const auto cell = [](const char* name) { return CsvRows().text(name).end_row().str(); };
  CHECK(cell("left-wall 2") == "left-wall 2\n");
  CHECK(cell("a,\"b\"\n") == "\"a,\"\"b\"\"\n\"\n");
  CHECK(cell("a;=1") == "\"a;=1\"\n");
  for (const char* formula : {"=1+1", "+x", "-x", "@SUM(A1)", " =1"})
    CHECK(cell(formula) == fmt::format("'{}\n", formula));
}

TEST_CASE("A table goes on from a mark, unless it was changed") {
  const Scratch scratch;
  const auto path = scratch / "table.csv";
  CsvFile table(path, std::vector<std::string>{"step", "t"});
  table.append(CsvRows().number(0).number(0.5).end_row().number(7));
  const CsvMark mark = table.sync();
  table.append(CsvRows().number(1).number(1.5).end_row());
  CHECK(scratch.read("table.csv") == "step,t\n0,0.5\n1,1.5\n");

  CsvFile(path, mark).append(CsvRows().number(1).number(2).end_row());
  CHECK(scratch.read("table.csv") == "step,t\n0,0.5\n1,2\n");

  for (const char* changed : {"step;t\n0;0,5\n1;2\n", "step,t\n"}) {
    write_atomically(path, changed);
    CHECK_THROWS_WITH(CsvFile(path, mark), Contains("cut short or edited"));
    CHECK(scratch.read("table.csv") == changed);
  }
}

TEST_CASE("A write that fails names the file and the cause") {
  const Scratch scratch;
  const auto path = scratch / "table.csv";
  CHECK_THROWS_AS(write_atomically(path / "none", "x"), OutputError);
  if (!std::filesystem::exists("/dev/full")) return;
  CHECK_THROWS_WITH(CsvFile("/dev/full", std::vector<std::string>{"t"}),
                    Contains("/dev/full") && Contains("disk is full"));
}
