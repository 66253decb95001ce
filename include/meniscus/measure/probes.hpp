/// @file
/// The fields at chosen points.
#pragma once

#include <meniscus/measure/bulk.hpp>
#include <meniscus/measure/term_results.hpp>
#include <meniscus/mesh/cell_finder.hpp>

namespace meniscus {

/// A point with a name.
struct ProbePoint {
  std::string name{};  ///< For tables and messages.
  Position at{};       ///< In m.
};

/// What a ProbePoint reads.
template <int Dim>
struct ProbeReading {
  std::string name{};         ///< Of the probe.
  double phase = 0;           ///< φ
  double pressure = 0;        ///< In Pa, counted as measure_boundaries() counts it.
  Point<Dim> velocity{};      ///< In m/s.
  NamedNumbers companions{};  ///< The value of each of the term_fields().
};

namespace detail {

/// Each probe has a place on one process. The facets of a round solid move a little as the mesh refines, so a point
/// just beyond them still counts.
template <int Dim>
std::vector<std::optional<CellPlace<Dim>>> places_of(const Mesh<Dim>& mesh, const std::vector<ProbePoint>& probes) {
  const CommunicatorScope scope(mesh.communicator());
  double slack = 0;
  for (const SolidBall& ball : mesh.data().round_solids) slack = std::max(slack, 0.02 * ball.radius);
  std::vector<Point<Dim>> points;
  points.reserve(probes.size());
  for (const ProbePoint& probe : probes) points.push_back(resized<Dim>(probe.at));
  auto places = find_cells(mesh, points, slack);
  for (std::size_t k = 0; k < probes.size(); ++k) {
    const bool is_point = is_finite(norm(probes[k].at)) && (Dim == 3 || probes[k].at[2] == 0);
    require(is_point && on_any_rank(places[k].has_value()), "the probe `{}` at {} lies outside the fluids",
            probes[k].name, coordinates(points[k]));
  }
  return places;
}

}  // namespace detail

/// Throws InputError if a probe lies outside the mesh.
template <int Dim>
std::vector<ProbeReading<Dim>> read_probes(const Problem& problem, const Level<Dim>& level,
                                           const std::vector<ProbePoint>& probes) {
  std::vector<ProbeReading<Dim>> readings;
  if (probes.empty()) return readings;
  const detail::Bulk<Dim> bulk(problem, level);
  const NamedFields<Dim> fields = term_fields(problem, level);
  const detail::CommunicatorScope scope(level.mesh().communicator());
  for (const auto& place : detail::places_of(level.mesh(), probes)) {
    const auto value = [&](const auto& field) {
      return detail::sum_over_ranks(place ? field.in_cell(place->cell, place->barycentric)
                                          : decltype(field.at_node(0)){});
    };
    ProbeReading<Dim> reading{probes[readings.size()].name, value(level.phase), value(level.pressure),
                              value(level.velocity)};
    if (level.phase_bubbles) reading.phase += value(*level.phase_bubbles);
    reading.pressure -=
        detail::sum_over_ranks(place ? bulk.at_vertex(level.mesh().cells()[place->cell][0]).pressure : 0);
    for (const auto& [name, field] : fields) reading.companions.emplace_back(name, value(field));
    readings.push_back(std::move(reading));
  }
  return readings;
}

}  // namespace meniscus
