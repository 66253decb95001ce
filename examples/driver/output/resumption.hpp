// What a checkpoint holds besides the state, and whether a case may go on from it.
#pragma once

#include <meniscus/io/csv.hpp>
#include <meniscus/model/state.hpp>
#include <optional>
#include <vector>

#include "../input/case.hpp"
#include "folder.hpp"

namespace driver {

/// How far the output had come at a checkpoint. A resumed run drops all that lies beyond.
struct Bookmark {
  meniscus::CsvMark history{}, contacts{};
  std::map<std::string, meniscus::CsvMark> tables{};  ///< Those of Folder::more_tables that the run has.
  std::vector<double> frame_times{};
  std::vector<double> monitor{}, rest{}, escape{}, drops{};
  std::map<std::string, double> term_warnings{};  ///< Each with the time at which it first held.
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

/// Reads the folder's checkpoint. Throws InputError if it is damaged, or if the case no longer fits it. All processes
/// call it, with their part of the case's mesh.
template <int Dim>
Resumption<Dim> read_resumption(const Folder& folder, const Case& spec, const meniscus::Mesh<Dim>& mesh);

template <int Dim>
void write_resumption(const Folder& folder, const Case& spec, const meniscus::State<Dim>& state,
                      const Bookmark& bookmark);

/// Whether the run in this folder began on another mesh than the case has. False if its checkpoint cannot be read.
bool began_on_other_mesh(const std::filesystem::path& folder, const Case& spec);

/// For a folder without a checkpoint. Throws InputError unless starting again makes all that its run had made.
void require_repeatable(const Folder& folder, const Case& spec, std::optional<long> last_step);

}  // namespace driver
