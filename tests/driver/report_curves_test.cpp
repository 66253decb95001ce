#include <meniscus/io/csv.hpp>

#include "../../examples/driver/report/table.hpp"
#include "../../examples/driver/report/trace.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

TEST_CASE("a long curve keeps its ends and its spikes") {
  driver::Trace trace;
  for (int i = 0; i <= 100'000; ++i) trace.add(i, i == 31'337 ? 9 : i == 31'338 ? -7 : i < 10 ? NAN : std::sin(i));
  const auto samples = trace.samples();
  CHECK(samples.size() < 2'000);
  CHECK(samples.front() == 0);
  CHECK(samples.end()[-2] == 100'000);
  const std::vector<double> spikes{31'337, 9, 31'338, -7};
  CHECK(std::search(samples.begin(), samples.end(), spikes.begin(), spikes.end()) != samples.end());
}

TEST_CASE("a long curve keeps a gap of one point") {
  driver::Trace trace;
  for (int i = 0; i <= 100'000; ++i) trace.add(i + 0.5, i == 31'337 ? NAN : i);
  const auto samples = trace.samples();
  const auto gap = std::find(samples.begin(), samples.end(), 31'337.5);
  REQUIRE(gap != samples.end());
  CHECK(std::isnan(gap[1]));
  CHECK(std::count_if(samples.begin(), samples.end(), [](double x) { return std::isnan(x); }) == 1);
}

TEST_CASE("the report reads names back from a table, and ignores a torn row") {
  const std::vector<std::string> names{"plain", "a,b", R"("quoted" "")", "two\nlines", "=1+1", "'tis", ""};
  meniscus::CsvRows rows;
  rows.text("name").text("x").end_row();
  for (const auto& name : names) rows.text(name).number(1e-9 / 3).end_row();
  const Scratch scratch;
  const auto path = scratch / "table.csv";
  meniscus::write_atomically(path, rows.str() + "torn,1.2");
  driver::TableReader table(path);
  for (const auto& name : names) {
    REQUIRE(table.next());
    CHECK(table.text(table.column("name")) == name);
    CHECK(table.number(table.column("x")) == 1e-9 / 3);
    CHECK(std::isnan(table.number(table.column("y"))));
  }
  CHECK_FALSE(table.next());
}
