/// @file
/// The terms of the weak form, at one point. Every scheme is a short sum of these, and so can yours be.
///
/// Each argument may be an unknown, a known field or a number made from them. The test functions are w, q, ψ and χ.
/// The pressure is the shifted one, p = p_phys − μφ.
#pragma once

#include <meniscus/energy/mixture.hpp>
#include <meniscus/model/boundary_data.hpp>

namespace meniscus {

/// a(m, v, w) = ½((m·∇)v, w) − ½((m·∇)w, v). Skew-symmetric, so that it does no work even where div m ≠ 0.
MENISCUS_INLINE auto convection(const auto& mass_flux, const auto& v, const auto& w) {
  const auto half = 0.5 * mass_flux;
  return dot(grad(v) * half, w) - dot(grad(w) * half, v);
}

/// (∇p, w) + (v, ∇q). Unlike −(p, div w), it leaves a fluid at rest where w·n vanishes only at the nodes.
MENISCUS_INLINE auto incompressibility(const auto& v, const auto& p, const auto& w, const auto& q) {
  return dot(grad(p), w) + dot(v, grad(q));
}

/// The terms that depend on a Problem, on one mesh and at one time. Copies are cheap, so capture it by value.
template <int Dim>
class Terms {
  using At = BoundaryPoint<Dim>;

 public:
  /// The degree of the rule for W. The inequality is exact only if a scheme integrates W′ by this rule, and all else
  /// by the default one, as the ledger does.
  static constexpr int potential_degree = Dim == 2 ? 6 : 5;

  Mixture density;         ///< ρ(φ)
  Mixture viscosity;       ///< η(φ)
  Curve mobility;          ///< b(φ)
  AnyPotential potential;  ///< W

  /// With the boundary data of this time.
  Terms(const Problem& problem, const Mesh<Dim>& mesh, double time) : Terms(problem, mesh, time, nullptr) {}
  /// @cond
  // With the flow at the start of a step, by which open ends tell an inflow from an eddy, and with the mean μ of
  // the interfaces.
  Terms(const Problem& problem, const Mesh<Dim>& mesh, double time, const VectorField<Dim, 2>* flow,
        double saturation = 0)
      : density({.inner = problem.fluids.inner.density, .outer = problem.fluids.outer.density}),
        viscosity({.inner = problem.fluids.inner.viscosity, .outer = problem.fluids.outer.viscosity}),
        mobility(problem.interface.mobility),
        potential(problem.interface.potential),
        gravity_(resized<Dim>(problem.fluids.gravity)),
        stiffness_(potential.tension_factor() * problem.fluids.surface_tension * problem.interface.thickness),
        depth_(stiffness_ / (problem.interface.thickness * problem.interface.thickness)),
        dissolved_{dissolved_at(potential, -1, saturation / depth_), dissolved_at(potential, 1, saturation / depth_)},
        data_(std::make_shared<detail::BoundaryData<Dim>>(problem, mesh, time, flow)) {}
  [[nodiscard]] const detail::BoundaryData<Dim>& data() const { return *data_; }
  /// @endcond

