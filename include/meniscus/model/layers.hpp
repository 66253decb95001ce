/// @file
/// The mobility and the viscosity of the precise model, which depend on the direction of the interface.
#pragma once

#include <meniscus/fem/integrate.hpp>
#include <meniscus/model/materials.hpp>

namespace meniscus::detail {

/// Keeps its values at ±1 beyond them.
struct ClampedCurve {
  Curve curve;
  MENISCUS_INLINE auto operator()(const auto& phi) const { return curve(clamp(1.0 * phi, -1.0, 1.0)); }
};

/// They are worked out for a known φ, once, at each quadrature point. So the equations stay linear in them, and a law
/// costs the solvers nothing. The energy inequality holds whichever φ that is.
template <int Dim>
class Layers {
 public:
  struct Sample {
    Vec<Pack, Dim> normal;  // of length one, or zero where φ is flat
    Pack along, across;     // the mobility is along · I + across · n ⊗ n
    Pack stretching;        // the viscosity
    Pack weakening;         // by how much that of the shear along the interface is lower
  };

  explicit Layers(const Problem& problem)
      : thickness_(problem.interface.thickness),
        mobility_(problem.interface.mobility),
        directions_(problem.interface.precise.value().mobility),
        viscosities_(viscosities_of(problem)) {}

  [[nodiscard]] ClampedCurve viscosity() const { return {viscosities_.stretching}; }

  /// For the default rule.
  void tabulate(const ScalarField<Dim, 2>& phase) {
    points_ = tabulated_rules<Dim>(default_degree)[0].size();
    samples_.resize(points_ * phase.mesh().template cached<Batches<Dim>>().cells.size());
    const auto fill = [&](auto at, auto phi) {
      const Vec<Pack, Dim> slope = thickness_ * grad(phi);
      const Pack square = dot(slope, slope), steepness = sqrt(square), mobility = mobility_(phi);
      const Pack within = clamp(phi, -1.0, 1.0);
      const Pack stretching = viscosities_.stretching(within), layered = square / (square + 1e-6);
      samples_[at.batch * at.points + at.point] = {
          slope / (steepness + 1e-100), mobility * directions_.along(steepness),
          mobility * directions_.across(steepness), stretching, layered * (stretching - viscosities_.shearing(within))};
      return square;
    };
    integrate(phase.mesh(), over_cells(fill, phase));
  }

  [[nodiscard]] MENISCUS_INLINE const Sample& operator[](const CellPoint<Dim>& at) const {
    if (at.points != points_) refuse_rule();
    return samples_[at.batch * at.points + at.point];
  }

 private:
  static LayerViscosities viscosities_of(const Problem& problem) {
    if (const auto& law = problem.laws.viscosity) return {*law, *law};
    return problem.interface.precise.value().viscosity(problem.fluids.inner.viscosity, problem.fluids.outer.viscosity);
  }

  [[noreturn, gnu::noinline]] static void refuse_rule() {
    throw InputError(
        "the mobility and the viscosity of the precise model need the default quadrature rule, "
        "and a call of Terms::follow() before");
  }

  double thickness_;
  Curve mobility_;
  DirectedMobility directions_;
  LayerViscosities viscosities_;
  int points_ = 0;  // of a cell
  std::vector<Sample> samples_;
};

}  // namespace meniscus::detail
