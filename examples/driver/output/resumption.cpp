#include "resumption.hpp"

#include <cmath>
#include <meniscus/io/checkpoint.hpp>
#include <utility>

#include "../ranks/ranks.hpp"
#include "case_json.hpp"

namespace driver {
namespace {

using namespace meniscus;
using detail::require;

constexpr std::string_view warning_prefix = "warning: ";

/// Of the mesh in the case's file, which an adapted one no longer shows. A box has none: its keys say all about it, and
/// the last bits of its vertices differ between machines.
std::string mesh_checksum(const Case& spec) {
  if (spec.document.find("mesh")->find("box") != nullptr) return "";
  detail::ByteWriter out;
  std::visit([&](const auto& mesh) { detail::put_mesh(out, mesh.data()); }, spec.mesh);
  return fmt::format("{:08x}", detail::crc32(out.bytes));
}

std::vector<double> numbers_of(CsvMark mark) {
  return {static_cast<double>(mark.size), static_cast<double>(mark.checksum)};
}

Bookmark bookmark_from(Attachments& attachments) {
  const auto number = [&](const std::string& name, std::size_t index, double limit) {
    const auto& values = attachments.numbers[name];
    require(index < values.size() && std::abs(values[index]) <= limit, "the checkpoint has no valid `{}`", name);
    return values[index];
  };
  const auto mark = [&](const std::string& name) {
    return CsvMark{static_cast<std::uint64_t>(std::abs(number(name, 0, 1e18))),
                   static_cast<std::uint32_t>(std::abs(number(name, 1, 0xFFFFFFFF)))};
  };
  std::map<std::string, CsvMark> tables;
  for (const char* name : Folder::more_tables) {
    if (const std::string key = fmt::format("{}.csv", name); attachments.numbers.contains(key))
      tables[name] = mark(key);
  }
  std::map<std::string, double> warnings;
  for (const auto& [name, values] : attachments.numbers) {
    if (name.starts_with(warning_prefix) && !values.empty()) warnings[name.substr(warning_prefix.size())] = values[0];
  }
  return {.history = mark("history"),
          .contacts = mark("contacts"),
          .tables = tables,
          .frame_times = attachments.numbers["frame_times"],
          .monitor = attachments.numbers["monitor"],
          .rest = attachments.numbers["rest"],
          .escape = attachments.numbers["escape"],
          .drops = attachments.numbers["drops"],
          .term_warnings = warnings,
          .outlines = static_cast<int>(std::abs(number("outlines", 0, 1e9))),
          .last_shown_step = static_cast<long>(number("outlines", 1, 1e18)),
          .first_interface_energy = number("first_interface_energy", 0, HUGE_VAL),
          .stuck = number("stuck", 0, 1) != 0,
          .seconds = number("seconds", 0, HUGE_VAL)};
}

void require_same_case(const Folder& folder, const std::string& json_before, const Case& spec, bool stuck) {
  std::vector<std::string> free{"time.end", "mesh.file", "mesh.as_is", "output"};
  if (spec.until == Until::equilibrium) free.erase(free.begin());  // the end says when the data are taken
  if (stuck) free.insert(free.end(), {"time.step", "time.tolerance"});
  const std::string differences = case_differences(json_before, spec.document, free);
  require(differences.empty(),
          "cannot resume the run in {}, since the case has changed: {}; only {} and [output] may change",
          folder.path().string(), differences, stuck ? "time.step, time.tolerance, time.end" : "time.end");
}

}  // namespace

bool began_on_other_mesh(const std::filesystem::path& folder, const Case& spec) {
  const auto checksum = [&]<int Dim>(const Mesh<Dim>& /*mesh*/) {
    return detail::read_attachments<Dim>(folder / "checkpoint").texts["mesh"];
  };
  try {
    return std::visit(checksum, spec.mesh) != mesh_checksum(spec);
  } catch (const InputError&) {
    return false;
  }
}

void require_repeatable(const Folder& folder, const Case& spec, std::optional<long> last_step) {
  const auto earlier = earlier_run(folder.summary());
  if (!earlier) return;
  require_same_case(folder, earlier->case_json, spec, false);
  require(earlier->time <= spec.end * (1 + 1e-12) && (!last_step || earlier->steps <= static_cast<double>(*last_step)),
          "cannot resume the run in {}: it has no checkpoint, and a new start would end before its step {:.0f}, at "
          "t = {:g}; --overwrite replaces it",
          folder.path().string(), earlier->steps, earlier->time);
}

template <int Dim>
Resumption<Dim> read_resumption(const Folder& folder, const Case& spec, const Mesh<Dim>& mesh) {
  const auto read = [&](const auto& work) {
    together([&] {
      try {
        const detail::CommunicatorScope scope(mesh.communicator());
        work();
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}; nothing was changed, and --overwrite starts anew", error.what()));
      }
    });
  };
  Attachments attachments;
  read([&] { attachments = detail::read_attachments<Dim>(folder.checkpoint()); });
  const std::string where = folder.path().string();
  require(attachments.texts.contains("case"), "the checkpoint in {} was not written by `meniscus run`", where);
  Bookmark bookmark = bookmark_from(attachments);
  require_same_case(folder, attachments.texts["case"], spec, bookmark.stuck);
  require(attachments.texts["mesh"] == mesh_checksum(spec),
          "cannot resume the run in {}, since the mesh has changed: mesh.file must hold the one that it began with",
          where);
  State<Dim> state(mesh);
  read([&] { state = read_checkpoint(folder.checkpoint(), mesh).state; });
  require(state.time <= spec.end * (1 + 1e-12),
          "cannot resume the run in {}, since it has reached t = {:g}, and time.end is {:g}; raise time.end", where,
          state.time, spec.end);
  // history.csv is checked as it is cut back to the bookmark, which must wait until all else is known to fit.
  on_first([&] {
    detail::require_intact(folder.contacts(), bookmark.contacts);
    for (const auto& table : bookmark.tables) detail::require_intact(folder.table(table.first), table.second);
  });
  return {std::move(state), std::move(bookmark)};
}

