// `meniscus converge`: runs with ever finer interfaces, cells and steps, and an error bar for each result.
#include <meniscus/control/step_control.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/measure/convergence.hpp>
#include <meniscus/model/advice.hpp>

#include "../console.hpp"
#include "../figures/svg.hpp"
#include "../input/case.hpp"
#include "../input/entry.hpp"
#include "../input/text.hpp"
#include "study.hpp"

namespace driver {
namespace {

using namespace meniscus;

constexpr double level_ratio = std::numbers::sqrt2;
/// No refinement shows what the solvers' tolerance, the test for rest and the model's own constants leave.
constexpr double least_error = 1e-3;

/// What makes a case `factor` times as fine. What it leaves to be chosen follows by itself.
class Refinement {
 public:
  Refinement(const Case& spec, Value given) : spec_(spec), given_(std::move(given)), as_run_(spec.document) {}

  /// The cells of a file cannot be made coarser.
  [[nodiscard]] bool is_bound_to_file() {
    return Entry(given_)["mesh"]["file"] && !(spec_.stepping.adaptation && spec_.stepping.adaptation->grading > 0);
  }

  [[nodiscard]] std::vector<std::string> settings(double factor) {
    settings_.clear();
    const Entry given(given_), as_run(as_run_);
    const double thickness = spec_.problem.interface.thickness;
    if (given["interface"]["thickness"]) set("interface.thickness", thickness / factor);
    if (!given["interface"]["thickness"])
      set("interface.resolution", as_run["interface"]["resolution"].number() * factor);
    if (given["interface"]["mobility"]) {
      const double change = default_mobility(spec_.problem.fluids, thickness / factor) /
                            default_mobility(spec_.problem.fluids, thickness);
      set("interface.mobility", as_run["interface"]["mobility"].number() * change);
    }
    refine_mesh(given["mesh"], as_run["mesh"], factor);
    // The line friction that a relaxation stands for goes with r/ε.
    for (const std::string& name : as_run["boundary"].keys()) {
      const Entry relaxation = as_run["boundary"][name]["relaxation"];
      const char mark = name.find('"') == std::string::npos ? '"' : '\'';
      if (relaxation && relaxation.number() > 0)
        set(fmt::format("boundary.{0}{1}{0}.relaxation", mark, name), relaxation.number() / factor);
    }
    if (spec_.until == Until::equilibrium) return settings_;
    if (spec_.stepping.step) set("time.step", *spec_.stepping.step / factor);
    // The error of one step goes with a power of its length that is one above the order of the scheme.
    const bool second_order =
        spec_.stepping.scheme == SchemeKind::bdf2 || spec_.stepping.scheme == SchemeKind::midpoint;
    const double tolerance = spec_.stepping.tolerance.value_or(StepControlOptions{}.tolerance);
    if (!spec_.fixed_step())
      set("time.tolerance", std::clamp(tolerance / std::pow(factor, second_order ? 3 : 2), 1e-10, 0.5));
    return settings_;
  }

 private:
  void set(const std::string& key, double value) { settings_.push_back(fmt::format("{}={:.10g}", key, value)); }

  void refine_mesh(const Entry& given, const Entry& as_run, double factor) {
    if (const auto& adaptation = spec_.stepping.adaptation) {
      const double grading = adaptation->grading > 0 ? std::clamp(adaptation->grading / factor, 0.05, 1.0) : 0;
      settings_.push_back(
          fmt::format("mesh.adapt={{finest={:.10g}, grading={:.10g}}}", adaptation->finest / factor, grading));
    }
    if (is_bound_to_file()) {
      const double dimension = static_cast<double>(spec_.mesh.index()) + 2;
      set("mesh.refine",
          (given["refine"] ? as_run["refine"].number() : 0) + std::round(dimension * std::log2(factor) + 1e-6));
    }
    if (!given["box"]["cells"]) return;
    // Bisection must lead from the coarse cells to ones that are no larger than the finest, and so they are rounded up.
    for (int axis = 0; const Entry& cells : as_run["box"]["cells"].items()) {
      const double count = cells.number() * factor;
      if (cells.number() > 1)
        set(fmt::format("mesh.box.cells.{}", axis),
            spec_.stepping.adaptation ? std::ceil(count - 1e-6) : std::max(1.0, std::round(count)));
      ++axis;
    }
  }

