/// @file
/// A viscosity that depends on the flow or on other fields, and a tension that varies, as terms.
#pragma once

#include <meniscus/solvers/make_term.hpp>

namespace meniscus {

/// The form of a Term that multiplies the viscosity by `factor(phi, rate, fields...)`, which must be positive. The
/// shear rate is γ̇ = √(2 Dv : Dv), in 1/s. Book the term as dissipation.
template <int Dim, ModelKind Model, class Factor, class... Fields>
auto viscosity_form(const TermContext<Dim, Model>& now, Factor factor, const Fields&... fields) {
  const auto rate = [](const auto& v) { return sqrt(2.0 * inner(strain(v), strain(v))); };

  // The factor at the start of the step, for the preconditioner.
  const auto logarithm = [&](auto w, auto, auto v, auto phi, auto... values) {
    return log(Pack(factor(1.0 * phi, rate(v), values...))) * w;
  };
  const auto& linear = now.old.phase.space();
  Vector sums =
      assemble_vector(linear, over_cells(logarithm, now.old.velocity, now.old.phase, fields...).with_degree(2));
  Vector mass = linear.mesh().template cached<detail::MeshOperators<Dim>>().mass;
  for (Vector* values : {&sums, &mass}) detail::halo_of<1>(linear.mesh()).add_up(values->data());
  for (int node = 0; node < sums.size(); ++node) sums[node] = std::exp(sums[node] / mass[node]);
  if (!detail::is_finite(detail::sum_of(sums.size(), sums.data())) || !detail::on_all_ranks(sums.minCoeff() > 0)) {
    throw SolverError(fmt::format("a law of the viscosity is not positive and finite at t = {:.6g}", now.old.time));
  }
  now.thicken_by({linear, std::move(sums)});

  const auto stress = [&now, factor, rate](auto u, auto test, auto at, auto phi0, auto... values) {
    const auto v = get<0>(u);
    const auto phi = now.coefficient_phase(get<2>(u), phi0);
    return (factor(phi, rate(v), values...) - 1.0) * now.terms.viscous_stress(at, phi, v, get<0>(test));
  };
  return over_cells(stress, now.old_phase, fields...);
}

/// The form of a Term that puts the field `tension`, in N/m, in the place of the problem's surface tension.
/// That changes the Laplace pressure and Young's angle, and drives Marangoni's flow. The walls keep their energy.
template <int Dim, ModelKind Model>
auto tension_form(const TermContext<Dim, Model>& now, ScalarField<Dim, 1> tension) {
  const double usual = now.problem.fluids.surface_tension, least = value_range(tension).first;
  if (!detail::is_below(0, least)) {
    throw SolverError(
        fmt::format("the surface tension must be positive, but is {:.3g} at t = {:.6g}", least, now.time));
  }
  for (int node = 0; node < tension.values.size(); ++node) tension.values[node] = tension.values[node] / usual - 1;
  const auto form = [&now](auto u, auto test, auto, auto excess, auto phi0) {
    const auto& terms = now.terms;
    const auto phi = get<2>(u);
    const auto slope = terms.potential.whole().slope(now.phase(phi, phi0));
    const auto layer = now.phase(terms.interface_energy(phi), terms.interface_energy(phi0));
    return excess * terms.chemical_potential(now.phase(grad(phi), grad(phi0)), slope, 0.0, get<3>(test)) -
           dot(layer * grad(excess), get<0>(test));
  };
  return over_cells(form, std::move(tension), now.old_phase).with_degree(now.terms.potential_degree);
}

/// The viscosities of the pure fluids, in Pa s, as functions of the shear rate γ̇ = √(2 Dv : Dv). A fluid without one
/// keeps the viscosity that the problem gives it.
struct ShearLaws {
  std::optional<Curve> inner{};  ///< Where φ = +1.
  std::optional<Curve> outer{};  ///< Where φ = −1.
};

/// Fluids that thin or thicken under shear. The energy inequality stays a theorem. The problem's own viscosities still
/// set the defaults and a wall's slip length, so give them typical values.
template <int... Dims>
Term shear_viscosity(const ShearLaws& laws) {
  const auto form_of = [laws]<int Dim, ModelKind Model>(const TermContext<Dim, Model>& now) {
    const double usual_inner = now.problem.fluids.inner.viscosity, usual_outer = now.problem.fluids.outer.viscosity;
    const Curve inner_law = laws.inner.value_or(usual_inner), outer_law = laws.outer.value_or(usual_outer);
    return viscosity_form(now, [=, &now](const auto& phi, const auto& rate) {
      // The share of the inner fluid in the viscosity at rest, or in the volume if both are equally thick.
      const auto share = usual_inner == usual_outer
                             ? detail::inner_share(phi, 0.9)
                             : clamp((now.terms.viscosity(phi) - usual_outer) / (usual_inner - usual_outer), 0.0, 1.0);
      return (share * inner_law(rate) + (1.0 - share) * outer_law(rate)) /
             (share * usual_inner + (1.0 - share) * usual_outer);
    });
  };
  return make_term<Dims...>(form_of, {.booking = Booking::dissipation, .keeps_pure_fluid = true});
}

/// A surface tension, in N/m, that varies in space and time. See tension_form(). The energy in the ledger keeps the
/// problem's own tension, and what the difference does is booked as work.
template <int... Dims>
Term varying_tension(const Expression& tension) {
  const auto form_of = [tension]<int Dim, ModelKind Model>(const TermContext<Dim, Model>& now) {
    const auto value = [&](const Point<Dim>& x) {
      return detail::evaluate(tension, resized<3>(x), now.time, "tension");
    };
    return tension_form(now, interpolate(now.old.phase.space(), value));
  };
  return make_term<Dims...>(form_of, {.keeps_pure_fluid = true});
}

}  // namespace meniscus
