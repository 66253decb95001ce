/// @file
/// Step control as a scheme that wraps a scheme.
#pragma once

#include <meniscus/control/step_control.hpp>
#include <meniscus/schemes/wrapper.hpp>

namespace meniscus {

/// A Scheme whose step consists of as many steps of another one as StepControl finds necessary.
template <int Dim, Scheme<Dim> S>
class Controlled : public SchemeWrapper<Dim, S> {
 public:
  /// Takes the scheme over. The `order` and `undamped` of the options come from its traits.
  Controlled(S scheme, const Problem& problem, StepControlOptions options = {})
      : SchemeWrapper<Dim, S>(std::move(scheme)), control_(problem, with_traits(std::move(options))) {}

  /// Advances the state by τ, and returns the ledger of all the steps on the way.
  Ledger advance(State<Dim>& state, double tau) {
    const double until = state.time + tau;
    State<Dim> trial = state;
    Ledger ledger = control_.advance_towards(this->wrapped(), trial, until);
    while (trial.time < until) ledger += control_.advance_towards(this->wrapped(), trial, until);
    state = std::move(trial);
    return ledger;
  }

 private:
  StepControlOptions with_traits(StepControlOptions options) {
    SchemeTraits stated = detail::traits_of<S>();
    if constexpr (std::same_as<S, AnyScheme<Dim>>) stated = this->wrapped().scheme_traits();
    options.order = stated.order;
    options.undamped = stated.undamped;
    return options;
  }

  StepControl<Dim> control_;
};

}  // namespace meniscus