  const Case& spec_;
  Value given_, as_run_;
  std::vector<std::string> settings_;
};

/// Some columns belong to one step, or to the numerics, and so have no limit.
bool has_limit(const std::string& name) {
  return name != "step" && name != "t" && name != "cells" && name != "remesh_energy" &&
         !name.ends_with("_dissipation") && !name.ends_with("_work");
}

struct Finding {
  std::string name;
  ErrorEstimate estimate;
};

std::vector<Finding> findings_of(const Study& study, Results Member::*which) {
  std::vector<Finding> findings;
  for (const std::string& name : study.names(which)) {
    std::vector<double> values;
    for (const Member& member : study.members) values.push_back(member.result(name));
    if (!has_limit(name) || !std::isfinite(values.back())) continue;
    ErrorEstimate estimate = estimate_error(values, level_ratio);
    const double least = name == "drops.count" ? 0 : least_error * std::abs(estimate.value);
    if (estimate.error < least) estimate = {estimate.value, least, true};
    findings.push_back({name, estimate});
  }
  return findings;
}

void write_findings(const std::filesystem::path& path, const std::vector<Finding>& findings) {
  CsvRows rows;
  rows.text("quantity").text("value").text("error").end_row();
  for (const auto& [name, estimate] : findings) rows.text(name).number(estimate.value).number(estimate.error).end_row();
  write_atomically(path, rows.str());
}

/// The name, the value, the error, its share, and a remark.
std::array<std::string, 5> words_of(const Finding& finding, const Units& units) {
  const auto& [value, error, steady] = finding.estimate;
  const double magnitude = std::max(std::abs(value), error);
  const bool nil = !(error < std::abs(value));
  return {finding.name, units.text(finding.name, value, magnitude),
          "± " + units.text(finding.name, number_in(fmt::format("{:.2g}", error)), magnitude),
          nil ? "" : fmt::format("{:.2g}%", 100 * error / std::abs(value)),
          nil      ? "cannot be told from zero"
          : steady ? ""
                   : "does not close in steadily"};
}

/// Prints the findings, and returns them as HTML.
std::string present(const Study& study, const std::vector<Finding>& findings, bool quiet) {
  const Units units = study.units();
  std::string html =
      "<h2>Error bars</h2><div class=scroll><table><tr><th>quantity<th>finest run<th>error<th><th></tr>\n";
  for (const Finding& finding : findings) {
    if (finding.estimate.value == 0 && finding.estimate.error == 0) continue;
    const auto words = words_of(finding, units);
    if (!quiet)
      fmt::print("{:<34} {:>16} {:<18} {:>8}  {}\n", replaced(words[0], "\x1b", "?"), words[1], words[2], words[3],
                 words[4]);
    html += "<tr>";
    for (const std::string& word : words) html += "<td>" + escaped(word);
    html += "</tr>\n";
  }
  std::fflush(stdout);
  return html + "</table></div>\n";
}

/// There the speed of a contact line falls with the logarithm of the thickness, for ever.
void warn_of_walls_without_slip(const Case& spec) {
  for (const auto& [name, boundary] : spec.problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    if (wall == nullptr || wall->friction || wall->slip_length || wall->microscopic_length || wall->line_friction > 0 ||
        spec.until != Until::end)
      continue;
    say("warning",
        fmt::format("the wall {} has no slip_length and no microscopic_length, so a line that moves on it slows "
                    "with every refinement, and no error bar can cover that",
                    quote(name)));
  }
}

}  // namespace

int converge(const StudyOptions& options, int runs) {
  const Case spec = load_case(options.file, options.settings);
  Refinement refinement(spec, load_document(options.file, options.settings));
  Study study{options.folder, "converge", spec.name, {"refinement"}};
  const bool too_coarse = spec.length && spec.length->value < 3 * spec.problem.interface.thickness;
  for (int level = refinement.is_bound_to_file() || too_coarse ? 0 : -1; std::ssize(study.members) < runs; ++level) {
    const double factor = std::exp2(level / 2.0);
    Member& member = study.members.emplace_back(Member{{fmt::format("{:.3g}", factor)}, options.settings});
    if (level == 0) continue;
    for (const std::string& setting : refinement.settings(factor)) member.settings.push_back(setting);
  }
  static_cast<void>(load_case(options.file, study.members.back().settings));
  warn_of_walls_without_slip(spec);
  return run_members(study, options, [&](bool last) {
    std::error_code ignored;
    for (const char* name : {"convergence.csv", "convergence-more.csv"}) remove(study.folder / name, ignored);
    if (!last) return;
    if (std::any_of(study.members.end() - 3, study.members.end(),
                    [](const Member& member) { return member.status != "done"; }))
      return write_study_page(
          study, "<p class=bad>There are no error bars, since the three finest runs are not all done.</p>");
    std::vector<Finding> findings = findings_of(study, &Member::history);
    const std::vector<Finding> more = findings_of(study, &Member::further);
    write_findings(study.folder / "convergence.csv", findings);
    write_findings(study.folder / "convergence-more.csv", more);
    findings.insert(findings.end(), more.begin(), more.end());
    write_study_page(study, present(study, findings, options.quiet));
  });
}

}  // namespace driver
