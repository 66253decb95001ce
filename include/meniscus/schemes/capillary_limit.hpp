/// @file
/// How long a step may be that carries φ by an extrapolated velocity.
#pragma once

#include <meniscus/measure/contact_points.hpp>
#include <meniscus/model/advice.hpp>
#include <meniscus/model/capillary_stabiliser.hpp>
#include <meniscus/model/records.hpp>
#include <meniscus/solvers/extrapolation.hpp>

namespace meniscus::detail {

/// The times in which capillarity reshapes the interface on the scale of its thickness, against inertia and against
/// viscosity.
inline std::pair<double, double> capillary_times(const Problem& problem) {
  const auto& [inner, outer, tension, gravity] = problem.fluids;
  const double thickness = problem.interface.thickness;
  return {std::sqrt((inner.density + outer.density) * std::pow(thickness, 3) / tension),
          2 * (inner.viscosity + outer.viscosity) * thickness / tension};
}

/// Whether a step of the classic model should solve for the flow and the phase field together. With v*, the shortest
/// capillary waves grow in any step above a limit, even on an interface at rest. A coupled step costs some ten times as
/// much, so it pays only where the interface is slow enough for far longer steps. Fixed steps cannot grow, and so never
/// take it.
template <int Dim>
bool outlasts_capillarity(const Problem& problem, const State<Dim>& state, double tau) {
  if (state.past.size() < kept_levels || !find_record<StepControlRecord>(state.notes)) return false;
  const auto [inertial, viscous] = capillary_times(problem);
  const double diffusion =
      problem.interface.mobility(0.0) / default_mobility(problem.fluids, problem.interface.thickness);
  const double limit = 3 * (inertial + viscous) * std::max(0.3, std::sqrt(diffusion));
  if (tau <= limit) return false;

  const auto [fall, rise] =
      value_range(Field(state.phase.space(), Vector(state.phase.values - state.past[0].phase.values)));
  const double rate = std::max(-fall, rise) / (state.time - state.past[0].time);
  const auto [low, high] = value_range(state.phase);
  const bool two_fluids = low < 0 && high > 0;
  return two_fluids && rate * limit < 0.03;
}

/// Whether a contact line on this boundary moves by diffusion, for want of a slip length of at least 2ε.
inline bool holds_fluid(const Problem& problem, const Boundary& boundary) {
  const auto* wall = std::get_if<Wall>(&boundary);
  if (wall == nullptr) return std::holds_alternative<NoSlip>(boundary);
  const double least = 2 * problem.interface.thickness;
  if (wall->slip_length) return *wall->slip_length < least;
  const double viscosity = std::max(problem.fluids.inner.viscosity, problem.fluids.outer.viscosity);
  return !wall->friction || (*wall->friction)(0.0) * least > viscosity;
}

/// Beside a gas, the flow of a very thick liquid takes so many iterations that a coupled step costs hardly more.
inline bool coupling_is_cheap(const Fluids& fluids) {
  const auto [thin, thick] = std::minmax(fluids.inner.viscosity, fluids.outer.viscosity);
  return thick > 1e4 * thin;
}

/// The longest step of the precise model that the CapillaryStabiliser can serve. In a longer one it would slow waves as
/// long as a drop is wide, or outweigh the diffusion by which a contact line moves.
template <int Dim>
double stabilised_limit(const Problem& problem, const Level<Dim>& level) {
  const auto [inertial, viscous] = capillary_times(problem);
  double limit = 25 * inertial + 4 * viscous;
  if (!meets_boundary(problem, level, [&](const Boundary& boundary) { return holds_fluid(problem, boundary); }))
    return limit;
  const double most = (coupling_is_cheap(problem.fluids) ? 1 : 25) * problem.interface.mobility(0.0);
  for (int round = 0; round < 200 && CapillaryStabiliser(problem, limit).mobility() > most; ++round) limit *= 0.95;
  return limit;
}

}  // namespace meniscus::detail