  /// ρv + J, with J = −bρ′∇μ.
  MENISCUS_INLINE auto mass_flux(const auto& phi, const auto& v, const auto& mu) const {
    return density(phi) * v - mobility(phi) * density.slope(phi) * grad(mu);
  }
  /// (2η Dv, Dw)
  MENISCUS_INLINE auto viscous_stress(const auto& phi, const auto& v, const auto& w) const {
    return inner(2 * viscosity(phi) * strain(v), strain(w));
  }
  /// (φ∇μ, w)
  MENISCUS_INLINE auto capillarity(const auto& phi, const auto& mu, const auto& w) const {
    return dot(phi * grad(mu), w);
  }
  /// (ρg, w)
  MENISCUS_INLINE auto weight(const auto& phi, const auto& w) const { return dot(density(phi) * gravity_, w); }
  /// (b∇μ − φv, ∇ψ)
  MENISCUS_INLINE auto transport(const auto& phi, const auto& v, const auto& mu, const auto& psi) const {
    return dot(mobility(phi) * grad(mu) - phi * v, grad(psi));
  }
  /// σε(∇φ, ∇χ) + (σ/ε · slope − μ, χ), where `slope` is what the scheme takes for W′.
  MENISCUS_INLINE auto chemical_potential(const auto& grad_phi, const auto& slope, const auto& mu,
                                          const auto& chi) const {
    return dot(stiffness_ * grad_phi, grad(chi)) + (depth_ * slope - mu) * chi;
  }
  /// σ(ε/2 |∇φ|² + W/ε)
  MENISCUS_INLINE auto interface_energy(const auto& phi) const {
    return stiffness_ / 2 * dot(grad(phi), grad(phi)) + depth_ * potential.whole()(phi);
  }

  /// The walls, inflows and open ends. Each of the terms below vanishes on the kinds that it is not for.
  [[nodiscard]] BoundaryNames boundaries() const { return data_->names(); }

  /// r
  [[nodiscard]] double relaxation(const At& at) const { return data_->kind(at).relaxation; }
  /// The velocity of the wall.
  [[nodiscard]] MENISCUS_INLINE auto wall_velocity(const At& at) const { return data_->sample(at).velocity; }
  /// l(φ) times the tangential part of `slip`, the velocity relative to the wall.
  MENISCUS_INLINE auto friction(const At& at, const auto& phi, const auto& slip) const {
    const auto& kind = data_->kind(at);
    return (kind.friction(phi) + kind.inverse_slip_length * viscosity(phi)) * (slip - dot(slip, at.normal) * at.normal);
  }
  /// ⟨l(v − v_wall) + rB∇φ, w⟩, the generalised Navier condition, where `rate` is B = ∂ₜφ + v·∇φ.
  MENISCUS_INLINE auto wall_stress(const At& at, const auto& phi, const auto& grad_phi, const auto& v, const auto& rate,
                                   const auto& w) const {
    return dot(friction(at, phi, v - wall_velocity(at)) + relaxation(at) * rate * grad_phi, w);
  }

  /// −σ₁₂ cos θ times `of(ϑ)`, which takes the Curve ϑ: γ itself, its slope or its secant.
  template <class Of>
  MENISCUS_INLINE auto wall_energy(const At& at, const Of& of) const {
    const auto& energy = data_->kind(at).energy;
    using Result = decltype(Pack() * of(mobility));
    return energy ? data_->sample(at).wetting * of(energy->whole()) : Result(0.0);
  }
  /// γ₊′(φ) + γ₋′(φ₀)
  MENISCUS_INLINE auto split_wall_slope(const At& at, const auto& phi, const auto& phi0) const {
    const auto& energy = data_->kind(at).energy;
    const Pack wetting = data_->sample(at).wetting;
    const auto slope = [&](const Split& split) { return split.convex.slope(phi) + split.concave.slope(phi0); };
    using Result = decltype(slope({}));
    return energy ? abs(wetting) * select(wetting >= 0.0, slope(energy->split(1)), slope(energy->split(-1)))
                  : Result(0.0);
  }
  /// max|γ″|, or NaN if there is none.
  [[nodiscard]] MENISCUS_INLINE Pack max_wall_curvature(const At& at) const {
    const auto& energy = data_->kind(at).energy;
    return energy ? abs(data_->sample(at).wetting) * energy->max_curvature().value_or(detail::not_a_number()) : 0.0;
  }

