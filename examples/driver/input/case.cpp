#include "case.hpp"

#include <algorithm>

#include "modules.hpp"
#include "tables.hpp"
#include "text.hpp"

namespace driver {
namespace {

using namespace meniscus;

void read_scheme(const Entry& table, int dimension, const std::string& potential, Case& spec) {
  const TableKeys keys(table, dimension);
  const Entry entry = table["scheme"].or_else("bdf2");
  const auto choice = keys.choose(entry, catalogue().schemes());
  table.allow(keys.with_asked({"scheme", "step", "end", "tolerance", "until"}));
  if (const auto* maker = std::get_if<SchemeMaker>(&choice)) {
    if (dimension == 2 ? !maker->plane : !maker->space) entry.fail(fmt::format("was not made for {}D", dimension));
    spec.stepping.own_scheme = *maker;
    return;
  }
  spec.stepping.scheme = std::get<SchemeKind>(choice);
  const bool second_order = spec.stepping.scheme == SchemeKind::bdf2 || spec.stepping.scheme == SchemeKind::midpoint;
  if (spec.problem.interface.precise && !second_order) {
    entry.fail(fmt::format(
        "cannot be `{}` with the precise model; use `bdf2` or `midpoint`, or set interface.model = \"classic\"",
        entry.text()));
  }
  if (spec.stepping.scheme == SchemeKind::linear && !spec.problem.interface.potential.max_curvature()) {
    entry.fail(fmt::format(
        "cannot be `linear` with the potential `{}`, whose W″ has no bound; set interface.potential to `poly2`",
        potential));
  }
  if (const auto wall = detail::find_wall(spec.problem, detail::has_nonlinear_law);
      wall && spec.stepping.scheme == SchemeKind::linear) {
    entry.fail(fmt::format("cannot be `linear`, since the wall {} has {}; use another scheme", quote(*wall),
                           detail::real_feature(std::get<Wall>(spec.problem.boundaries.at(*wall)))));
  }
}

}  // namespace

Case read_case(Value document, const std::filesystem::path& file, Kept kept) {
  const Entry root(document);
  root.allow({"parameters", "mesh", "fluids", "interface", "initial", "boundary", "term", "companion", "heat",
              "surfactant", "time", "output"});
  read_parameters(root);
  const MeshSource source = read_geometry(root, file.parent_path(), kept);
  Case spec{.name = file.stem().string(),
            .mesh = source.sketch({}),
            .kept = kept,
            .notes = source.notes,
            .warnings = source.warnings};
  spec.until = read_until(root);
  read_fluids(root["fluids"], source.dimension, spec.problem);
  const bool tension_varies = root["surfactant"] || heat_moves_interface(root);
  spec.problem.interface = read_model(root["interface"], source.dimension, tension_varies);
  read_initial(root["initial"], file.parent_path(), spec);
  drop_covered_sides(root, spec);
  read_boundaries(root["boundary"], spec.mesh, spec.problem, spec.warnings);
  if (spec.initial.relax && spec.problem.interface.precise) {
    root["initial"]["relax"].fail(
        "is for the classic model; the precise one starts from the right profile, so remove it");
  }
  read_shear_laws(root["fluids"], spec);
  read_numerics(root, source, spec);
  read_terms(root["term"], "terms", catalogue().terms(), source.dimension, spec.problem);
  read_terms(root["companion"], "companions", catalogue().companions(), source.dimension, spec.problem);
  read_scheme(root["time"], source.dimension, root["interface"]["potential"].text(), spec);
  read_time(root["time"], spec);
  take_strongest_gravity(spec.problem, spec.horizon());
  read_output(root, spec);
  check_on_sketches(root, spec, source);
  check_way_out(root["boundary"], spec, source);
  spec.mesh = source.build();
  spec.kept.merge(kept);
  add_hydrostatic_pressures(root["boundary"], spec);
  if (spec.until == Until::equilibrium) prepare_settling(root, spec);
  read_companions(root, spec);
  choose_what_is_kept(root, spec);
  check_on_mesh(root, spec);
  spec.document = std::move(document);
  return spec;
}

Value load_document(const std::filesystem::path& file, const std::vector<std::string>& settings) {
  Value document = parse_toml(read_text(file), file.string());
  for (const auto& setting : settings) apply_setting(document, setting);
  return document;
}

Case load_case(const std::filesystem::path& file, const std::vector<std::string>& settings, Kept kept) {
  return read_case(load_document(file, settings), file, std::move(kept));
}

}  // namespace driver
