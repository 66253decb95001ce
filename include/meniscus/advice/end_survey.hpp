/// @file
/// Which fluids are at the inflows and open ends, and what leaves them dissolved.
#pragma once

#include <meniscus/fem/facet_points.hpp>
#include <meniscus/model/state.hpp>

namespace meniscus::detail {

struct EndSurvey {
  double lowest_phase = infinity(), highest_phase = -infinity();
  double layer_area = 0;  // ∫ 1 − φ², outside the pure fluids
  /// The volume of inner fluid per time that leaves dissolved in the outer one, less the reverse.
  double dissolved_outflow = 0;
};

template <int Dim>
EndSurvey survey_ends(const Level<Dim>& level, const std::vector<std::string>& inflows,
                      const std::vector<std::string>& open_ends) {
  const Mesh<Dim>& mesh = level.mesh();
  EndSurvey survey;
  for (const auto& [name, facets] : mesh.boundaries()) {
    const bool open = std::find(open_ends.begin(), open_ends.end(), name) != open_ends.end();
    if (!open && std::find(inflows.begin(), inflows.end(), name) == inflows.end()) continue;
    for_facet_points(mesh, facets, [&](const FacetPoint<Dim>& point) {
      const double phi = level.phase.in_cell(point.cell, point.barycentric);
      const double flux = point.area * dot(level.velocity.in_cell(point.cell, point.barycentric), point.normal);
      survey.lowest_phase = std::min(survey.lowest_phase, phi);
      survey.highest_phase = std::max(survey.highest_phase, phi);
      if (std::abs(phi) < 0.95) {
        survey.layer_area += point.area * (1 - phi * phi);
      } else if (open || flux > 0) {  // an inflow brings pure fluid
        survey.dissolved_outflow += flux * (phi - std::copysign(1.0, phi)) / 2;
      }
    });
  }
  if (inflows.empty() && open_ends.empty()) return survey;
  return {min_over_ranks(survey.lowest_phase), max_over_ranks(survey.highest_phase), sum_over_ranks(survey.layer_area),
          sum_over_ranks(survey.dissolved_outflow)};
}

}  // namespace meniscus::detail