  /// One where fluid passes through the boundary, and else zero.
  [[nodiscard]] double permeable(const At& at) const { return data_->kind(at).permeable; }
  /// The given pressure of an open end.
  [[nodiscard]] Pack outer_pressure(const At& at) const { return data_->sample(at).pressure; }
  /// The mean of that over the open ends, or zero if there are none.
  [[nodiscard]] double ambient_pressure() const { return data_->ambient_pressure(); }
  /// ⟨(p_out − p − μφ) n·w − (v·n) q⟩: the traction, and the boundary terms of incompressibility().
  MENISCUS_INLINE auto end_pressure(const At& at, const auto& phi, const auto& mu, const auto& v, const auto& p,
                                    const auto& w, const auto& q) const {
    return permeable(at) * (dot((outer_pressure(at) - p - mu * phi) * at.normal, w) - dot(v, at.normal) * q);
  }
  /// ⟨½ρ(c·n) v, w⟩, which convection() drops, for the velocity c that carries. What enters an open end is damped
  /// towards `expected`, as far as that belongs to a net inflow. So a steady inflow feels the static pressure, but an
  /// eddy cannot draw in kinetic energy and feed on it.
  MENISCUS_INLINE auto end_convection(const At& at, const auto& phi, const auto& carrier, const auto& v,
                                      const auto& expected, const auto& w) const {
    const auto& kind = data_->kind(at);
    const auto flux = 0.5 * permeable(at) * density(phi) * dot(carrier, at.normal);
    const auto excess = negative_part(dot(expected, at.normal) + kind.through.peak(at.normal));
    return dot(flux * v - kind.open * negative_part(flux) * (v - expected + excess * at.normal), w);
  }
  /// φ v·n where the fluid leaves, and the same with the φ that is given where it enters. If none is, a net inflow
  /// rounds φ to the pure fluid outside the interface, since an error that came back in would grow until it drew in the
  /// other fluid. An eddy at an open end brings back the φ that is there, with all that has dissolved in it, unless the
  /// other fluid is given.
  ///
  /// A curved interface dissolves a little of each fluid in the other. What enters an open end holds as much of that as
  /// is in equilibrium with the interfaces. Pure fluid would be sucked in by osmosis, and carry a drop away.
  MENISCUS_INLINE auto phase_outflow(const At& at, const auto& phi, const auto& v) const {
    using T = decltype(1.0 * phi);
    const auto& kind = data_->kind(at);
    const auto out = permeable(at) * dot(v, at.normal);
    const T pure = kind.given_phase ? T(data_->sample(at).phase) : min(max(1.25 * phi, T(-1.0)), T(1.0));
    const T fresh = pure + kind.open / 2 * ((1.0 - pure) * dissolved_[0] + (1.0 + pure) * dissolved_[1]);
    const T alike = kind.given_phase ? min(max(4.0 * pure * phi - 2.2, T(0.0)), T(1.0)) : T(1.0);
    const auto eddy = kind.open * alike * negative_part(out + kind.through.peak(at.normal));
    return phi * out + (fresh - phi) * (negative_part(out) - eddy);
  }

 private:
  /// The δ of at most 0.1 for which W′(well + δ) = slope. The barrier stands in for W″ where the well is flat.
  static double dissolved_at(const AnyPotential& potential, double well, double slope) {
    const Curve& w = potential.whole();
    const double stiffness = std::max((w.slope(well + 0.005) - w.slope(well - 0.005)) / 0.01, w(0.0));
    double shift = 0;
    for (int round = 0; round < 6 && slope != 0; ++round) {
      const double curvature = std::max(w.curvature(well + shift), stiffness);
      shift = std::clamp(shift + (slope - w.slope(well + shift)) / curvature, -0.1, 0.1);
    }
    return shift;
  }

  template <class T>
  static MENISCUS_INLINE T negative_part(const T& x) {
    return min(x, T(0.0));
  }

  Point<Dim> gravity_;
  double stiffness_, depth_;         // σε and σ/ε
  std::array<double, 2> dissolved_;  // how far φ lies above −1 and above 1 in saturated fluid
  std::shared_ptr<const detail::BoundaryData<Dim>> data_;
};

}  // namespace meniscus
