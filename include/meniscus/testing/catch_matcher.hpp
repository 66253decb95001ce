/// @file
/// The energy check as a matcher for Catch2 2 and 3. Include it beside meniscus.hpp, which leaves it out.
#pragma once

// A program that has included one version keeps it, even where both are installed.
#if defined(TWOBLUECUBES_SINGLE_INCLUDE_CATCH_HPP_INCLUDED) || !__has_include(<catch2/matchers/catch_matchers_templated.hpp>)
#include <catch2/catch.hpp>
#else
#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_templated.hpp>
#endif

#include <meniscus/testing/energy_check.hpp>
#include <string>

namespace meniscus {

/// `REQUIRE_THAT(MyPotential{}, IsEnergyStable())`. It takes whatever check_energy_stability() takes, or a Verdict,
/// and a failure prints the explanation.
class IsEnergyStable : public
#ifdef TWOBLUECUBES_SINGLE_INCLUDE_CATCH_HPP_INCLUDED
                       Catch::Matchers::Impl::MatcherUntypedBase
#else
                       Catch::Matchers::MatcherGenericBase
#endif
{
 public:
  /// Runs the check.
  template <class Subject>
  bool match(const Subject& subject) const {
    const Verdict verdict = check_energy_stability(subject);
    explanation_ = "\n" + verdict.explanation();
    forget_description(*this);
    return match(verdict);
  }
  /// Takes the outcome of a check, which Catch2 prints by itself.
  bool match(const Verdict& verdict) const { return static_cast<bool>(verdict); }
  /// What Catch2 prints.
  std::string describe() const override { return "is energy stable" + explanation_; }

 private:
  /// Older versions of Catch2 keep the first description that they got.
  template <class Self>
  static void forget_description([[maybe_unused]] const Self& self) {
    if constexpr (requires { self.m_cachedToString; }) self.m_cachedToString.clear();
  }

  mutable std::string explanation_;
};

}  // namespace meniscus
