/// @file
/// What the terms and the companions of a problem measure, show and warn of.
#pragma once

#include <meniscus/core/messages.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/tension.hpp>
#include <meniscus/model/terms.hpp>

namespace meniscus {

/// More columns for the history. If a companion acts on the tension, they end with `mean_tension`, which is that over
/// the interface.
template <int Dim>
NamedNumbers term_measures(const Problem& problem, const Level<Dim>& level) {
  if (!problem.terms.empty()) validate(problem, level.mesh());
  NamedNumbers all;
  for (const Term& term : problem.terms) {
    for (auto& entry : term.plugin<Dim>()->measure(problem, level)) all.push_back(std::move(entry));
  }
  if (const auto tension = tension_of(problem, level.phase, level.companions)) {
    const auto weighted = [](auto, auto phi, auto sigma) {
      const Pack weight = norm(grad(phi)) * max(0.81 - phi * phi, 0.0);
      return Vec<Pack, 2>{weight, weight * sigma};
    };
    const auto sums = integrate(level.mesh(), over_cells(weighted, level.phase, *tension).with_degree(2));
    all.emplace_back("mean_tension", sums[0] > 0 ? sums[1] / sums[0] : detail::not_a_number());
  }
  return all;
}

/// The fields that the frames and the probes have beside the flow: the companions, what the terms derive from them, and
/// the `tension` if it varies.
template <int Dim>
NamedFields<Dim> term_fields(const Problem& problem, const Level<Dim>& level) {
  if (!problem.terms.empty()) validate(problem, level.mesh());
  NamedFields<Dim> fields = level.companions;
  for (const Term& term : problem.terms) term.plugin<Dim>()->show(problem, level, fields);
  if (auto tension = tension_of(problem, level.phase, level.companions)) fields.emplace("tension", std::move(*tension));
  return fields;
}

/// What is wrong with this level, in sentences that are the same whenever it is.
template <int Dim>
std::vector<std::string> term_warnings(const Problem& problem, const Level<Dim>& level) {
  if (!problem.terms.empty()) validate(problem, level.mesh());
  std::vector<std::string> all;
  for (const Term& term : problem.terms) {
    for (auto& sentence : term.plugin<Dim>()->warnings(problem, level)) all.push_back(std::move(sentence));
  }
  if (!problem.terms.empty() && level.mesh().communicator() != nullptr) {
    const detail::CommunicatorScope scope(level.mesh().communicator());
    for (auto& sentence : detail::gathered_texts(std::exchange(all, {}))) {
      if (std::find(all.begin(), all.end(), sentence) == all.end()) all.push_back(std::move(sentence));
    }
  }
  if (auto tension = tension_of(problem, level.phase, level.companions)) {
    const double usual = problem.fluids.surface_tension;
    for (int node = 0; node < tension->values.size(); ++node) {
      if (std::abs(level.phase.values[node]) > 0.8) tension->values[node] = usual;
    }
    if (value_range(*tension).first <= tension_floor * usual) {
      all.push_back(
          fmt::format("the surface tension has reached its floor of {:g}% of fluids.surface_tension, and is held "
                      "there; its law does not reach so far, so check what lowers it",
                      100 * tension_floor));
    }
  }
  return all;
}

}  // namespace meniscus
