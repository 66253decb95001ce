/// @file
/// What a scheme is, and what it may say of itself.
#pragma once

#include <meniscus/measure/ledger.hpp>
#include <meniscus/model/state.hpp>

namespace meniscus {

/// `advance(state, tau)` takes a step of length τ and returns its Ledger. If it throws, the state is as it was.
///
/// A scheme may also have any of these:
///
///     static constexpr SchemeTraits traits{.order = 2};     // for step control
///     Guarantee guarantee() const;                          // where the energy inequality is a theorem
///     double energy_correction(const State<Dim>&) const;    // its modified energy less the true one
///     SolverEffort effort() const;                          // the iterations so far
template <class S, int Dim>
concept Scheme = requires(S& scheme, State<Dim>& state, double tau) {
  { scheme.advance(state, tau) } -> std::same_as<Ledger>;
};

/// What step control needs to know of a scheme.
struct SchemeTraits {
  int order = 1;          ///< Its order in time: 1 or 2.
  bool undamped = false;  ///< Whether stiff modes flip their sign in every step, as with Midpoint.
};

namespace detail {

/// Those that the scheme states, or else the defaults.
template <class S>
constexpr SchemeTraits traits_of() {
  if constexpr (requires { SchemeTraits(S::traits); }) {
    return S::traits;
  } else {
    return {};
  }
}

/// What the scheme adds to the interface's energy in its ledger, for this state. For most it is zero.
template <int Dim, Scheme<Dim> S>
double energy_correction_of(const S& scheme, const State<Dim>& state) {
  if constexpr (requires { scheme.energy_correction(state); }) {
    return scheme.energy_correction(state);
  } else {
    return 0;
  }
}

}  // namespace detail

}  // namespace meniscus
