/// @file
/// What passes through each boundary, and what pushes and pulls on it.
#pragma once

#include <meniscus/fem/partial_sweeps.hpp>
#include <meniscus/forces/shares.hpp>
#include <meniscus/measure/wetted_area.hpp>
#include <meniscus/model/pressure_shift.hpp>
#include <meniscus/model/saturation.hpp>
#include <meniscus/solvers/term_list.hpp>

namespace meniscus {

/// The measures of one boundary. In 2D they are per unit of depth; on an axisymmetric mesh, those of the whole body.
template <int Dim>
struct BoundaryMeasures {
  std::string name{};      ///< Of the boundary.
  double flux_inner = 0;   ///< The volume of the inner fluid that leaves through it, in m³/s.
  double flux_outer = 0;   ///< The same for the outer fluid.
  double pressure = 0;     ///< Its mean, in Pa.
  double wetted_area = 0;  ///< Where φ > 0, in m².
  Point<Dim> force{};      ///< What the fluids exert on it by pressure, viscosity and the pull of the interface, in N.
};

namespace detail {

/// The stress is −(p + S) + 2ηDv, where S = σε∇φ⊗∇φ + μ · carried(φ) − e is what the interface adds, and div S is
/// carried(φ) ∇μ. Gradients on a wall are too rough for that: the pressure under a small drop and the pull at its rim
/// cancel to a few percent. So the integrals over the boundary are corrected by what the weak form leaves at the nodes,
/// which makes the forces balance as the discrete momentum does.
template <int Dim, ModelKind Model>
class BoundaryForces {
 public:
  BoundaryForces(const Problem& problem, const State<Dim>& state, const Bulk<Dim>& bulk)
      : problem_(problem),
        state_(state),
        mesh_(state.mesh()),
        terms_(problem, mesh_, state.time, &state.velocity, saturation(problem, state)),
        phase_(phase_of<Model>(state)),
        physical_(state.pressure),
        shifted_(state.pressure.space(), PressureShift(problem).shifted(state)),
        excess_(mesh_),
        thickening_(mesh_) {
    for (int vertex = 0; vertex < std::ssize(mesh_.vertices()); ++vertex) {
      if (mesh_.image(vertex).original != vertex) continue;
      const auto [pressure, energy] = bulk.at_vertex(vertex);
      physical_.values[physical_.space().node_at_vertex(vertex)] -= pressure;
      shifted_.values[shifted_.space().node_at_vertex(vertex)] -= pressure - energy;
    }
    for (const auto& entry : mesh_.boundaries()) kinds_.push_back(&problem.boundaries.at(entry.first));
    // No step has found the μ and the pressure of the start.
    solved_ = state.step > 0 || on_any_rank(!state.chemical_potential.values.isZero(0)) ? 1 : 0;
    if constexpr (Model == ModelKind::precise) terms_.follow(phase_);
    thickening_.values.setOnes();
    if (!problem.terms.empty() && solved_ != 0) take_terms();
  }

  /// For each boundary: the force by the stress on it, the area, ∫p, the flux, and the flux of carried(φ).
  [[nodiscard]] std::vector<Vec<double, Dim + 4>> integrals() const {
    const auto integrand = [&](auto at, auto v, auto phi, auto mu, auto p, auto physical, auto excess, auto factor) {
      const Vec<Pack, Dim> traction =
          p * at.normal + solved_ * (pull(at, phi, mu, excess) - factor * friction(at, phi, v));
      Vec<Pack, Dim + 4> values;
      for (int i = 0; i < Dim; ++i) values[i] = traction[i];
      values[Dim] = 1.0;
      values[Dim + 1] = 1.0 * physical;
      values[Dim + 2] = terms_.permeable(at) * dot(v, at.normal);
      values[Dim + 3] = terms_.permeable(at) != 0 ? terms_.phase_outflow(at, phi, v) : Pack(0.0);
      return values;
    };
    const auto form = over_boundary(all_boundaries(mesh_), integrand, borrowed(state_.velocity), borrowed(phase_),
                                    borrowed(state_.chemical_potential), borrowed(shifted_), borrowed(physical_),
                                    borrowed(excess_), borrowed(thickening_));
    return integrate_each_boundary<Dim + 4>(mesh_, form);
  }

