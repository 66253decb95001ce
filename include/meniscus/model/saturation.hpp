/// @file
/// How much of each fluid has dissolved in the other.
#pragma once

#include <meniscus/fem/lumped_mass.hpp>
#include <meniscus/model/state.hpp>
#include <meniscus/model/velocity_constraints.hpp>

namespace meniscus::detail {

/// The mean of μ over the interfaces, where open ends need it. It fades as the last interface goes.
template <int Dim>
double saturation(const Problem& problem, const Level<Dim>& level) {
  if (boundaries_of_kind<Open>(problem).empty()) return 0;
  const Vector& mass = lumped_mass(level.mesh());
  Vec<double, 2> sums{};
  for (Index i = 0; i < mass.size(); ++i) {
    const double weight = mass[i] * std::max(0.64 - level.phase.values[i] * level.phase.values[i], 0.0);
    sums += Vec<double, 2>{weight * level.chemical_potential.values[i], weight};
  }
  const CommunicatorScope scope(level.mesh().communicator());
  sums = sum_over_ranks(sums);
  return sums[0] / (sums[1] + 1e-4 * std::pow(problem.interface.thickness, Dim + level.mesh().axisymmetric()));
}

}  // namespace meniscus::detail
