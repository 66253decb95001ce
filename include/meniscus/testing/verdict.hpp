/// @file
/// What check_energy_stability() found.
#pragma once

#include <algorithm>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace meniscus {

/// The conditions that check_energy_stability() tests.
enum class Condition {
  finite,             ///< The function and its slope are finite.
  continuous,         ///< It has no jumps.
  convex,             ///< The convex part is convex.
  concave,            ///< The concave part is concave.
  wells,              ///< W has two equal wells at ±1 and no deeper one; ϑ rises by 1 between them and is flat there.
  bounded_curvature,  ///< A wall energy with no split of its own has a bound on ϑ″.
  closed_form,        ///< What the type states agrees with what follows from its parts.
  solvable,           ///< Every step that is tried can be solved, and its result is finite.
  energy_inequality,  ///< Δn ≥ 0
  true_ledger,        ///< The ledger that a step returns agrees with the states before and after it.
  conservation,       ///< ∫φ stays the same.
  consistency,        ///< Short steps follow the equations.
  admissible,         ///< The parts of a model have the signs and the values at ±1 that its theorem needs.
};

/// A condition that does not hold.
struct Violation {
  Condition condition = Condition::finite;  ///< Which.
  std::optional<double> phi{};              ///< Where, for a pointwise condition.
  std::optional<long> step{};               ///< When, for a run; the first step is 1.
  double size = 0;                          ///< By how much.
  std::string message{};                    ///< All of this in a sentence.
};

/// True if no condition was violated. That is evidence, not proof: read what was covered.
struct Verdict {
  std::string subject{};                   ///< What was checked, such as "the potential".
  std::vector<Violation> violations{};     ///< What failed.
  std::vector<std::string> covered{};      ///< What was tested and held.
  std::vector<std::string> not_covered{};  ///< What was not judged, and why.

  /// Whether the check passed.
  explicit operator bool() const { return violations.empty(); }

  /// The first violation of a condition, if there is one.
  [[nodiscard]] std::optional<Violation> violation(Condition condition) const {
    const auto found = std::find_if(violations.begin(), violations.end(),
                                    [&](const Violation& each) { return each.condition == condition; });
    return found == violations.end() ? std::nullopt : std::optional(*found);
  }

  /// The whole verdict, in a few lines of text.
  [[nodiscard]] std::string explanation() const {
    std::string text =
        subject + (*this ? " passed the energy check. This is evidence, not proof." : " failed the energy check:");
    for (const Violation& each : violations) text += "\n  - " + each.message;
    if (!covered.empty()) text += "\nCovered:";
    for (const std::string& each : covered) text += "\n  - " + each;
    if (!not_covered.empty()) text += "\nNot covered:";
    for (const std::string& each : not_covered) text += "\n  - " + each;
    return text;
  }

  /// Prints the explanation, so that test frameworks show it.
  friend std::ostream& operator<<(std::ostream& out, const Verdict& verdict) { return out << verdict.explanation(); }
};

}  // namespace meniscus
