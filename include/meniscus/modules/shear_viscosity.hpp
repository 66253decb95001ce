/// @file
/// Liquids whose viscosity depends on the shear rate.
#pragma once

#include <meniscus/modules/shares.hpp>

namespace meniscus::modules {

/// Carreau's law: η = limit + (rest − limit)(1 + (time · γ̇)²)^((index − 1)/2).
struct Carreau {
  double rest = 0;   ///< The viscosity without shear, in Pa s.
  double limit = 0;  ///< The one that it nears at high rates. It may be zero.
  double time = 0;   ///< It thins from rates of about one over this on, in s.
  double index = 1;  ///< Below 1 it thins, and above 1 it thickens.

  /// The viscosity at a shear rate.
  template <class T>
  T operator()(const T& rate) const {
    return limit + (rest - limit) * exp((index - 1) / 2 * log(1.0 + time * time * rate * rate));
  }
};

/// Throws InputError unless 0 ≤ limit ≤ rest, the time is not negative, and the index lies from 0.05 to 2.
inline void validate(const Carreau& law) {
  expect_positive(law.rest, "the viscosity at rest");
  expect_within(law.limit, 0, law.rest, "the limit of the viscosity");
  expect_within(law.time, 0, 1e60, "the time of Carreau's law");
  expect_within(law.index, 0.05, 2, "the index of Carreau's law");
}

/// The viscosity at which a law carries this stress, in Pa. It serves as that of the Fluid, which sets the defaults.
inline double viscosity_under(const Curve& law, double stress) {
  expect_positive(stress, "the stress");
  double low = -100, high = 100;  // the logarithm of the rate over that of a Newtonian fluid
  const auto rate = [&](double place) { return stress / law(0.0) * std::exp(place); };
  for (int round = 0; round < 60; ++round) {
    const double middle = (low + high) / 2;
    (law(rate(middle)) * rate(middle) < stress ? low : high) = middle;
  }
  return law(rate(low));
}

/// The viscosities of the pure fluids, in Pa s, as functions of the shear rate γ̇ = √(2 Dv : Dv). A fluid without one
/// keeps the viscosity that the problem gives it.
struct ShearLaws {
  std::optional<Curve> inner{};  ///< Where φ = +1.
  std::optional<Curve> outer{};  ///< Where φ = −1.
};

namespace detail {

/// The module behind shear_viscosity().
class ShearViscosity {
 public:
  /// Takes the laws over.
  explicit ShearViscosity(ShearLaws laws) : laws_(std::move(laws)) {}

  /// Scales the stress of the problem's own viscosities.
  template <int Dim, ModelKind Model>
  auto operator()(const TermContext<Dim, Model>& now) const {
    const double usual_inner = now.problem.fluids.inner.viscosity, usual_outer = now.problem.fluids.outer.viscosity;
    const Curve inner_law = laws_.inner.value_or(usual_inner), outer_law = laws_.outer.value_or(usual_outer);
    return viscosity_form(now, [=, &now](const auto& phi, const auto& rate) {
      // The share of the inner fluid in the viscosity at rest, or in the volume if both are about as thick.
      const auto share = std::abs(usual_inner - usual_outer) < 1e-6 * usual_inner
                             ? fluid_share(phi)
                             : clamp((now.terms.viscosity(phi) - usual_outer) / (usual_inner - usual_outer), 0.0, 1.0);
      return (share * inner_law(rate) + (1.0 - share) * outer_law(rate)) /
             (share * usual_inner + (1.0 - share) * usual_outer);
    });
  }

