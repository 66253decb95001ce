/// @file
/// Where a surfactant can be, and how much of it there is.
#pragma once

#include <meniscus/modules/langmuir.hpp>

namespace meniscus::modules::detail {

/// The room that one level has for a surfactant: the area of interface in a unit of volume, δ = |∇s| for the share s of
/// a fluid, and the share ξ of the solvent. The amount in a unit of volume is δΓ + ξc.
template <int Dim>
class SurfactantStore {
 public:
  /// The P1 field of (δ · saturation, ξ). A billionth of the first is everywhere, so that u has a value everywhere.
  VectorField<Dim, 1> room;

  /// For this level.
  SurfactantStore(const Surfactant& data, const Problem& problem, const Level<Dim>& level)
      : room(room_of(data, problem.interface.thickness, level)), isotherm_(data) {}

  /// In a unit of volume, from the values of `room` and u.
  [[nodiscard]] MENISCUS_INLINE auto amount(const auto& here, const auto& u) const {
    return here[0] * isotherm_.adsorbed(1.0 * u) + isotherm_.solubility() * here[1] * u;
  }

  /// The amount of `factor` · u: in all, its derivative by the factor, and on the interface.
  [[nodiscard]] Vec<double, 3> totals(const ScalarField<Dim, 1>& u, double factor = 1) const {
    const auto amounts = [&](auto, auto here, auto value) {
      const Pack scaled = factor * value;
      return Vec<Pack, 3>{amount(here, scaled),
                          (here[0] * isotherm_.slope(scaled) + isotherm_.solubility() * here[1]) * value,
                          here[0] * isotherm_.adsorbed(scaled)};
    };
    return integrate(u.mesh(), over_cells(amounts, room, u).with_degree(degree));
  }

  /// Scales u until there is this much.
  void mend(ScalarField<Dim, 1>& u, double total) const {
    double factor = 1;
    for (int round = 0; round < 50; ++round) {
      const Vec<double, 3> sums = totals(u, factor);
      if (sums[1] <= 0) break;
      factor = std::max(factor + (total - sums[0]) / sums[1], factor / 10);
      if (std::abs(total - sums[0]) <= 1e-8 * total) break;
    }
    u.values *= factor;
  }

  /// Changes u until the amount around each node is that of this concentration and this coverage.
  void fill(ScalarField<Dim, 1>& u, const ScalarField<Dim, 1>& concentration,
            const ScalarField<Dim, 1>& coverage) const {
    const auto lack = [&](auto w, auto, auto here, auto value, auto c, auto theta) {
      return (here[0] * theta + here[1] * c - amount(here, value)) * w;
    };
    const auto capacity = [&](auto w, auto, auto here) { return (here[0] + isotherm_.solubility() * here[1]) * w; };
    const Vector steepest = nodal_mean(u.space(), over_cells(capacity, room).with_degree(degree)).values;
    for (int round = 0; round < 100; ++round) {
      u.values += nodal_mean(u.space(), over_cells(lack, room, u, concentration, coverage).with_degree(degree))
                      .values.cwiseQuotient(steepest);
    }
    const auto given = [](auto, auto here, auto c, auto theta) { return here[0] * theta + here[1] * c; };
    mend(u, integrate(u.mesh(), over_cells(given, room, concentration, coverage).with_degree(degree)));
  }

  /// Of the rule for all integrals of the amount.
  static constexpr int degree = 3;

 private:
  static VectorField<Dim, 1> room_of(const Surfactant& data, double thickness, const Level<Dim>& level) {
    const double inner = data.soluble_in == Solvent::inner ? 1 : 0, outer = data.soluble_in == Solvent::outer ? 1 : 0;
    const auto densities = [&](auto w, auto, auto phi) {
      Vec<Pack, Dim> values{};
      values[0] = data.saturation * (fluid_share_slope(phi) * norm(grad(phi)) + 1e-9 / thickness);
      values[1] = outer + (inner - outer) * fluid_share(1.0 * phi);
      return dot(values, w);
    };
    return nodal_mean(VectorSpace<Dim, 1>(level.mesh()), over_cells(densities, quadratic_phase(level)));
  }

  Isotherm isotherm_;
};

}  // namespace meniscus::modules::detail
