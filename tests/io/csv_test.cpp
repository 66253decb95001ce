#include <unistd.h>

#include <limits>
#include <meniscus/io/csv.hpp>

#include "support/catch.hpp"

using namespace meniscus;

namespace {

struct ScratchTable {
  std::filesystem::path path = std::filesystem::temp_directory_path() / fmt::format("meniscus-{}.csv", getpid());
  ~ScratchTable() { ::unlink(path.c_str()); }
  [[nodiscard]] std::string text() const { return detail::read_start(path, 1000); }
};

}  // namespace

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
  const ScratchTable scratch;
  CsvFile table(scratch.path, std::vector<std::string>{"step", "t"});
  table.append(CsvRows().number(0).number(0.5).end_row().number(7));
  const CsvMark mark = table.sync();
  table.append(CsvRows().number(1).number(1.5).end_row());
  CHECK(scratch.text() == "step,t\n0,0.5\n1,1.5\n");

  CsvFile(scratch.path, mark).append(CsvRows().number(1).number(2).end_row());
  CHECK(scratch.text() == "step,t\n0,0.5\n1,2\n");

  for (const char* changed : {"step;t\n0;0,5\n1;2\n", "step,t\n"}) {
    write_atomically(scratch.path, changed);
    CHECK_THROWS_WITH(CsvFile(scratch.path, mark), Contains("cut short or edited"));
    CHECK(scratch.text() == changed);
  }
}

TEST_CASE("A write that fails names the file and the cause") {
  const ScratchTable scratch;
  CHECK_THROWS_AS(write_atomically(scratch.path / "none", "x"), OutputError);
  if (!std::filesystem::exists("/dev/full")) return;
  CHECK_THROWS_WITH(CsvFile("/dev/full", std::vector<std::string>{"t"}),
                    Contains("/dev/full") && Contains("disk is full"));
}
