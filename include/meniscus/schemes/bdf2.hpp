/// @file
/// The decoupled scheme of second order.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/schemes/capillary_limit.hpp>
#include <meniscus/schemes/scheme.hpp>
#include <meniscus/solvers/graded_start.hpp>

namespace meniscus {
namespace detail {

/// What the backward differences take from the last two levels.
template <int Dim, ModelKind Model>
struct BackwardDifference : BackwardWeights<Dim> {
  const Level<Dim>& old;
  PhaseField<Dim, Model> old_phase, older_phase;
  PhaseField<Dim, Model> phase_past;  // the part of dφ that is known
  PhaseField<Dim, Model> expected;    // φ*, which is φ extrapolated to the new time
  VectorField<Dim, 2> carrier;        // v*, the same for the velocity

  BackwardDifference(const State<Dim>& state, double tau)
      : BackwardWeights<Dim>(state, tau),
        old(state),
        old_phase(phase_of<Model>(old)),
        older_phase(phase_of<Model>(this->older)),
        phase_past(old_phase.space(), this->first * old_phase.values + this->second * older_phase.values),
        expected(old_phase.space(), old_phase.values + this->ratio * (old_phase.values - older_phase.values)),
        carrier(old.velocity) {
    carrier.values += this->ratio * (old.velocity.values - this->older.velocity.values);
  }
};

/// (dc, ψ) + (M∇μ − cu, ∇ψ) + σε(∇φ, ∇χ) + (σ/ε W′(φ) − c′μ, χ) + ⟨r(dφ + u·∇φ) + γ′(φ), χ⟩, where c is the content,
/// and u is v or v*. A wall's law takes the profile of φ*, which leaves it monotone in φ.
///
/// v* is free of divergence only as far as the flow was solved. In a gas the μ that this error makes can outweigh all
/// that drives the flow, and feed back. So v* carries c − `background`, the c of the fluid that is most easily stirred.
template <Carrier Kind, int Dim, ModelKind Model>
auto bdf2_phase_form(const Terms<Dim, Model>& terms, const BackwardDifference<Dim, Model>& d, double background,
                     CapillaryStabiliser stabiliser = {}) {
  const auto bulk = [terms, factor = d.factor, first = d.first, second = d.second, background, stabiliser](
                        auto u, auto test, auto at, auto phi0, auto phi1, auto mu0, auto extrapolated) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto carrier = get<(Kind == Carrier::unknown ? 0 : 1)>(tuple_of(v, extrapolated));
    const auto past = first * terms.content(phi0) + second * terms.content(phi1);
    return (factor * terms.content(phi) + past) * psi + terms.transport(at, phi, carrier, mu, psi) +
           dot(background * extrapolated + stabiliser.flux<Kind == Carrier::old>(terms, at, phi0, mu, mu0), grad(psi)) +
           terms.chemical_potential(grad(phi), terms.potential.whole().slope(phi), terms.content_slope(phi) * mu, chi);
  };
  const auto boundary = [terms, factor = d.factor, background](auto u, auto test, auto at, auto phi_past, auto expected,
                                                               auto extrapolated) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto carrier = get<(Kind == Carrier::unknown ? 0 : 1)>(tuple_of(v, extrapolated));
    const auto slope = [phi = phi](const Curve& shape) { return shape.slope(phi); };
    const auto change = factor * phi + phi_past;
    const auto passing = background * terms.permeable(at) * dot(extrapolated, at.normal);
    return (terms.phase_outflow(at, phi, carrier) - passing) * psi +
           (terms.wall_law(at, phi, grad(phi), change + dot(carrier, grad(phi))) +
            terms.wall_drag(at, expected, grad(expected), change) + terms.wall_energy(at, slope) +
            terms.wall_hold(at, phi, slope)) *
               chi;
  };
  return over_cells(bulk, d.old_phase, d.older_phase, d.old.chemical_potential, d.carrier)
             .with_degree(terms.potential_degree) +
         over_boundary(terms.boundaries(), boundary, d.phase_past, d.expected, d.carrier);
}

/// ½(ρ dv + d(ρv), w) + a(ρv* + J, v, w) + (2ηDv, Dw) + (∇p, w) + (v, ∇q) + (c∇μ − ρg, w) + ⟨lv + rB∇φ, w⟩
template <int Dim, ModelKind Model>
auto bdf2_momentum_form(const Terms<Dim, Model>& terms, const BackwardDifference<Dim, Model>& d) {
  const auto bulk = [terms, factor = d.factor, first = d.first, second = d.second](
                        auto u, auto test, auto at, auto carrier, auto v0, auto v1, auto phi0, auto phi1) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    const auto rho = terms.density(phi);
    const auto past = first / 2 * (rho + terms.density(phi0)) * v0 + second / 2 * (rho + terms.density(phi1)) * v1;
    return dot(factor * rho * v + past, w) + convection(terms.mass_flux(at, phi, carrier, mu), v, w) +
           terms.viscous_stress(at, phi, v, w) + incompressibility(v, p, w, q) + terms.capillarity(phi, mu, w) -
           terms.weight(phi, w);
  };
  const auto boundary = [terms, factor = d.factor](auto u, auto test, auto at, auto phi_past, auto carrier) {
    const auto [v, p, phi, mu] = u;
    const auto [w, q, psi, chi] = test;
    return terms.wall_stress(at, phi, grad(phi), v, factor * phi + phi_past + dot(v, grad(phi)), w) +
           terms.end_pressure(at, phi, mu, v, p, w, q) + terms.end_convection(at, phi, carrier, v, carrier, w);
  };
  return over_cells(bulk, d.carrier, d.old.velocity, d.older.velocity, d.old_phase, d.older_phase) +
         over_boundary(terms.boundaries(), boundary, d.phase_past, d.carrier);
}

