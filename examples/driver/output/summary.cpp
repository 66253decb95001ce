#include "summary.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <meniscus/io/atomic_file.hpp>
#include <nlohmann/json.hpp>

#include "../version.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;
using Kind = Value::Kind;

Json number(double value) {
  return value == std::floor(value) && std::abs(value) < 1e15 ? Json(std::llround(value)) : Json(value);
}

Json to_json(const Value& value) {
  if (value.kind == Kind::number) return number(value.number);
  if (value.kind == Kind::boolean) return value.number != 0;
  if (value.kind != Kind::table && value.kind != Kind::array) return value.text;
  Json json = value.kind == Kind::table ? Json::object() : Json::array();
  for (const Value& item : value.items) (json.is_object() ? json[item.key] : json.emplace_back()) = to_json(item);
  return json;
}

std::string dump(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

/// The values by their dotted keys. A list of plain values counts as one.
void flatten(const Json& json, const std::string& key, std::map<std::string, std::string>& values) {
  if (json.is_object()) {
    for (const auto& item : json.items()) flatten(item.value(), key + (key.empty() ? "" : ".") + item.key(), values);
  } else if (json.is_array() && (json.empty() || json[0].is_object())) {
    for (std::size_t i = 0; i < json.size(); ++i) flatten(json[i], fmt::format("{}[{}]", key, i), values);
  } else {
    values[key] = dump(json);
  }
}

/// Null for a text that is broken, or nested deeply enough to overflow the stack.
Json parse(const std::string& text) {
  Json json = Json::parse(
      text, [](int depth, Json::parse_event_t, Json&) { return depth < 16; }, false);
  return json.is_object() ? json : Json();
}

}  // namespace

std::string inequality_message(const Summary::Inequality& inequality) {
  const std::string figure =
      fmt::format("The lowest numerical dissipation was {:.3g}, in step {}; the largest physical one was {:.3g}.",
                  inequality.worst, inequality.step, inequality.largest_dissipation);
  return fmt::format("The energy inequality {}. {} {}",
                     inequality.held ? "held in every step" : "did not hold in every step",
                     inequality.guaranteed ? "It is a theorem for this run."
                                           : fmt::format("It is not guaranteed here: {}.", inequality.reason),
                     inequality.step > 0 ? figure : "No step was taken.");
}

void write_summary(const std::filesystem::path& path, const Summary& summary, const Value& document) {
  Json json{{"version", version}, {"name", summary.name}, {"status", summary.status}};
  if (!summary.error.empty()) json["error"] = summary.error;
  json["steps"] = summary.steps;
  json["time"] = summary.time;
  json["cells"] = summary.cells;
  json["unknowns"] = summary.unknowns;
  json["seconds"] = summary.seconds;
  json["threads"] = summary.threads;
  json["warnings"] = summary.warnings;
  json["notes"] = summary.notes;
  if (const auto& verdict = summary.inequality) {
    json["energy_inequality"] = {{"guaranteed", verdict->guaranteed},
                                 {"held", verdict->held},
                                 {"worst", verdict->worst},
                                 {"worst_step", verdict->step},
                                 {"largest_physical_dissipation", verdict->largest_dissipation},
                                 {"message", inequality_message(*verdict)}};
  }
  json["effort"] = summary.effort;
  json["case"] = to_json(document);
  meniscus::write_atomically(path, dump(json, 2) + "\n");
}

std::string case_json(const Value& document) { return dump(to_json(document)); }

std::optional<std::string> case_json_in(const std::filesystem::path& summary) {
  std::string text;
  std::ifstream file(summary);
  std::getline(file, text, '\0');
  const Json json = parse(text);
  return json.contains("case") ? std::optional(dump(json["case"])) : std::nullopt;
}

std::string case_differences(const std::string& json_before, const Value& document,
                             const std::vector<std::string>& free) {
  std::map<std::string, std::string> before, now;
  flatten(parse(json_before), "", before);
  flatten(to_json(document), "", now);
  for (const auto& entry : before) now.try_emplace(entry.first, "not set");
  for (const auto& key : free) now.erase(key);
  constexpr int most = 8;
  std::string list;
  int count = 0;
  for (const auto& [key, value] : now) {
    const std::string& old = before.try_emplace(key, "not set").first->second;
    if (old == value || ++count > most) continue;
    list += fmt::format("{}{} was {} and is now {}", count > 1 ? ", " : "", key, old, value);
  }
  return count > most ? fmt::format("{}, and {} more", list, count - most) : list;
}

}  // namespace driver
