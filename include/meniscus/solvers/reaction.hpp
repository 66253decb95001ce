/// @file
/// The work of the forces that hold a velocity at its given values.
#pragma once

#include <meniscus/fem/constraints.hpp>

namespace meniscus::detail {

/// The work of the residual on the values that are given.
inline double reaction_work(const NodeConstraints& constraints, FunctionRef<Vector()> residual) {
  const auto& nodes = constraints.list();
  const auto at_rest = [](const NodeConstraint& node) { return norm(node.given) == 0; };
  if (on_all_ranks(std::all_of(nodes.begin(), nodes.end(), at_rest))) return 0;
  const Vector reaction = residual();
  double work = 0;
  for (const NodeConstraint& node : nodes) {
    for (int i = 0; i < node.size; ++i) work += reaction[node.first + i] * node.given[i];
  }
  return sum_over_ranks(work);
}

}  // namespace meniscus::detail
