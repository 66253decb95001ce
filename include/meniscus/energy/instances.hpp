/// @file
/// What the target meniscus::compiled holds of the energies: their analysis, and the code of those that come with it.
#pragma once

#include <meniscus/energy/potentials.hpp>
#include <meniscus/energy/wall_energies.hpp>

/// @cond
// KIND is `extern template` to declare the instances, and `template` to define them.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define MENISCUS_ENERGY_INSTANCES(KIND)                                                                   \
  KIND std::vector<double> telling_points(const Signature&, double, double, int, double);                 \
  KIND std::vector<CurveSample> sample_curve(const Curve&, const std::vector<double>&, const Magnitude&); \
  KIND std::shared_ptr<const PotentialParts> completed(const PotentialParts&);                            \
  KIND std::shared_ptr<const SplitWall> completed(const WallParts&);                                      \
  KIND PotentialParts potential_parts(const Quartic&);                                                    \
  KIND PotentialParts potential_parts(const TruncatedQuartic&);                                           \
  KIND PotentialParts potential_parts(const RelaxedObstacle&);                                            \
  KIND PotentialParts potential_parts(const BroadWell&);                                                  \
  KIND WallParts wall_parts(const FlatWall&);                                                             \
  KIND WallParts wall_parts(const ConvexConcaveWall&);                                                    \
  KIND WallParts wall_parts(const SineWall&)
// NOLINTEND(bugprone-macro-parentheses)

namespace meniscus::detail {
MENISCUS_ENERGY_INSTANCES(extern template);
}  // namespace meniscus::detail
/// @endcond