  /// The `shear_rate` and the `viscosity`.
  template <int Dim>
  void show(const Problem& problem, const Level<Dim>& level, NamedFields<Dim>& fields) const {
    const auto form = [](auto w, auto, auto v) { return shear_rate(v) * w; };
    ScalarField<Dim, 1> field = nodal_mean(level.phase.space(), over_cells(form, level.velocity).with_degree(2));
    fields.emplace("shear_rate", field);
    for (int node = 0; node < field.values.size(); ++node) {
      const double rate = field.values[node], share = fluid_share(level.phase.values[node]);
      field.values[node] = std::lerp(laws_.outer ? (*laws_.outer)(rate) : problem.fluids.outer.viscosity,
                                     laws_.inner ? (*laws_.inner)(rate) : problem.fluids.inner.viscosity, share);
    }
    fields.emplace("viscosity", std::move(field));
  }

  /// The `mean_shear_rate` and the `mean_viscosity`, over the fluids that have a law.
  template <int Dim>
  [[nodiscard]] NamedNumbers measure(const Problem& /*problem*/, const Level<Dim>& level) const {
    const auto means = [&](auto, auto phi, auto v) {
      const Pack rate = shear_rate(v), share = fluid_share(1.0 * phi);
      Vec<Pack, 3> sums{};
      if (laws_.inner) sums += share * Vec<Pack, 3>{1.0, rate, (*laws_.inner)(rate)};
      if (laws_.outer) sums += (1.0 - share) * Vec<Pack, 3>{1.0, rate, (*laws_.outer)(rate)};
      return sums;
    };
    const auto sums = integrate(level.mesh(), over_cells(means, level.phase, level.velocity).with_degree(2));
    return {{"mean_shear_rate", sums[1] / sums[0]}, {"mean_viscosity", sums[2] / sums[0]}};
  }

  /// How far each fluid thins, and whether its stress keeps rising.
  template <int Dim>
  [[nodiscard]] TermReview review(const Problem& problem, const Mesh<Dim>& /*mesh*/, const Scales& scales) const {
    TermReview found;
    if (laws_.inner) review_law("inner", *laws_.inner, problem, scales, found);
    if (laws_.outer) review_law("outer", *laws_.outer, problem, scales, found);
    for (const auto& [name, boundary] : problem.boundaries) {
      if (const auto* wall = std::get_if<Wall>(&boundary); wall != nullptr && wall->microscopic_length) {
        found.warnings.push_back(
            fmt::format("the microscopic_length of `{}` stands for Cox's law, which is for Newtonian "
                        "fluids; it misses the thinning at the line, so prefer a line_friction",
                        name));
      }
    }
    return found;
  }

 private:
  static Pack shear_rate(const auto& v) { return sqrt(2.0 * inner(strain(v), strain(v))); }

  static void review_law(std::string_view fluid, const Curve& law, const Problem& problem, const Scales& scales,
                         TermReview& found) {
    const double stress = problem.fluids.surface_tension / scales.length;
    const double rate = scales.speed > 0 ? scales.speed / scales.length : stress / viscosity_under(law, stress);
    found.numbers.push_back(
        {fmt::format("thinning, {}", fluid), law(rate) / law(0.0),
         fmt::format("η(γ̇) / η(0), at γ̇ = {:.3g} ({})", rate, scales.speed > 0 ? "U / L" : "a stress of σ / L")});
    for (double low = 1e-4 * rate; low < 1e4 * rate; low *= 2) {
      if (law(2 * low) * 2 > law(low)) continue;
      found.warnings.push_back(
          fmt::format("the stress of the {} fluid falls as the shear rate passes {:.2g}, so its flow "
                      "may split into bands that depend on the mesh; let its viscosity fall more slowly",
                      fluid, low));
      return;
    }
  }

  ShearLaws laws_;
};

}  // namespace detail

/// Fluids that thin or thicken under shear. The energy inequality stays a theorem. The problem's own viscosities still
/// set the defaults and a wall's slip length, so give them typical values, such as viscosity_under() does.
template <int... Dims>
Term shear_viscosity(const ShearLaws& laws) {
  return make_term<Dims...>(detail::ShearViscosity(laws), {.booking = Booking::dissipation, .keeps_pure_fluid = true});
}

}  // namespace meniscus::modules
