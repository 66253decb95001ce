/// @file
/// What the library remembers between steps. Each record is a list of numbers in State::notes, under a name that
/// begins with "meniscus.". Checkpoints hold the members in their order, so a new one goes last.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {
namespace detail {

using Notes = std::map<std::string, std::vector<double>>;

/// The Power at the end of a step of bdf2.
struct PowerRecord {
  static constexpr const char* name = "meniscus.power";
  double dissipation = 0, gravity = 0, boundary = 0;
  double step = -1;  // that it belongs to
};

struct StepControlRecord {
  static constexpr const char* name = "meniscus.step control";
  double next_length = 0;
  double speed = 0;       // the largest mean speed so far
  double first_step = 0;  // of the run, or after the last jump of the boundary data
};

/// What a scheme tells step control after a step: one that is longer than this would cost several times as much.
struct CheapStepRecord {
  static constexpr const char* name = "meniscus.cheap step";
  double longest = 0;
};

struct ToleranceRecord {
  static constexpr const char* name = "meniscus.strictness";
  double factor = 1;       // by which the tolerance of the solvers is usually tightened
  double dissipation = 0;  // the largest Δp so far
};

struct FlowPreconditionerRecord {
  static constexpr const char* name = "meniscus.flow preconditioner";
  double inertia = 0;    // that it was built for
  double best_rate = 0;  // the fewest iterations for a decade since then
  double waste = 0;      // the iterations beyond that rate
};

/// When an adaptive mesh was built, and for which band of fine cells.
struct BandRecord {
  static constexpr const char* name = "meniscus.mesh.band";
  double step = -1, radius = 0, volume = 0;
};

/// The name of a RefinedMesh::record(), whose length varies.
inline constexpr const char* refinement_note = "meniscus.mesh.refinement";

/// With the name of a wall after it, the forces of its Grip.
inline constexpr const char* grip_note = "meniscus.grip.";

template <class Record>
using RecordNumbers = std::array<double, sizeof(Record) / sizeof(double)>;

/// `Record` holds nothing but doubles.
template <class Record>
std::vector<double> numbers_of(const Record& record) {
  const auto numbers = std::bit_cast<RecordNumbers<Record>>(record);
  return {numbers.begin(), numbers.end()};
}

/// The members for which the list is too short keep their defaults.
template <class Record>
Record record_of(const std::vector<double>& list) {
  auto numbers = std::bit_cast<RecordNumbers<Record>>(Record{});
  std::copy_n(list.begin(), std::min(list.size(), numbers.size()), numbers.begin());
  return std::bit_cast<Record>(numbers);
}

/// Release 1.0 kept its records under the same names without the prefix. They are copied and not moved, since a note of
/// such a name may also be a program's own.
inline void adopt_unprefixed_records(Notes& notes) {
  const std::string prefix = "meniscus.";
  const auto reserved = [&](const auto& note) { return note.first.starts_with(prefix); };
  if (std::any_of(notes.begin(), notes.end(), reserved)) return;
  const auto adopt = [&](const std::string& name, std::optional<std::size_t> length) {
    const auto old = notes.find(name.substr(prefix.size()));
    if (old != notes.end() && old->second.size() == length.value_or(old->second.size())) notes[name] = old->second;
  };
  adopt(PowerRecord::name, 4);
  adopt(StepControlRecord::name, 2);
  adopt(ToleranceRecord::name, 2);
  adopt(FlowPreconditionerRecord::name, 3);
  adopt(BandRecord::name, 3);
  adopt(refinement_note, std::nullopt);
}

}  // namespace detail

/// What store_record() has left in State::notes, if anything. A `Record` is a struct of doubles with a static `name`.
/// Members that were added to it since then keep their defaults.
template <class Record>
std::optional<Record> find_record(const std::map<std::string, std::vector<double>>& notes) {
  const auto found = notes.find(Record::name);
  if (found == notes.end()) return std::nullopt;
  return detail::record_of<Record>(found->second);
}

/// Keeps a record in State::notes, and so in checkpoints.
template <class Record>
void store_record(std::map<std::string, std::vector<double>>& notes, const Record& record) {
  notes[Record::name] = detail::numbers_of(record);
}

}  // namespace meniscus
