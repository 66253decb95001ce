// [heat], [surfactant], and viscosities that depend on the shear rate.
#include <meniscus/compiled.hpp>
#include <meniscus/control/settling.hpp>

#include "tables.hpp"

namespace driver {
namespace {

using namespace meniscus;
using modules::Carreau, modules::Heat, modules::HeatProperties, modules::Solvent, modules::Surfactant;

std::optional<Carreau> read_shear_law(const Entry& table) {
  if (!table.is(Value::Kind::table)) return std::nullopt;
  table.allow({"law", "rest", "limit", "time", "index"});
  static_cast<void>(table["law"].word({"carreau"}));
  const Carreau law{table["rest"].number(Sign::positive), table["limit"].or_else(0.0).number(Sign::not_negative),
                    table["time"].number(Sign::not_negative), table["index"].number()};
  try {
    validate(law);
  } catch (const InputError& error) {
    table.blame(error.what());
  }
  return law;
}

/// Of the boundaries that have this key.
std::map<std::string, Expression> boundary_values(const Entry& root, const char* key, const char* owner) {
  std::map<std::string, Expression> values;
  for (const std::string& name : root["boundary"].keys()) {
    const Entry entry = root["boundary"][name][key];
    if (entry && !root[owner]) entry.fail(fmt::format("needs a table [{}]", owner));
    if (entry) values[name] = entry.expression(Time::unsteady);
  }
  return values;
}

HeatProperties read_heat_properties(const Entry& table) {
  table.allow({"conductivity", "capacity"});
  return {table["conductivity"].number(Sign::positive), table["capacity"].number(Sign::positive)};
}

Heat read_heat(const Entry& table) {
  table.allow({"inner", "outer", "initial", "reference", "tension_slope"});
  Heat heat{read_heat_properties(table["inner"]), read_heat_properties(table["outer"]),
            table["initial"].expression(Time::steady)};
  heat.tension_slope = table["tension_slope"].or_else(0.0).number();
  if (table["reference"] || heat.tension_slope != 0) heat.reference = table["reference"].number();
  return heat;
}

Surfactant read_surfactant(const Entry& table) {
  table.allow({"soluble_in", "concentration", "coverage", "saturation", "half_concentration", "elasticity",
               "diffusivity", "surface_diffusivity"});
  Surfactant data{table["soluble_in"].choice<Solvent>(
      {{"inner", Solvent::inner}, {"outer", Solvent::outer}, {"neither", Solvent::neither}})};
  const bool soluble = data.soluble_in != Solvent::neither;
  if (table["coverage"]) data.coverage = table["coverage"].expression(Time::steady);
  if (!data.coverage && !table["concentration"]) table.fail("needs a `concentration` or a `coverage` for the start");
  if (table["concentration"]) data.concentration = table["concentration"].expression(Time::steady);
  data.saturation = table["saturation"].number(Sign::positive);
  if (soluble || !data.coverage || table["half_concentration"])
    data.half_concentration = table["half_concentration"].number(Sign::positive);
  data.elasticity = table["elasticity"].number(Sign::not_negative);
  if (soluble || table["diffusivity"])
    data.diffusivity = table["diffusivity"].number(soluble ? Sign::positive : Sign::not_negative);
  data.surface_diffusivity = table["surface_diffusivity"].or_else(data.diffusivity).number(Sign::not_negative);
  return data;
}

/// Adds the term, and tries its expressions on the mesh.
template <class Make>
void add_checked_term(const Entry& table, Case& spec, const Make& make) {
  try {
    Problem alone = spec.problem;
    alone.terms = {spec.problem.terms.emplace_back(make())};
    std::visit([&](const auto& mesh) { detail::review_terms(alone, mesh, {1, 0, spec.horizon()}); }, spec.mesh);
  } catch (const InputError& error) {
    table.blame(error.what());
  }
}

}  // namespace

double read_viscosity(const Entry& entry) {
  const auto law = read_shear_law(entry);
  return law ? law->rest : entry.number(Sign::positive);
}

bool heat_moves_interface(const Entry& root) {
  return root["heat"] && root["heat"]["tension_slope"] && root["heat"]["tension_slope"].number() != 0;
}

void read_shear_laws(const Entry& table, Case& spec) {
  const auto inner = read_shear_law(table["inner"]["viscosity"]), outer = read_shear_law(table["outer"]["viscosity"]);
  if (!inner && !outer) return;
  Fluids& fluids = spec.problem.fluids;
  const double length =
      std::visit([&](const auto& mesh) { return case_length(spec.problem, mesh, spec.initial).value; }, spec.mesh);
  // Beside an interface the stress is seldom more than a tenth of the capillary one.
  const double stress = 0.1 * fluids.surface_tension / length;
  modules::ShearLaws laws;
  if (inner) fluids.inner.viscosity = modules::viscosity_under(laws.inner.emplace(*inner), stress);
  if (outer) fluids.outer.viscosity = modules::viscosity_under(laws.outer.emplace(*outer), stress);
  if (spec.until != Until::equilibrium) spec.problem.terms.push_back(modules::shear_viscosity(laws));
}

void read_companions(const Entry& root, Case& spec) {
  const auto temperatures = boundary_values(root, "temperature", "heat"),
             entering = boundary_values(root, "concentration", "surfactant");
  // On the way to an equilibrium, all may diffuse as fast as the shape changes.
  const double fast =
      spec.until == Until::equilibrium ? 3 * spec.size * spec.size / capillary_time(spec.problem.fluids, spec.size) : 0;
  if (const Entry table = root["heat"]) {
    Heat module = read_heat(table);
    module.boundaries = temperatures;
    const Fluids& fluids = spec.problem.fluids;
    const double factor =
        std::max({1.0, fast * fluids.inner.density * module.inner.capacity / module.inner.conductivity,
                  fast * fluids.outer.density * module.outer.capacity / module.outer.conductivity});
    module.inner.conductivity *= factor;
    module.outer.conductivity *= factor;
    for (auto& entry : module.boundaries) {
      if (fast > 0) detail::freeze(entry.second, root["time"]["end"] ? root["time"]["end"].number() : 0);
    }
    add_checked_term(table, spec, [&] { return heat(module); });
  }
  if (const Entry table = root["surfactant"]) {
    Surfactant data = read_surfactant(table);
    data.entering = entering;
    data.diffusivity = std::max(data.diffusivity, fast);
    data.surface_diffusivity = std::max(data.surface_diffusivity, fast);
    add_checked_term(table, spec, [&] { return surfactant(data); });
  }
}

}  // namespace driver
