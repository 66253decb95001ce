// [output]: the frames, the checkpoints, the probes and the units.
#include "limits.hpp"
#include "tables.hpp"
#include "text.hpp"

namespace driver {
namespace {

constexpr int default_frames = 50;

void read_probes(const Entry& list, Case& spec) {
  const std::vector<Entry> tables = list.tables();
  if (std::ssize(tables) > limits::probes)
    list.fail(fmt::format("has {} probes, but the limit is {}", tables.size(), limits::probes));
  for (const Entry& table : tables) {
    table.allow({"name", "at"});
    const meniscus::ProbePoint probe{read_name(table["name"]),
                                     table["at"].point(static_cast<int>(spec.mesh.index()) + 2)};
    if (std::any_of(spec.probes.begin(), spec.probes.end(),
                    [&](const auto& other) { return other.name == probe.name; }))
      table["name"].fail(fmt::format("is {} a second time; give each probe a name of its own", quote(probe.name)));
    try {
      std::visit([&](const auto& mesh) { meniscus::detail::places_of(mesh, {probe}); }, spec.mesh);
    } catch (const meniscus::InputError& error) {
      table["at"].blame(error.what());
    }
    spec.probes.push_back(probe);
  }
}

}  // namespace

std::string read_name(const Entry& entry) {
  std::string name = entry.text();
  if (trimmed(name).empty() || name.size() > limits::name_length)
    entry.fail(fmt::format("must have 1 to {} letters", limits::name_length));
  return name;
}

void read_output(const Entry& root, Case& spec) {
  const Entry table = root["output"];
  table.allow({"frames", "checkpoint_interval", "probe", "units"});
  spec.frames = table["frames"].or_else(default_frames).whole_number(0, limits::frames);
  if (const Entry interval = table["checkpoint_interval"])
    spec.checkpoint_interval = interval.number(Sign::not_negative);
  read_probes(table["probe"], spec);
  const Entry units = table["units"];
  if (root["fluids"]["inner"]["name"] || root["fluids"]["outer"]["name"]) static_cast<void>(units.or_else("SI"));
  if (!units || units.text() == "SI") return;
  const bool si = plain_word(units.text()) == "si";
  if (!si && plain_word(units.text()) != "none")
    units.fail(fmt::format("cannot be {}; choose `SI` or `none`", quote(units.text())));
  units.erase();
  static_cast<void>(units.or_else(si ? "SI" : "none"));
}

}  // namespace driver
