/// @file
/// Removes the part of the velocity that flips its sign in every step of the midpoint scheme.
#pragma once

#include <meniscus/solvers/extrapolation.hpp>
#include <meniscus/solvers/workspace.hpp>

namespace meniscus::detail {

/// Viscosity would damp that part at once, but the scheme only sees the mean of two levels, in which it cancels. The
/// fourth difference of the last levels picks it out, and is O(τ⁴) in a smooth flow. It is taken out only once it shows
/// in the highest speed, and only as far as that lowers the kinetic energy. Returns whether v has changed.
template <ModelKind Model, int Dim>
bool damp_ringing(Workspace<Dim>& work, State<Dim>& state) {
  const Series levels(state, values_of<&Level<Dim>::velocity>, false);
  if (levels.size() < 5) return false;
  Series::Weights weights = levels.difference(4, std::pow(state.time - state.past[0].time, 4));
  weights = weights / (weights[0] - weights[1] + weights[2] - weights[3] + weights[4]);
  Vector& velocity = state.velocity.values;
  const Index size = velocity.size();
  VectorField<Dim, 2> flip(state.velocity.space(), levels.combine(weights));
  work.constraints(state.time, state.time).project(flip.values.data());
  const auto peak = [size](const Vector& values) {
    double largest = 0;
    for (Index i = 0; i < size; ++i) largest = std::max(largest, std::abs(values[i]));
    return max_over_ranks(largest);
  };
  if (peak(flip.values) <= 0.03 * peak(velocity)) return false;

  const Terms<Dim, Model> terms(work.problem, state.mesh(), state.time);
  const auto products = [&](auto, auto phi, auto v, auto r) {
    return terms.density(phi) * Vec<Pack, 2>{dot(v, r), dot(r, r)};
  };
  const auto [overlap, square] =
      integrate(state.mesh(), over_cells(products, phase_of<Model>(state), state.velocity, flip)).entries;
  // |v − βr|² < |v|² for 0 < β < 2(v, r)/(r, r).
  double share = std::min(1.9 * overlap / square, 1.0);
  if (!is_below(0, share)) return false;
  combine(size, velocity.data(), 1, velocity.data(), -share, flip.values.data());
  // The past loses the same mode, so that the means stay as they are, and step control sees no error in this.
  for (Level<Dim>& level : state.past) {
    share = -share;
    combine(size, level.velocity.values.data(), 1, level.velocity.values.data(), -share, flip.values.data());
  }
  return true;
}

}  // namespace meniscus::detail
