// When a run ends: at a time, at rest, or in equilibrium.
#include <meniscus/control/settling.hpp>

#include "limits.hpp"
#include "tables.hpp"
#include "text.hpp"

namespace driver {
namespace {

using namespace meniscus;

/// A thousand times what capillarity needs, or what viscosity needs to stop the ringing.
double patient_end(const Fluids& fluids, double length) {
  const double damping = (fluids.inner.density + fluids.outer.density) * length * length /
                         (fluids.inner.viscosity + fluids.outer.viscosity);
  return 1e3 * std::max(10 * capillary_time(fluids, length), damping);
}

/// This energy gives the truest shape. It is not the usual one because a fluid would condense between two such walls.
void sharpen_lone_wall(const Entry& table) {
  std::vector<Entry> walls;
  for (const std::string& name : table.keys()) {
    const Entry entry = table[name];
    if (entry.is(Value::Kind::table) && entry["type"].is(Value::Kind::text) &&
        plain_word(entry["type"].text()) == "wall")
      walls.push_back(entry);
  }
  if (walls.size() == 1) static_cast<void>(walls[0]["energy"].or_else("equipartition"));
}

}  // namespace

Until read_until(const Entry& root) {
  const Entry table = root["time"];
  if (!table["until"]) return Until::end;
  const auto until =
      table["until"].choice<Until>({{"end", Until::end}, {"rest", Until::rest}, {"equilibrium", Until::equilibrium}});
  if (until != Until::equilibrium) return until;
  for (const char* key : {"scheme", "step", "tolerance"}) table[key].erase();
  // In the classic model, the equilibrium is a drop that has partly dissolved.
  const Entry interface = root["interface"], relax = root["initial"]["relax"];
  if (!interface["potential"] && !(relax && relax.flag())) static_cast<void>(interface["model"].or_else("precise"));
  if (root["mesh"]["box"]) sharpen_lone_wall(root["boundary"]);
  return until;
}

void read_time(const Entry& table, Case& spec) {
  if (spec.until != Until::end) {
    const auto length_on = [&](const auto& mesh) { return case_length(spec.problem, mesh, spec.initial); };
    spec.size = (spec.length ? *spec.length : std::visit(length_on, spec.mesh)).value;
  }
  if (const Entry step = table["step"]) spec.stepping.step = step.number(Sign::positive);
  if (const Entry entry = table["tolerance"]) {
    const double tolerance = spec.stepping.tolerance.emplace(entry.number(Sign::positive));
    if (tolerance < 1e-10 || tolerance >= 1) {
      entry.fail(fmt::format("is relative, and must be at least 1e-10 and below 1, but is {}", tolerance));
    }
  }
  const auto step = spec.fixed_step();
  if (spec.until != Until::end && !table["end"]) {
    spec.end = std::min(patient_end(spec.problem.fluids, spec.size), step.value_or(HUGE_VAL) * limits::steps);
    spec.frame_scale = capillary_time(spec.problem.fluids, spec.size);
    return;
  }
  spec.end = table["end"].number(Sign::positive);
  if (step && spec.end / *step > limits::steps) {
    table["step"].fail(
        fmt::format("needs {:.3g} steps to reach time.end, but the limit is {:g}", spec.end / *step, limits::steps));
  }
}

void prepare_settling(const Entry& root, Case& spec) {
  try {
    spec.problem = detail::settling_problem(spec.problem, spec.size, root["time"]["end"] ? spec.end : 0);
  } catch (const InputError& error) {
    root["boundary"].blame(error.what());
  }
  spec.initial.velocity = {};
  spec.stepping = detail::settling_stepping(spec.stepping.adaptation);
  root["time"]["tolerance"].erase();
  spec.end = detail::settling_end(spec.problem, spec.size);
  spec.frame_scale = capillary_time(spec.problem.fluids, spec.size);
  spec.notes.push_back(
      fmt::format("the fluids settle in the {} model, with a made-up viscosity and slip; only the last "
                  "state is physical, and t is not",
                  spec.problem.interface.precise ? "precise" : "classic"));
}

}  // namespace driver