  [[nodiscard]] std::vector<Point<Dim>> corrections(const Bulk<Dim>& bulk) const {
    std::vector<Point<Dim>> forces(kinds_.size());
    if (solved_ == 0) return forces;
    const auto& outer = mesh_.template cached<OuterNodes<Dim>>();
    outer.share(viscous_remainder(outer), kinds_, forces);
    const AttachedInterfaces<Dim> attached(problem_, state_.phase, bulk);
    if (!attached.empty()) attached.share(capillary_remainder(attached), forces);
    sum_each_over_ranks(forces);
    return forces;
  }

  /// The part of the content that the flow does not carry.
  [[nodiscard]] double background() const { return terms_.content(0.0) - terms_.carried(0.0); }

 private:
  /// They are asked for their forms as in a step that is too short to change anything.
  void take_terms() {
    const double tau = 1e-6 * (state_.past.empty() ? 1 : state_.time - state_.past[0].time);
    const auto space = step_space<Dim, Model>(mesh_);
    const TermList<Dim, Model> list(space, {problem_, terms_, state_, phase_, state_.time, tau, 1});
    added_ = list.momentum(space.join(state_.velocity, shifted_, phase_, state_.chemical_potential));
    if (const auto& excess = list.context().tension_excess) excess_ = *excess;
    if (const auto& factor = list.context().thickening) thickening_ = *factor;
  }

  /// S n. Only a Wall lets the interface lean.
  [[nodiscard]] Vec<Pack, Dim> pull(const BoundaryPoint<Dim>& at, const auto& phi, const auto& mu,
                                    const auto& excess) const {
    const double leans = std::holds_alternative<Wall>(*kinds_[at.boundary]) ? terms_.stiffness() : 0;
    return leans * (1.0 + excess) * dot(grad(phi), at.normal) * grad(phi) + isotropic(phi, mu, excess) * at.normal;
  }
  [[nodiscard]] MENISCUS_INLINE Pack isotropic(const auto& phi, const auto& mu, const auto& excess) const {
    return mu * terms_.carried(phi) - (1.0 + excess) * terms_.interface_energy(phi);
  }
  /// 2ηDv n
  [[nodiscard]] Vec<Pack, Dim> friction(const BoundaryPoint<Dim>& at, const auto& phi, const auto& v) const {
    const Vec<Pack, Dim> traction = 2.0 * terms_.viscosity(phi) * (strain(v) * at.normal);
    return std::holds_alternative<FreeSlip>(*kinds_[at.boundary]) ? dot(traction, at.normal) * at.normal : traction;
  }

  [[nodiscard]] VectorField<Dim, 1> capillary_remainder(const AttachedInterfaces<Dim>& attached) const {
    const auto bulk = [&](auto w, auto, auto phi, auto mu, auto excess) {
      return dot(grad(w) * grad(phi), terms_.stiffness() * (1.0 + excess) * grad(phi)) +
             isotropic(phi, mu, excess) * div(w) + terms_.capillarity(phi, mu, w) -
             dot(terms_.interface_energy(phi) * grad(excess), w);
    };
    const auto boundary = [&](auto w, auto at, auto phi, auto mu, auto excess) {
      return dot(-pull(at, phi, mu, excess), w);
    };
    const VectorSpace<Dim, 1> space(mesh_);
    const auto phi = borrowed(phase_);
    const auto mu = borrowed(state_.chemical_potential);
    const auto form = over_cells(bulk, phi, mu, borrowed(excess_)) +
                      over_boundary(all_boundaries(mesh_), boundary, phi, mu, borrowed(excess_));
    return {space, assemble_where(space, form, [&](const Group& cells) { return attached.reaches(cells); })};
  }

