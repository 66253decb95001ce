#include "raster.hpp"

#include <meniscus/mesh/cell_finder.hpp>
#include <meniscus/model/phase_field.hpp>
#include <nlohmann/json.hpp>

#include "packed.hpp"

namespace driver {
namespace {

using namespace meniscus;

std::pair<double, double> range_of(const ScalarField<2, 1>& field, const Vector& phase, bool on_interface) {
  const Vector& values = field.values;
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (int node = 0; node < values.size(); ++node) {
    if (on_interface && std::abs(phase[node]) > 0.6) continue;
    low = std::min(low, values[node]);
    high = std::max(high, values[node]);
  }
  low = detail::min_over_ranks(low);
  high = detail::max_over_ranks(high);
  if (low > high) return value_range(field);
  return {low, high};
}

}  // namespace

nlohmann::json rasters_json(const Level<2>& level) {
  const Point<2> corner = level.mesh().bounds()[0], size = level.mesh().bounds()[1] - corner;
  const double spacing = std::max(std::sqrt(size[0] * size[1] / 9000), std::max(size[0], size[1]) / 400);
  std::array<int, 2> count{};
  for (int i = 0; i < 2; ++i) count[i] = std::max(2, static_cast<int>(std::lround(size[i] / spacing)));
  std::vector<Point<2>> points;
  for (int row = 0; row < count[1]; ++row) {
    for (int column = 0; column < count[0]; ++column) {
      const Point<2> middle{(column + 0.5) * size[0] / count[0], (row + 0.5) * size[1] / count[1]};
      points.push_back(corner + middle);
    }
  }
  const auto places = detail::find_cells(level.mesh(), points, spacing);
  nlohmann::json rasters = nlohmann::json::object();
  for (const auto& [name, field] : level.companions) {
    if (detail::on_any_rank(!field.values.allFinite())) continue;
    const bool on_interface = name == "coverage" || name == "tension";
    const auto [low, high] = range_of(field, level.phase.values, on_interface);
    std::vector<double> values;
    for (const auto& place : places) {
      const double share =
          place && high > low ? (field.in_cell(place->cell, place->barycentric) - low) / (high - low) : 0;
      values.push_back(place ? 1 + std::round(254 * std::clamp(share, 0.0, 1.0)) : 0);
    }
    detail::sum_each_over_ranks(values);
    rasters[name] = {{"count", count},
                     {"low", low},
                     {"high", high},
                     {"on_interface", on_interface},
                     {"values", packed(std::vector<std::uint8_t>(values.begin(), values.end()))}};
  }
  return rasters;
}

}  // namespace driver
