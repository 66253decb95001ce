#include <meniscus/adapt/numerics.hpp>
#include <meniscus/energy/mobility.hpp>

#include "tables.hpp"

namespace driver {
namespace {

using namespace meniscus;

/// Its length in 2D, and else the diameter of a disc of its area, or of the disc that it sweeps around the axis.
template <int Dim>
double width_of(const Mesh<Dim>& mesh, const std::vector<Facet>& facets) {
  double area = 0;
  bool on_axis = false;
  for (const Facet facet : facets) {
    area += detail::SimplexGeometry<Dim>(mesh.corners(facet.cell)).facet_area(facet.side);
    for (const int vertex : detail::facet_vertices(mesh.cells()[facet.cell], facet.side))
      on_axis = on_axis || (mesh.axisymmetric() && mesh.vertices()[vertex][0] == 0);
  }
  return Dim == 3 ? std::sqrt(4 * area / std::numbers::pi) : on_axis ? 2 * area : area;
}

template <int Dim>
CaseLength smallest_length(const Entry& root, const Case& spec, const Mesh<Dim>& mesh) {
  CaseLength length = case_length(spec.problem, mesh, spec.initial);
  // A drop that has spread or settled is no reason for another thickness.
  if (const auto earlier = earlier_length(spec); earlier && length.value > 0.6 * *earlier)
    length = {*earlier, "as in the run of initial.from"};
  for (const Entry& patch : root["mesh"]["patch"].tables()) {
    const auto facets = mesh.boundaries().find(patch["name"].text());
    if (facets == mesh.boundaries().end() || !std::holds_alternative<Inflow>(spec.problem.boundaries.at(facets->first)))
      continue;
    if (const double width = width_of(mesh, facets->second); width < length.value)
      length = {width, "the width of an inlet"};
  }
  return length;
}

template <int Dim>
Numerics chosen_numerics(const Entry& root, const Case& spec, const Mesh<Dim>& mesh) {
  const Entry entry = root["interface"]["resolution"];
  std::optional<double> given;
  if (entry) given = entry.number(Sign::positive);
  if (given && (*given < 2 || *given > 1e4)) entry.fail(fmt::format("must lie between 2 and 1e4, but is {}", *given));
  Numerics chosen = choose_numerics(spec.problem, Dim, smallest_length(root, spec, mesh), given);
  // The speed at which heat drives a free drop has an error of first order in ε.
  const auto is_wall = [](const auto& boundary) { return std::holds_alternative<Wall>(boundary.second); };
  const auto& boundaries = spec.problem.boundaries;
  if (!given && Dim == 2 && heat_moves_interface(root) && std::none_of(boundaries.begin(), boundaries.end(), is_wall))
    chosen = choose_numerics(spec.problem, Dim, chosen.length, 40);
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
    const Numerics chosen = std::visit([&](const auto& mesh) { return chosen_numerics(root, spec, mesh); }, spec.mesh);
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
  if (source.refine_rims && spec.stepping.adaptation)
    source.refine_rims((source.dimension == 2 ? 1 : 2) * spec.stepping.adaptation->finest);
  if (!source.choose_cells) return;
  // Heat, a solute and a viscosity that varies have their own layers, at walls that the interface may never meet.
  const bool has_layers = root["heat"] || root["surfactant"] || !spec.problem.terms.empty();
  const double gap = std::visit([](const auto& mesh) { return detail::domain_gap(mesh); }, spec.mesh);
  source.choose_cells(spec.stepping.adaptation.value_or(usual), spec.stepping.adaptation.has_value(),
                      has_layers ? gap / (source.dimension == 2 ? 12 : 6) : HUGE_VAL);
  spec.mesh = source.sketch({});
}

}  // namespace driver