/// The φ of the lighter fluid, or of the other one if that is alone. It is zero unless one of them is like a gas.
template <int Dim>
double background_phase(const Fluids& fluids, const Level<Dim>& level) {
  const auto unlike = [](double a, double b) { return std::max(a, b) > 100 * std::min(a, b); };
  if (!unlike(fluids.inner.density, fluids.outer.density)) return 0;
  const double light = fluids.inner.density < fluids.outer.density ? 1 : -1;
  const auto [low, high] = value_range(level.phase);
  const bool absent = light > 0 ? high < 0 : low > 0;
  return absent ? -light : light;
}

}  // namespace detail

/// Second-order backward differences with variable steps. It solves the phase field with an extrapolated velocity, and
/// then the flow. A step is cheap, but there is no energy theorem, and capillarity limits its length. Under
/// StepControl, it lifts that limit for an interface that is nearly at rest, by solving for both together. In the
/// precise model it does so in any step that is long against capillarity.
template <int Dim>
class Bdf2 : public SchemeBase<Dim> {
 public:
  using SchemeBase<Dim>::SchemeBase;

  static constexpr SchemeTraits traits{.order = 2};  ///< For step control.

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau);
  /// Whether the energy inequality is a theorem on this problem.
  [[nodiscard]] Guarantee guarantee() const { return {false, "bdf2 has no energy theorem"}; }

 private:
  template <ModelKind Model>
  Ledger take(State<Dim>& state, double tau);
};

template <int Dim>
Ledger Bdf2<Dim>::advance(State<Dim>& state, double tau) {
  // The differences over a much shorter step, as one that lands on a given time can be, are no guide to this one.
  const double growth = state.past.empty() ? 16 : tau / (state.time - state.past[0].time);
  const auto take_one = [this](State<Dim>& from, double length) {
    return this->problem().interface.precise ? take<ModelKind::precise>(from, length)
                                             : take<ModelKind::classic>(from, length);
  };
  if (!detail::is_below(4, growth)) return take_one(state, tau);
  const Ledger ledger = with_graded_start(state, tau, std::min(growth, 1e9), take_one);
  // The parts count as one step.
  auto power = find_record<detail::PowerRecord>(state.notes).value_or(detail::PowerRecord{});
  power.step = static_cast<double>(state.step);
  store_record(state.notes, power);
  return ledger;
}

template <int Dim>
template <ModelKind Model>
Ledger Bdf2<Dim>::take(State<Dim>& state, double tau) {
  const detail::BackwardDifference<Dim, Model> d(state, tau);
  constexpr bool precise = Model == ModelKind::precise;
  const double limit = precise ? detail::stabilised_limit(this->problem(), state) : 0;
  const bool together = precise ? tau > limit : detail::outlasts_capillarity(this->problem(), state, tau);
  const double stirred = detail::background_phase(this->problem().fluids, state);
  const auto then = find_record<detail::PowerRecord>(state.notes);
  Power now;
  const auto equations = [&](Step<Dim, Model>& step) {
    const auto momentum = detail::bdf2_momentum_form(step.terms(), d);
    if (together) {
      step.solve_coupled(trusted(momentum + detail::bdf2_phase_form<Carrier::unknown>(step.terms(), d, 0)));
    } else {
      const double background = stirred != 0 ? step.terms().carried(stirred) : 0;
      step.solve_phase(detail::bdf2_phase_form<Carrier::old>(step.terms(), d, background, {this->problem(), tau}));
      step.solve_flow(trusted(momentum));
    }
    const auto phase = step.phase();
    now = step.power(phase, {phase.space(), d.factor * phase.values + d.phase_past.values}, d.expected);
    // The ledger takes the mean of the rates at both ends of the step.
    if (state.past.empty() || !then || then->step != static_cast<double>(state.step)) return now;
    return Power{(now.dissipation + then->dissipation) / 2, (now.gravity + then->gravity) / 2,
                 (now.boundary + then->boundary) / 2};
  };
  const Ledger ledger = this->solver().template advance_model<Model>(state, tau, equations,
                                                                     {.inertia = d.factor * tau,
                                                                      .coefficients = Moment::end,
                                                                      .energy_stable = false,
                                                                      .keeps_pure_fluid = true,
                                                                      .real_walls = true});
  store_record(state.notes,
               detail::PowerRecord{now.dissipation, now.gravity, now.boundary, static_cast<double>(state.step)});
  if (precise && !detail::coupling_is_cheap(this->problem().fluids))
    store_record(state.notes, detail::CheapStepRecord{0.999 * limit});
  return ledger;
}

}  // namespace meniscus