  [[nodiscard]] VectorField<Dim, 2> viscous_remainder(const OuterNodes<Dim>& outer) const {
    const Level<Dim>& old = state_.past.empty() ? state_ : state_.past[0];
    const double rate = state_.past.empty() ? 0 : 1 / (state_.time - old.time);
    const auto bulk = [&](auto w, auto at, auto v, auto v0, auto phi, auto mu, auto p) {
      return terms_.weight(phi, w) - terms_.viscous_stress(at, phi, v, w) - terms_.capillarity(phi, mu, w) -
             dot(rate * terms_.density(phi) * (v - v0) + grad(v) * terms_.mass_flux(at, phi, v, mu) + grad(p), w);
    };
    const auto boundary = [&](auto w, auto at, auto v, auto phi, auto factor) {
      return dot(factor * friction(at, phi, v), w);
    };
    const auto& space = state_.velocity.space();
    const auto v = borrowed(state_.velocity);
    const auto form = over_cells(bulk, v, borrowed(old.velocity), borrowed(phase_), borrowed(state_.chemical_potential),
                                 borrowed(shifted_)) +
                      over_boundary(all_boundaries(mesh_), boundary, v, borrowed(phase_), borrowed(thickening_));
    Vector remainder = assemble_where(space, form, [&](const Group& cells) { return outer.is_touched_by(cells); });
    if (added_.size() > 0) remainder -= added_;
    return {space, std::move(remainder)};
  }

  const Problem& problem_;
  const State<Dim>& state_;
  Mesh<Dim> mesh_;
  Terms<Dim, Model> terms_;
  PhaseField<Dim, Model> phase_;
  ScalarField<Dim, 1> physical_, shifted_;   // the pressures, counted from that of the outer fluid
  ScalarField<Dim, 1> excess_, thickening_;  // what the terms do to the tension and to the viscosity
  Vector added_;                             // and to the momentum
  std::vector<const Boundary*> kinds_;
  double solved_ = 0;
};

template <ModelKind Model, int Dim>
std::vector<BoundaryMeasures<Dim>> measure_boundaries_in(const Problem& problem, const State<Dim>& state) {
  const CommunicatorScope scope(state.mesh().communicator());
  const Bulk<Dim> bulk(problem, state);
  const BoundaryForces<Dim, Model> forces(problem, state, bulk);
  const auto integrals = forces.integrals();
  const auto corrections = forces.corrections(bulk);
  const ScalarField<Dim, 1> locator = interface_locator(state);
  std::vector<BoundaryMeasures<Dim>> results;
  for (const auto& [name, facets] : state.mesh().boundaries()) {
    const Vec<double, Dim + 4>& sums = integrals[results.size()];
    const double flux = sums[Dim + 2], content = sums[Dim + 3] + forces.background() * flux;
    BoundaryMeasures<Dim> result{.name = name,
                                 .flux_inner = (flux + content) / 2,
                                 .flux_outer = (flux - content) / 2,
                                 .pressure = sums[Dim + 1] / sums[Dim],
                                 .force = resized<Dim>(sums) + corrections[results.size()]};
    if (state.mesh().axisymmetric()) result.force[0] = 0;
    for (const Facet facet : facets) result.wetted_area += wetted_area(locator, facet);
    result.wetted_area = sum_over_ranks(result.wetted_area);
    results.push_back(std::move(result));
  }
  return results;
}

}  // namespace detail

/// One entry for each of Mesh::boundaries(). In a basin without an open end, the pressure counts from its mean in the
/// bulk of the outer fluid, in the force too. The fluxes are those of the content, which the equations conserve.
///
/// A state that no step has led to has no μ and no pressure yet, and so its forces are those of the open ends'
/// mean pressure.
template <int Dim>
std::vector<BoundaryMeasures<Dim>> measure_boundaries(const Problem& problem, const State<Dim>& state) {
  if (state.mesh().boundaries().empty()) return {};
  return problem.interface.precise ? detail::measure_boundaries_in<ModelKind::precise>(problem, state)
                                   : detail::measure_boundaries_in<ModelKind::classic>(problem, state);
}

}  // namespace meniscus
