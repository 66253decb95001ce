// The modules of the catalogue, as a case names them and gives them their keys.
#pragma once

#include <meniscus/app/catalogue.hpp>
#include <meniscus/core/error.hpp>

#include "entry.hpp"

namespace driver {

/// The one that cases are read with. At first it is the built-in one.
const meniscus::app::Catalogue& catalogue();
void use_catalogue(const meniscus::app::Catalogue& modules);

/// A table of the case, which remembers the keys that a module asks for.
class TableKeys final : public meniscus::app::Keys {
 public:
  TableKeys(Entry table, int dimension) : table_(std::move(table)), dimension_(dimension) {}

  [[nodiscard]] bool has(std::string_view key) const override;
  [[nodiscard]] double number(std::string_view key, std::optional<double> fallback) const override;
  [[nodiscard]] double positive(std::string_view key, std::optional<double> fallback) const override;
  [[nodiscard]] bool flag(std::string_view key) const override;
  [[nodiscard]] std::string word(std::string_view key, const std::vector<std::string>& choices) const override;
  [[nodiscard]] meniscus::Expression expression(std::string_view key) const override;
  [[nodiscard]] meniscus::VectorExpression vector(std::string_view key) const override;
  [[noreturn]] void refuse(std::string_view key, std::string_view complaint) const override;

  /// These keys, and those that were asked for.
  [[nodiscard]] std::vector<std::string> with_asked(std::vector<std::string> keys) const;

  /// Calls a maker of the catalogue. A complaint of the library is blamed on `entry`.
  template <class Maker, class... Arguments>
  auto make(const Entry& entry, const Maker& maker, const Arguments&... arguments) const {
    try {
      return maker(*this, arguments...);
    } catch (const meniscus::InputError& error) {
      if (last_ && std::string_view(error.what()).starts_with(last_->place() + ": ")) throw;
      entry.blame(error.what());
    }
  }

  /// Makes the module of the shelf that `entry` names.
  template <class Shelf, class... Arguments>
  auto choose(const Entry& entry, const Shelf& shelf, const Arguments&... arguments) const {
    Choices<std::size_t> choices;
    for (const auto& module : shelf) choices.emplace_back(plain_name(module.first), choices.size());
    return make(entry, shelf[entry.choice(choices)].second, arguments...);
  }

 private:
  static std::string plain_name(const std::string& name);
  Entry ask(std::string_view key, std::optional<double> fallback = {}) const;

  Entry table_;
  int dimension_;
  mutable std::vector<std::string> asked_;
  mutable std::optional<Entry> last_;  // whose own errors have their place already
};

/// Adds those of the shelf that have a table within this one. `kind` names them in the plural.
void read_terms(const Entry& table, const char* kind,
                const meniscus::app::Catalogue::Shelf<meniscus::Term(const meniscus::app::Keys&)>& shelf, int dimension,
                meniscus::Problem& problem);

}  // namespace driver
