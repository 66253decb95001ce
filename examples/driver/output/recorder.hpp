// Writes the tables, the frames and the checkpoint of a run, in an order that survives a kill at any moment.
#pragma once

#include <meniscus/advice/monitor.hpp>
#include <meniscus/io/history.hpp>

#include "../finish_line.hpp"
#include "folder.hpp"
#include "frames.hpp"
#include "more_tables.hpp"
#include "resumption.hpp"

namespace driver {

/// All processes make each call. The folder and the case must outlive it.
template <int Dim>
class Recorder {
 public:
  /// Starts the output in a folder that is clear.
  Recorder(const Folder& folder, const Case& spec, const meniscus::Guarantee& guarantee,
           const meniscus::State<Dim>& first);
  /// Goes back to a bookmark.
  Recorder(const Folder& folder, const Case& spec, const meniscus::Guarantee& guarantee,
           const meniscus::State<Dim>& state, Bookmark bookmark);

  /// Writes the rows of a step, and its fields if it is a frame.
  void record(const meniscus::State<Dim>& state, const meniscus::Ledger& ledger, bool is_frame);
  /// Writes a checkpoint of the state that was recorded last.
  void save(const meniscus::State<Dim>& state, bool stuck = false);
  /// Shows the last state if it was no frame. Coming after save(), this is undone when the run is resumed.
  void close(const meniscus::State<Dim>& state);

  [[nodiscard]] const meniscus::Monitor& monitor() const { return monitor_; }
  /// Those of the monitor and of the terms.
  [[nodiscard]] std::vector<meniscus::Warning> warnings() const;
  [[nodiscard]] FinishLine<Dim>& finish_line() { return finish_line_; }
  [[nodiscard]] const FinishLine<Dim>& finish_line() const { return finish_line_; }
  /// On the clock, over all sittings.
  [[nodiscard]] double seconds() const;

 private:
  struct Tables {
    meniscus::History<Dim> history;
    meniscus::ContactHistory<Dim> contacts;
  };

  [[nodiscard]] std::unique_ptr<Tables> start_tables(const meniscus::State<Dim>& first) const;
  [[nodiscard]] std::unique_ptr<Tables> continue_tables() const;
  void write_contacts(const meniscus::State<Dim>& state);
  void show(const meniscus::State<Dim>& state, bool with_contacts);

  const Folder& folder_;
  const Case& spec_;
  Bookmark mark_;
  double earlier_seconds_ = 0;
  meniscus::Monitor monitor_;
  FinishLine<Dim> finish_line_{spec_};
  std::unique_ptr<Tables> tables_;  // on the first process
  MoreTables<Dim> more_;
  Frames<Dim> frames_;
};

}  // namespace driver
