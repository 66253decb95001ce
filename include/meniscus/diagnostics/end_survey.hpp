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
EndSurvey survey_ends(const Level<Dim>& level, const std::vector<std::string>& ends) {
  const Mesh<Dim>& mesh = level.mesh();
  EndSurvey survey;
  for (const auto& [name, facets] : mesh.boundaries()) {
    if (std::find(ends.begin(), ends.end(), name) == ends.end()) continue;
    double out = 0, in = 0, dissolved = 0;
    for_facet_points(mesh, facets, [&](const FacetPoint<Dim>& point) {
      const double phi = level.phase.in_cell(point.cell, point.barycentric);
      const double flux = point.area * dot(level.velocity.in_cell(point.cell, point.barycentric), point.normal);
      survey.lowest_phase = std::min(survey.lowest_phase, phi);
      survey.highest_phase = std::max(survey.highest_phase, phi);
      (flux > 0 ? out : in) += std::abs(flux);
      if (std::abs(phi) < 0.95) {
        survey.layer_area += point.area * (1 - phi * phi);
      } else if (flux > 0) {
        dissolved += flux * (phi - std::copysign(1.0, phi)) / 2;
      }
    });
    // What leaves in an eddy comes back.
    if (out > in) survey.dissolved_outflow += dissolved * (out - in) / out;
  }
  return survey;
}

}  // namespace meniscus::detail
