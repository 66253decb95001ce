// The pressures of open ends that rest on the weight of the fluids.
#include <meniscus/model/hydrostatic.hpp>

#include "tables.hpp"
#include "text.hpp"

namespace driver {
namespace {

using namespace meniscus;

constexpr std::string_view keyword = "hydrostatic";

/// What follows the keyword, if the pressure begins with it.
std::optional<std::string> after_keyword(const Entry& pressure) {
  if (!pressure.is(Value::Kind::text)) return std::nullopt;
  const std::string text(trimmed(pressure.text()));
  if (plain_word(text.substr(0, keyword.size())) != keyword) return std::nullopt;
  return std::string(trimmed(std::string_view(text).substr(keyword.size())));
}

template <int Dim>
void add_weights(const Entry& table, Case& spec, const Mesh<Dim>& mesh) {
  for (auto& [name, boundary] : spec.problem.boundaries) {
    auto* open = std::get_if<Open>(&boundary);
    if (open == nullptr) continue;
    if (spec.problem.unsteady_gravity) {
      if (after_keyword(table[name]["pressure"]))
        table[name]["pressure"].fail("cannot be hydrostatic while gravity depends on t; give it as an expression");
    } else if (after_keyword(table[name]["pressure"])) {
      open->pressure = hydrostatic_pressure(spec.problem, mesh, spec.initial, name) + open->pressure;
    } else if (const auto rounded = rounded_pressure(spec.problem, mesh, spec.initial, name)) {
      open->pressure = *rounded;
      spec.notes.push_back(fmt::format(
          "{} is that of sharp layers, so its kinks are rounded as the density is; \"hydrostatic\" says the same",
          table[name]["pressure"].name()));
    }
  }
}

}  // namespace

Expression read_pressure(const Entry& entry) {
  const auto rest = after_keyword(entry);
  if (rest && rest->empty()) return 0.0;
  if (rest && (rest->starts_with('+') || rest->starts_with('-') || rest->starts_with("−"))) {
    return entry.formula("0 " + *rest, Time::unsteady);
  }
  if (entry.is(Value::Kind::text)) {
    const std::string word = plain_word(entry.text());
    if (word.find(keyword) != std::string::npos || !nearest(word, {std::string(keyword)}).empty()) {
      entry.fail(
          fmt::format(R"(is {}; write "hydrostatic", or "hydrostatic + " and an expression)", quote(entry.text())));
    }
  }
  return entry.expression(Time::unsteady);
}

void add_hydrostatic_pressures(const Entry& table, Case& spec) {
  std::visit([&](const auto& mesh) { add_weights(table, spec, mesh); }, spec.mesh);
}

}  // namespace driver
