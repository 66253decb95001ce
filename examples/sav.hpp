// A scheme with a scalar auxiliary variable (SAV), after Shen, Xu and Yang (2018).
#pragma once

#include <meniscus/meniscus.hpp>

// The number r stands in for √F(φ), where F is the energy of the potential plus a constant. W′ is then explicit, and
// the energy inequality holds with r² in the place of F. All else is as in the decoupled scheme.
template <int Dim>
class Sav : public meniscus::SchemeBase<Dim> {
 public:
  using meniscus::SchemeBase<Dim>::SchemeBase;

  static constexpr meniscus::SchemeTraits traits{.order = 1};

  [[nodiscard]] meniscus::Guarantee guarantee() const { return meniscus::Decoupled<Dim>(this->problem()).guarantee(); }

  [[nodiscard]] double energy_correction(const meniscus::State<Dim>& state) const {
    return std::pow(auxiliary(state), 2) - bulk_energy(state.phase);
  }

  meniscus::Ledger advance(meniscus::State<Dim>& state, double tau) {
    using namespace meniscus;
    const double old = auxiliary(state), root = std::sqrt(bulk_energy(state.phase));
    double next = old;
    const Ledger ledger = this->solver().advance(state, tau, [&](Step<Dim>& step) {
      const Terms<Dim>& terms = step.terms();
      const Curve& well = terms.potential.whole();
      const auto wall = [&](auto at, auto phi, auto phi0) { return terms.split_wall_slope(at, phi, phi0); };
      const auto rise = [&](auto, auto phi, auto phi0) { return depth() * well.slope(phi0) * (phi - phi0); };

      // μ has r/√F₀ W′(φ₀) for W′, and r − r₀ = (σ/ε W′(φ₀), φ − φ₀) / 2√F₀.
      next = step.solve_scalar(old, [&](double r) {
        const auto slope = [&](auto, auto phi0) { return r / root * well.slope(phi0); };
        step.solve_phase(transport_form<Carrier::old>(terms, state, tau) + potential_form(terms, state, slope, wall));
        const auto change = over_cells(rise, step.phase(), state.phase).with_degree(terms.potential_degree);
        return r - old - integrate(state.mesh(), change) / (2 * root);
      });
      step.solve_flow(momentum_form(terms, state, tau));
      step.correct_energy(energy_correction(state), next * next - bulk_energy(step.phase()));
      return step.power(state.phase, step.phase_rate());
    });
    state.notes["sav"] = {next};
    return ledger;
  }

 private:
  // σ/ε
  [[nodiscard]] double depth() const {
    const auto& interface = this->problem().interface;
    return interface.potential.tension_factor() * this->problem().fluids.surface_tension / interface.thickness;
  }

  // F = ∫ σ/ε (W + W(0)/10), which is positive even where there is no interface.
  [[nodiscard]] double bulk_energy(const meniscus::ScalarField<Dim, 1>& phase) const {
    const meniscus::Curve& well = this->problem().interface.potential.whole();
    const auto density = [&, floor = well(0.0) / 10](auto, auto phi) { return well(phi) + floor; };
    return depth() *
           integrate(phase.mesh(), over_cells(density, phase).with_degree(meniscus::Terms<Dim>::potential_degree));
  }

  // r is in the state, so that a dropped step leaves no trace of it and a checkpoint holds it.
  [[nodiscard]] double auxiliary(const meniscus::State<Dim>& state) const {
    const auto note = state.notes.find("sav");
    return note != state.notes.end() ? note->second.at(0) : std::sqrt(bulk_energy(state.phase));
  }
};
