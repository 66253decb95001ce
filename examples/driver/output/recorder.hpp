// Writes the tables, the frames and the checkpoint of a run, in an order that survives a kill at any moment.
#pragma once

#include <meniscus/diagnostics/monitor.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/history.hpp>
#include <string>
#include <vector>

#include "../engine.hpp"
#include "folder.hpp"

namespace driver {

/// How far the output had come at a checkpoint. A resumed run drops all that lies beyond.
struct Bookmark {
  meniscus::CsvMark history{}, contacts{};
  std::vector<double> frame_times{};
  std::vector<double> monitor{};
  int outlines = 0;
  long last_shown_step = -1;
  double first_interface_energy = 0;
  bool stuck = false;  ///< Whether the next step failed, so that the run may go on with other steps.
  double seconds = 0;  ///< On the clock, over all sittings.
};

template <int Dim>
struct Resumption {
  meniscus::State<Dim> state;
  Bookmark bookmark;
};

/// Reads the folder's checkpoint. Throws InputError if it is damaged, or if the case no longer fits it.
template <int Dim>
Resumption<Dim> read_resumption(const Folder& folder, const Case& spec);

template <int Dim>
void write_resumption(const Folder& folder, const Case& spec, const meniscus::State<Dim>& state,
                      const Bookmark& bookmark);

/// Throws InputError unless the case is one with which the run of the case `json_before` may go on.
void require_same_case(const Folder& folder, const std::string& json_before, const Case& spec, bool stuck);

/// The folder, the case and the engine must outlive it.
template <int Dim>
class Recorder {
 public:
  /// Starts the output in a folder that is clear.
  Recorder(const Folder& folder, const Case& spec, Engine<Dim>& engine);
  /// Goes back to a bookmark.
  Recorder(const Folder& folder, const Case& spec, Engine<Dim>& engine, Bookmark bookmark);

  /// Writes the rows of a step, and its fields if it is a frame.
  void record(const meniscus::State<Dim>& state, const meniscus::Ledger& ledger, bool is_frame);
  /// Writes a checkpoint of the state that was recorded last.
  void save(const meniscus::State<Dim>& state, bool stuck = false);
  /// Shows the last state if it was no frame. Coming after save(), this is undone when the run is resumed.
  void close(const meniscus::State<Dim>& state);

  [[nodiscard]] const meniscus::Monitor& monitor() const { return monitor_; }
  /// On the clock, over all sittings.
  [[nodiscard]] double seconds() const;

 private:
  void show(const meniscus::State<Dim>& state, bool with_contacts);
  void list_frames() const;

  const Folder& folder_;
  const Case& spec_;
  Engine<Dim>& engine_;
  Bookmark mark_;
  double earlier_seconds_ = 0;
  meniscus::Monitor monitor_;
  meniscus::History<Dim> history_;
  meniscus::ContactHistory<Dim> contacts_;
};

}  // namespace driver
