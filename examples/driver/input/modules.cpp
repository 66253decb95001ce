#include "modules.hpp"

#include "text.hpp"

namespace driver {
namespace {

using namespace meniscus;

app::Catalogue& catalogue_in_use() {
  static app::Catalogue modules = app::Catalogue::builtin();
  return modules;
}

}  // namespace

const app::Catalogue& catalogue() { return catalogue_in_use(); }
void use_catalogue(const app::Catalogue& modules) { catalogue_in_use() = modules; }

Entry TableKeys::ask(std::string_view key, std::optional<double> fallback) const {
  asked_.emplace_back(key);
  last_ = table_[key];
  return fallback ? last_->or_else(*fallback) : *last_;
}

bool TableKeys::has(std::string_view key) const { return static_cast<bool>(ask(key)); }

double TableKeys::number(std::string_view key, std::optional<double> fallback) const {
  return ask(key, fallback).number();
}

double TableKeys::positive(std::string_view key, std::optional<double> fallback) const {
  return ask(key, fallback).number(Sign::positive);
}

bool TableKeys::flag(std::string_view key) const { return ask(key).flag(); }

std::string TableKeys::word(std::string_view key, const std::vector<std::string>& choices) const {
  return ask(key).word(choices);
}

Expression TableKeys::expression(std::string_view key) const { return ask(key).expression(Time::unsteady); }

VectorExpression TableKeys::vector(std::string_view key) const { return ask(key).vector(dimension_, Time::unsteady); }

void TableKeys::refuse(std::string_view key, std::string_view complaint) const { ask(key).fail(complaint); }

std::vector<std::string> TableKeys::with_asked(std::vector<std::string> keys) const {
  for (const std::string& key : asked_) {
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) keys.push_back(key);
  }
  return keys;
}

std::string TableKeys::plain_name(const std::string& name) { return plain_word(name); }

void read_terms(const Entry& table, const char* kind, const app::Catalogue::Shelf<Term(const app::Keys&)>& shelf,
                int dimension, Problem& problem) {
  std::vector<std::string> names;
  for (const auto& module : shelf) names.push_back(module.first);
  if (table && names.empty())
    table.fail(fmt::format("names {}, but this command has none; a program of your own can add them", kind));
  table.allow(names);
  for (const auto& [name, maker] : shelf) {
    const Entry entry = table[name];
    if (!entry) continue;
    const TableKeys keys(entry, dimension);
    problem.terms.push_back(keys.make(entry, maker));
    entry.allow(keys.with_asked({}));
  }
}

}  // namespace driver
