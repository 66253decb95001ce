// report.html: one offline page that shows a run to a person.
#pragma once

#include <filesystem>

#include "../output/folder.hpp"

namespace meniscus {
struct Problem;
template <int Dim>
struct Level;
}  // namespace meniscus

namespace driver {

/// Saves what the report draws of one moment, in the subfolder `outlines`. Frames count from 0 in the order of time;
/// later ones, which a killed run may have left, are removed. The write is atomic. All processes call it.
template <int Dim>
void write_outline(const std::filesystem::path& folder, int frame, const meniscus::Problem& problem,
                   const meniscus::Level<Dim>& level);

/// Writes report.html from history.csv, contacts.csv, summary.json and the outlines in the folder, or from those of
/// them that exist. So it covers all of a resumed run, and what a failed one left. Flush the tables first.
void write_report(const Folder& folder);

/// For a run that is resumed, whose old page tells of an ending that is undone. If the write fails, it leaves no page.
void renew_report(const Folder& folder);

}  // namespace driver
