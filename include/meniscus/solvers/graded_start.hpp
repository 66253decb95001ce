/// @file
/// A step in parts that double, with which the second-order schemes start.
#pragma once

#include <cmath>
#include <meniscus/measure/ledger.hpp>
#include <meniscus/model/state.hpp>
#include <utility>

namespace meniscus {

/// A second-order scheme damps a rough start too little and has no past yet, so it splits its first step into parts
/// that double. Each of them damps the modes that decay in about its length. The first is at least τ/`ratio` long.
/// `advance(state, length)` takes one part. The whole counts as one step, and leaves no trace if a part throws.
template <int Dim, class Advance>
Ledger with_graded_start(State<Dim>& state, double tau, double ratio, const Advance& advance) {
  detail::require_positive(tau, "the length of a step");
  detail::require(detail::is_at_most(1, ratio) && ratio < 1e15,
                  "the ratio of a graded start must lie between 1 and 1e15, but is {}", ratio);
  int halvings = std::ilogb(ratio);
  State<Dim> trial = state;
  Ledger ledger = advance(trial, std::ldexp(tau, -halvings));
  for (; halvings > 0; --halvings) ledger += advance(trial, std::ldexp(tau, -halvings));
  trial.step = state.step + 1;
  trial.time = state.time + tau;
  state = std::move(trial);
  return ledger;
}

}  // namespace meniscus
