/// @file
/// The modules that a case file can name.
#pragma once

#include <algorithm>
#include <meniscus/app/keys.hpp>
#include <meniscus/control/stepping.hpp>
#include <variant>

namespace meniscus::app {

/// Each `add` takes a module, or a function that makes one from the Keys of the table that names it. A name has up to
/// 40 letters in lower case, digits, `-` and `_`. They throw InputError if it has not, or if it is taken.
class Catalogue {
 public:
  /// What the `meniscus` command knows.
  static Catalogue builtin();

  /// A BulkPotential, for `potential = "name"` in `[interface]`.
  template <class P>
  Catalogue& add_potential(std::string_view name, P potential) {
    return add(potentials_, name, [potential](const Keys& keys) { return AnyPotential(made(potential, keys)); });
  }
  /// A WallEnergy, for `energy = "name"` on a wall. A function may take the case's AnyPotential after the Keys.
  template <class E>
  Catalogue& add_wall_energy(std::string_view name, E energy) {
    return add(wall_energies_, name, [energy](const Keys& keys, [[maybe_unused]] const AnyPotential& potential) {
      if constexpr (std::invocable<const E&, const Keys&, const AnyPotential&>) {
        return AnyWallEnergy(energy(keys, potential));
      } else {
        return AnyWallEnergy(made(energy, keys));
      }
    });
  }
  /// A WallLaw, for `law = "name"` on a wall.
  template <class L>
  Catalogue& add_wall_law(std::string_view name, L law) {
    return add(wall_laws_, name, [law](const Keys& keys) { return AnyWallLaw(made(law, keys)); });
  }
  /// A SchemeMaker, as scheme_maker() gives it, for `scheme = "name"` in `[time]`.
  template <class S>
  Catalogue& add_scheme(std::string_view name, S maker) {
    return add(schemes_, name, [maker](const Keys& keys) { return SchemeChoice(made(maker, keys)); });
  }
  /// A Term, which a case takes by having the table `[term.name]`.
  template <class T>
  Catalogue& add_term(std::string_view name, T term) {
    return add(terms_, name, [term](const Keys& keys) { return Term(made(term, keys)); });
  }

  /// The Term that make_term() has made of a Companion. A case takes it by having the table `[companion.name]`.
  template <class C>
  Catalogue& add_companion(std::string_view name, C companion) {
    return add(companions_, name, [companion](const Keys& keys) { return Term(made(companion, keys)); });
  }

  /// @cond
  using SchemeChoice = std::variant<SchemeKind, SchemeMaker>;
  template <class Signature>
  using Shelf = std::vector<std::pair<std::string, std::function<Signature>>>;

  [[nodiscard]] const auto& potentials() const { return potentials_; }
  [[nodiscard]] const auto& wall_energies() const { return wall_energies_; }
  [[nodiscard]] const auto& wall_laws() const { return wall_laws_; }
  [[nodiscard]] const auto& schemes() const { return schemes_; }
  [[nodiscard]] const auto& terms() const { return terms_; }
  [[nodiscard]] const auto& companions() const { return companions_; }
  /// @endcond

 private:
  template <class Module>
  static auto made(const Module& module, [[maybe_unused]] const Keys& keys) {
    if constexpr (std::invocable<const Module&, const Keys&>) {
      return module(keys);
    } else {
      return module;
    }
  }

  template <class Signature, class Maker>
  Catalogue& add(Shelf<Signature>& shelf, std::string_view name, Maker maker) {
    const bool plain = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string_view::npos;
    detail::require(plain && !name.empty() && name.size() <= 40,
                    "the name `{}` must have 1 to 40 letters in lower case, digits, `-` or `_`", name);
    // A case may write either for the other.
    const auto alike = [](char a, char b) { return (a == '_' ? '-' : a) == (b == '_' ? '-' : b); };
    for (const auto& entry : shelf) {
      detail::require(!std::equal(name.begin(), name.end(), entry.first.begin(), entry.first.end(), alike),
                      "the catalogue has `{}` already; choose another name", name);
    }
    shelf.emplace_back(name, std::move(maker));
    return *this;
  }

  Shelf<AnyPotential(const Keys&)> potentials_;
  Shelf<AnyWallEnergy(const Keys&, const AnyPotential&)> wall_energies_;
  Shelf<AnyWallLaw(const Keys&)> wall_laws_;
  Shelf<SchemeChoice(const Keys&)> schemes_;
  Shelf<Term(const Keys&)> terms_, companions_;
};

}  // namespace meniscus::app
