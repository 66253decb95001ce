// boundaries.csv, drops.csv and probes.csv.
#pragma once

#include <meniscus/io/tables.hpp>
#include <meniscus/measure/drop_tracker.hpp>

#include "resumption.hpp"

namespace driver {

/// All processes make each call but sync(). The case must outlive it.
template <int Dim>
class MoreTables {
 public:
  /// Goes on with the tables that the bookmark has. It starts the others, with the rows of the state if it is resumed.
  MoreTables(const Folder& folder, const Case& spec, const Bookmark& bookmark, const meniscus::State<Dim>& state,
             bool resumed);

  void write(const meniscus::State<Dim>& state);
  /// Waits until all rows are on the disk, and notes how far they go.
  void sync(Bookmark& bookmark);

 private:
  const Case& spec_;
  meniscus::DropTracker<Dim> tracker_;
  std::optional<meniscus::MeasureTable<meniscus::BoundaryMeasures<Dim>>> boundaries_;
  std::optional<meniscus::MeasureTable<meniscus::DropMeasures<Dim>>> drops_;
  std::optional<meniscus::MeasureTable<meniscus::ProbeReading<Dim>>> probes_;
};

}  // namespace driver