template <int Dim>
void write_resumption(const Folder& folder, const Case& spec, const State<Dim>& state, const Bookmark& bookmark) {
  Attachments attachments{
      .texts = {{"case", case_json(spec.document)}, {"mesh", mesh_checksum(spec)}},
      .numbers = {{"history", numbers_of(bookmark.history)},
                  {"contacts", numbers_of(bookmark.contacts)},
                  {"frame_times", bookmark.frame_times},
                  {"monitor", bookmark.monitor},
                  {"rest", bookmark.rest},
                  {"escape", bookmark.escape},
                  {"drops", bookmark.drops},
                  {"outlines", {static_cast<double>(bookmark.outlines), static_cast<double>(bookmark.last_shown_step)}},
                  {"first_interface_energy", {bookmark.first_interface_energy}},
                  {"stuck", {bookmark.stuck ? 1.0 : 0.0}},
                  {"seconds", {bookmark.seconds}}}};
  for (const auto& [name, mark] : bookmark.tables) attachments.numbers[name + ".csv"] = numbers_of(mark);
  for (const auto& [sentence, time] : bookmark.term_warnings)
    attachments.numbers[std::string(warning_prefix) + sentence] = {time};
  write_checkpoint(folder.checkpoint(), state, attachments);
}

template Resumption<2> read_resumption(const Folder&, const Case&, const Mesh<2>&);
template Resumption<3> read_resumption(const Folder&, const Case&, const Mesh<3>&);
template void write_resumption(const Folder&, const Case&, const State<2>&, const Bookmark&);
template void write_resumption(const Folder&, const Case&, const State<3>&, const Bookmark&);

}  // namespace driver
