/// @file
/// The quantity that the equations conserve.
#pragma once

#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/terms.hpp>

namespace meniscus {
namespace detail {

/// The direction in which φ changes to mend its content. It moves the interface, and leaves the pure fluids alone,
/// where a change of φ would cost much μ and gain little content.
template <int Dim>
ScalarField<Dim, 2> mending_direction(const ScalarField<Dim, 1>& phase) {
  Vector linear(phase.values.size());
  for (int node = 0; node < linear.size(); ++node) {
    linear[node] = std::max(1 - phase.values[node] * phase.values[node], 0.0) + 1e-3;
  }
  ScalarField<Dim, 2> direction(phase.mesh());
  node_ends(phase.mesh()).add(1, linear.data(), direction.values.data());
  return direction;
}

/// ∫Q(φ), and its derivative in a direction.
template <int Dim>
Vec<double, 2> content_and_slope(const Curve& content, const ScalarField<Dim, 2>& phase,
                                 const ScalarField<Dim, 2>& direction) {
  const auto both = [&](auto, auto phi, auto change) {
    return Vec<Pack, 2>{content(phi), content.slope(phi) * change};
  };
  return integrate(phase.mesh(), over_cells(both, phase, direction));
}

/// Moves the interface until ∫Q(φ) is `wanted`.
template <int Dim>
void mend_content(const Curve& content, double wanted, ScalarField<Dim, 2>& phase) {
  const ScalarField<Dim, 2> direction = mending_direction(at_vertices(phase));
  for (int iteration = 0; iteration < 20; ++iteration) {
    const auto [found, slope] = content_and_slope(content, phase, direction).entries;
    const double shift = (wanted - found) / slope;
    for (int node = 0; node < phase.values.size(); ++node) phase.values[node] += shift * direction.values[node];
    if (is_below(std::abs(shift), 1e-8)) return;
  }
  throw SolverError("the content of the phase field could not be kept through a change of mesh");
}

}  // namespace detail

/// What a closed domain keeps, in m³ or m²: ∫φ in the classic model, and ∫Q(φ) in the precise one.
template <int Dim>
double content(const Problem& problem, const Level<Dim>& level) {
  if (const auto& precise = problem.interface.precise) {
    const ScalarField<Dim, 2> phase = quadratic_phase(level);
    return detail::content_and_slope(precise->content, phase, phase)[0];
  }
  return integrate(level.mesh(), over_cells([](auto, auto phi) { return 1.0 * phi; }, level.phase).with_degree(2));
}

/// What the terms and the companions of the problem measure.
template <int Dim>
NamedNumbers term_measures(const Problem& problem, const Level<Dim>& level) {
  if (!problem.terms.empty()) validate(problem, level.mesh());
  NamedNumbers all;
  for (const Term& term : problem.terms) {
    for (auto& entry : term.plugin<Dim>()->measure(problem, level)) all.push_back(std::move(entry));
  }
  return all;
}

}  // namespace meniscus
