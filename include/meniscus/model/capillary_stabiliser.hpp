/// @file
/// Lets a decoupled step of the precise model be longer than the period of the shortest capillary waves.
#pragma once

#include <meniscus/model/terms.hpp>

namespace meniscus {

/// The velocity that carries φ in a decoupled step does not know the capillary force of that step, so the waves that
/// the step does not resolve would grow. This adds a flux that stands in for the missing response, −m∇(μ − μ₀) along
/// the interface. Only that part of ∇μ drives a flow. It is of second order in τ, and on a wave of number k it acts as
/// (k/k₁)⁴, where k₁ belongs to the shortest wave that the step resolves.
class CapillaryStabiliser {
 public:
  /// One that does nothing.
  CapillaryStabiliser() = default;
  /// For a step of length τ.
  CapillaryStabiliser(const Problem& problem, double tau)
      : tau_(tau), per_viscosity_(2 / (tau * problem.fluids.surface_tension)) {
    const auto& [inner, outer, tension, gravity] = problem.fluids;
    const double thickness = problem.interface.thickness;
    const double viscous = per_viscosity_ * (inner.viscosity + outer.viscosity);
    const double inertial = std::cbrt((inner.density + outer.density) / (tension * tau * tau));
    least_number_ = std::min(viscous, 0.7 / thickness);
    // The fluid responds to a depth of 1/k₁, but the flux lies within the interface.
    gain_ = tau * std::max(1.0, 1 / (std::max(viscous, inertial) * thickness));
    middle_ = gain_ / resistance((inner.density + outer.density) / 2, (inner.viscosity + outer.viscosity) / 2);
  }

  /// The m in the middle of the interface, in the unit of a mobility.
  [[nodiscard]] double mobility() const { return middle_; }

  /// m∇(μ − μ₀), to be tested with ∇ψ. It is zero in the classic model, and unless it is `Active`.
  template <bool Active, int Dim, ModelKind Model>
  MENISCUS_INLINE auto flux([[maybe_unused]] const Terms<Dim, Model>& terms, [[maybe_unused]] const CellPoint<Dim>& at,
                            [[maybe_unused]] const auto& phi0, [[maybe_unused]] const auto& mu,
                            [[maybe_unused]] const auto& mu0) const {
    if constexpr (Active && Model == ModelKind::precise) {
      const Pack carried = terms.carried(phi0);
      // Within the heavier fluid it would keep μ from evening out.
      const Pack within = clamp(2.0 - abs(carried), 0.0, 1.0);
      return gain_ * within * carried * carried / resistance(terms.density(phi0), terms.viscosity(phi0)) *
             terms.tangential(at, grad(mu) - grad(mu0));
    } else {
      return Point<Dim>{};
    }
  }

 private:
  template <class T>
  [[nodiscard]] MENISCUS_INLINE T resistance(const T& density, const T& viscosity) const {
    const T number = max(per_viscosity_ * viscosity, least_number_);
    return density + 2 * tau_ * viscosity * number * number;
  }

  double tau_ = 0, gain_ = 0, middle_ = 0;
  double per_viscosity_ = 0;  // times the local η, this is the k₁ that viscosity allows
  double least_number_ = 0;   // in a gas, the waves that matter are no longer than the interface is thick
};

}  // namespace meniscus
