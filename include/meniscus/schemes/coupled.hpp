/// @file
/// The paper's coupled scheme.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/schemes/scheme.hpp>

namespace meniscus {

/// First order. Newton's method solves the flow and the phase field together, and the energy inequality holds for any
/// step, in any closed domain.
template <int Dim>
class Coupled : public SchemeBase<Dim> {
 public:
  /// Throws InputError if the problem or the options are wrong, or if the model is the precise one.
  explicit Coupled(Problem problem, SolverOptions options = {})
      : SchemeBase<Dim>(detail::classic_only(std::move(problem), "coupled"), std::move(options)) {}

  static constexpr SchemeTraits traits{.order = 1};  ///< For step control.

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau);
  /// Whether the energy inequality is a theorem on this problem.
  [[nodiscard]] Guarantee guarantee() const { return closed_guarantee(this->problem()); }
};

template <int Dim>
Ledger Coupled<Dim>::advance(State<Dim>& state, double tau) {
  const auto equations = [&](Step<Dim>& step) {
    const Terms<Dim>& terms = step.terms();
    step.solve_coupled(trusted(momentum_form(terms, state, tau) + transport_form<Carrier::unknown>(terms, state, tau) +
                               split_potential_form(terms, state)));
    return step.power(state.phase, step.phase_rate());
  };
  return this->solver().advance(state, tau, equations, {.keeps_pure_fluid = true, .real_walls = true});
}

}  // namespace meniscus
