#include <meniscus/adapt/numerics.hpp>
#include <meniscus/energy/mobility.hpp>

#include "tables.hpp"

namespace driver {
namespace {

using namespace meniscus;

template <int Dim>
Numerics chosen_numerics(const Entry& table, const Case& spec, const Mesh<Dim>& mesh) {
  const Entry entry = table["resolution"];
  std::optional<double> given;
  if (entry) given = entry.number(Sign::positive);
  if (given && (*given < 2 || *given > 1e4)) entry.fail(fmt::format("must lie between 2 and 1e4, but is {}", *given));
  Numerics chosen = choose_numerics(spec.problem, mesh, spec.initial, given);
  static_cast<void>(entry.or_else(chosen.resolution));
  return chosen;
}

/// `usual` is what an adaptive mesh has where the case does not say.
std::optional<Adaptation> read_adaptation(const Entry& entry, const Adaptation& usual, bool chooses) {
  bool by_default = chooses;
  if (entry.is(Value::Kind::boolean)) {
    by_default = entry.flag();
    if (!by_default) return std::nullopt;
    entry.erase();
  }
  if (!entry && !by_default) return std::nullopt;
  entry.allow({"finest", "grading"});
  if (chooses || !entry["finest"]) static_cast<void>(entry["grading"].or_else(usual.grading));
  Adaptation adaptation{.finest = entry["finest"].or_else(usual.finest).number(Sign::positive)};
  if (const Entry grading = entry["grading"]) {
    adaptation.grading = grading.number(Sign::not_negative);
    if (adaptation.grading != 0 && (adaptation.grading < 0.05 || adaptation.grading > 1)) {
      grading.fail(fmt::format("must be 0, or lie between 0.05 and 1, but is {}", adaptation.grading));
    }
  }
  return adaptation;
}

}  // namespace

void read_numerics(const Entry& root, const MeshSource& source, Case& spec) {
  const Entry table = root["interface"];
  Interface& interface = spec.problem.interface;
  const bool chooses = !table["thickness"];
  if (!chooses && table["resolution"]) table["resolution"].fail("cannot stand beside `thickness`; keep one of them");
  if (!chooses && source.choose_cells) {
    root["mesh"]["box"]["cells"].fail("is missing; give it, or leave out interface.thickness too to have both chosen");
  }
  if (chooses) {
    const Numerics chosen = std::visit([&](const auto& mesh) { return chosen_numerics(table, spec, mesh); }, spec.mesh);
    spec.length = chosen.length;
    if (!root["time"]["step"]) static_cast<void>(root["time"]["tolerance"].or_else(chosen.tolerance));
    static_cast<void>(table["thickness"].or_else(chosen.interface.thickness));
  }
  interface.thickness = table["thickness"].number(Sign::positive);
  const double usual_mobility = default_mobility(spec.problem.fluids, interface.thickness);
  const double mobility = table["mobility"].or_else(usual_mobility).number(Sign::positive);
  interface.mobility = table["degenerate"].flag() ? degenerate_mobility(mobility) : Curve(mobility);

  const Adaptation usual = default_adaptation(interface.thickness);
  spec.stepping.adaptation = read_adaptation(root["mesh"]["adapt"], usual, chooses);
  if (!source.choose_cells) return;
  source.choose_cells(spec.stepping.adaptation.value_or(usual), spec.stepping.adaptation.has_value());
  spec.mesh = source.sketch({});
}

}  // namespace driver
