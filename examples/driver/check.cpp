#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <meniscus/fem/space.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "engine.hpp"

namespace driver {
namespace {

using namespace meniscus;

void print(std::string_view name, const std::string& value, std::string_view meaning = "") {
  meaning.empty() ? fmt::print("  {:<24}{}\n", name, value) : fmt::print("  {:<24}{:<12}{}\n", name, value, meaning);
}

void print(std::string_view name, double value, std::string_view meaning = "") {
  print(name, fmt::format("{:.4g}", value), meaning);
}

template <int Dim>
void print_size(const Case& spec, const Mesh<Dim>& mesh) {
  const Guarantee guarantee = make_engine(spec, mesh)->guarantee();  // An engine has checks of its own.
  const Interface& interface = spec.problem.interface;
  const long linear = ScalarSpace<Dim, 1>(mesh).size(), quadratic = ScalarSpace<Dim, 2>(mesh).size();
  fmt::print("Size\n");
  const std::string kind = mesh.axisymmetric() ? "axisymmetric" : fmt::format("{}D", Dim);
  print("mesh", kind + (spec.stepping.adaptation ? ", before it adapts" : ""));
  print("bounds", detail::coordinates(mesh.bounds()[0]) + " to " + detail::coordinates(mesh.bounds()[1]));
  print("cells", std::to_string(mesh.cell_count()));
  print("vertices", std::to_string(mesh.vertices().size()));
  print("unknowns", std::to_string(Dim * quadratic + 2 * linear + (interface.precise ? quadratic : linear)));
  double smallest = HUGE_VAL, largest = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    smallest = std::min(smallest, mesh.cell_size(cell));
    largest = std::max(largest, mesh.cell_size(cell));
  }
  print("cell size", largest < 1.001 * smallest ? fmt::format("{:.4g}", largest)
                                                : fmt::format("{:.4g} to {:.4g}", smallest, largest));
  std::vector<std::string> names;
  for (const auto& boundary : mesh.boundaries()) names.push_back(boundary.first);
  print("boundaries", names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", ")));
  if (spec.stepping.adaptation) print("finest cells", spec.stepping.adaptation->finest);
  print("model", interface.precise ? "precise" : "classic");
  if (spec.length) {
    print("smallest length", spec.length->value, spec.length->meaning);
    print("resolution", spec.document.find("interface")->find("resolution")->number, "that length over the thickness");
  }
  print("thickness", interface.thickness);
  print("mobility", interface.mobility(0.0));
  print("scheme", spec.document.find("time")->find("scheme")->text);
  const auto step = spec.fixed_step();
  const std::string count = step ? fmt::format("{:.0f}", std::ceil(spec.end / *step * (1 - 1e-12))) : "adaptive";
  print("steps", spec.until == Until::end ? count : step ? "fixed, until rest" : "adaptive, until rest");
  print("energy inequality", guarantee.holds ? "a theorem" : "not guaranteed: " + guarantee.reason);
}

template <int Dim>
void print_numbers(const Case& spec, const Mesh<Dim>& mesh) {
  const auto& [inner, outer, tension, gravity] = spec.problem.fluids;
  const Interface& interface = spec.problem.interface;
  const Scales scales = detail::scales_of(spec.problem, mesh, spec.initial, spec.horizon());
  const double length = scales.length;
  const double density = std::max(inner.density, outer.density), viscosity = std::max(inner.viscosity, outer.viscosity);

  fmt::print("Dimensionless numbers, with L = {:.4g} ({}) and the larger ρ and η\n", length,
             spec.initial.drops.empty() ? "the domain's least extent" : "the largest drop's diameter");
  print("density ratio", inner.density / outer.density, "inner / outer");
  print("viscosity ratio", inner.viscosity / outer.viscosity, "inner / outer");
  print("Ohnesorge", viscosity / std::sqrt(density * tension * length), "η / √(ρσL)");
  print("Bond", std::abs(inner.density - outer.density) * norm(gravity) * length * length / tension, "Δρ g L² / σ");
  const double given = detail::given_speed(spec.problem, mesh, spec.initial, spec.horizon());
  if (const double speed = scales.speed; speed > 0) {
    print("Reynolds", density * speed * length / viscosity,
          fmt::format("ρUL / η, with U = {:.3g} ({})", speed, given > 0 ? "as given" : "estimated from gravity"));
    print("capillary", viscosity * speed / tension, "ηU / σ");
    print("Weber", density * speed * speed * length / tension, "ρU²L / σ");
  }
  for (const auto& [name, value, meaning] : detail::review_terms(spec.problem, mesh, scales).numbers)
    print(name, value, meaning);
  print("Cahn", interface.thickness / length, "ε / L");
  print("diffusion length", std::sqrt(interface.mobility(0.0) * viscosity) / interface.thickness, "√(bη) / ε");
  if (double size = detail::interface_cell_size(spec.problem, mesh, spec.initial); size > 0) {
    if (spec.stepping.adaptation) size = std::min(size, spec.stepping.adaptation->finest);
    print("cells across interface", detail::interface_width(interface) / size, "from φ = −0.9 to 0.9");
  }
}

}  // namespace

void check(const Case& spec) {
  std::visit([&](const auto& mesh) { print_size(spec, mesh); }, spec.mesh);
  std::visit([&](const auto& mesh) { print_numbers(spec, mesh); }, spec.mesh);
  fmt::print("The case is valid{}.\n",
             spec.warnings.empty() ? "" : ", with " + counted(std::ssize(spec.warnings), "warning"));
  std::fflush(stdout);
  for (const auto& note : spec.notes) say("note", note);
  for (const auto& warning : spec.warnings) say("warning", warning.message);
}

}  // namespace driver
