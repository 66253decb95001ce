#include "more_tables.hpp"

#include <meniscus/compiled.hpp>

#include "../console.hpp"
#include "../ranks/ranks.hpp"

namespace driver {

using namespace meniscus;

namespace {

/// A folder from before there were such tables may hold a file of that name that someone has made.
void move_aside(const std::filesystem::path& path) {
  std::error_code failure;
  if (!exists(path, failure)) return;
  std::filesystem::path aside = path;
  while (exists(aside += ".old", failure)) continue;
  rename(path, aside, failure);
  if (failure) detail::throw_write_error(aside, failure.value());
  say("note", fmt::format("{} is no table of this run, and is now {}", path.string(), aside.filename().string()));
}

}  // namespace

template <int Dim>
MoreTables<Dim>::MoreTables(const Folder& folder, const Case& spec, const Bookmark& bookmark, const State<Dim>& state,
                            bool resumed)
    : spec_(spec) {
  tracker_.restore(bookmark.drops);
  const auto open = [&]<class Row>(const char* name, std::optional<MeasureTable<Row>>& table, const auto& measure) {
    const auto mark = bookmark.tables.find(name);
    if (mark != bookmark.tables.end()) return on_first([&] { table.emplace(folder.table(name), mark->second); });
    std::vector<Row> rows;
    // The columns of the probes follow from a reading.
    if (resumed || std::same_as<Row, ProbeReading<Dim>>) together([&] { rows = measure(); });
    on_first([&] {
      if (resumed) move_aside(folder.table(name));
      auto& started = table.emplace(folder.table(name), rows.empty() ? Row{} : rows[0]);
      if (resumed) started.write(state, rows);
    });
  };
  open("boundaries", boundaries_, [&] { return measure_boundaries(spec.problem, state); });
  open("drops", drops_, [&] { return tracker_.observe(spec.problem, state); });
  if (spec.probes.empty() && !bookmark.tables.contains("probes")) return;
  open("probes", probes_, [&] { return read_probes(spec.problem, state, spec.probes); });
}

template <int Dim>
void MoreTables<Dim>::write(const State<Dim>& state) {
  std::vector<BoundaryMeasures<Dim>> boundaries;
  std::vector<DropMeasures<Dim>> drops;
  std::vector<ProbeReading<Dim>> readings;
  together([&] {
    boundaries = measure_boundaries(spec_.problem, state);
    drops = tracker_.observe(spec_.problem, state);
    readings = read_probes(spec_.problem, state, spec_.probes);
  });
  on_first([&] {
    if (boundaries_) boundaries_->write(state, boundaries);
    if (drops_) drops_->write(state, drops);
    if (probes_) probes_->write(state, readings);
  });
}

template <int Dim>
void MoreTables<Dim>::sync(Bookmark& bookmark) {
  if (boundaries_) bookmark.tables["boundaries"] = boundaries_->sync();
  if (drops_) bookmark.tables["drops"] = drops_->sync();
  if (probes_) bookmark.tables["probes"] = probes_->sync();
  bookmark.drops = tracker_.record();
}

template class MoreTables<2>;
template class MoreTables<3>;

}  // namespace driver
