/// @file
/// One short compiler error for a type that check_energy_stability() cannot take.
#pragma once

#include <meniscus/energy/parts.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/model/state.hpp>

namespace meniscus::detail {

/// Fails to compile, and says what S most likely lacks.
template <class S>
constexpr void explain_mismatch() {
  constexpr bool never = sizeof(S*) == 0;
  if constexpr (ResemblesEnergy<S>) {
    explain_wrong_energy<S>();
  } else if constexpr (requires(S s, State<2> state) { s.advance(state, 1.0); }) {
    static_assert(never,
                  "the check makes the scheme for its own problems: call check_energy_stability<MyScheme>(), or "
                  "pass a lambda that makes it from `const Problem&`");
  } else if constexpr (std::invocable<const S&, const Problem&>) {
    static_assert(never, "the scheme lacks `Ledger advance(State<2>& state, double tau)`");
  } else {
    static_assert(never,
                  "the type needs convex and concave (a potential), shape (a wall energy), force or hold (a wall law), "
                  "or to make a scheme");
  }
}

}  // namespace meniscus::detail
