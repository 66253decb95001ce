/// @file
/// The pressure at an open end that keeps the fluids at rest under gravity.
#pragma once

#include <map>
#include <memory>
#include <meniscus/model/fluid_column.hpp>
#include <meniscus/model/validation.hpp>

namespace meniscus {
namespace detail {

/// How well the pressure of an open end balances the weight of the fluids along it, at t = 0.
struct PressureBalance {
  double weight = 0;        // the range of the hydrostatic pressure
  double rounding = 0;      // the range of what the thickness of the interface adds to that
  double excess = 0;        // the mean of the given pressure less the hydrostatic one
  double spread = 0;        // the range of that difference
  double slant = 0;         // the largest sine of the angle between gravity and the side, where a surface meets that
  double sharp_spread = 0;  // the same for sharp interfaces
};

template <int Dim>
PressureBalance pressure_balance(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                                 const std::string& name) {
  const Expression& given = std::get<Open>(problem.boundaries.at(name)).pressure;
  const FluidColumns<Dim> columns(problem, mesh, initial, name);
  // Some hundred facets tell enough, but each needs the points at which an interface crosses it.
  const std::vector<Facet>& facets = mesh.boundaries().at(name);
  std::vector<double> weight, rounding, excess, sharp_excess;
  double slant = 0;
  const auto sample = [&](const Point<Dim>& x) {
    const auto [diffuse, sharp] = columns.weight_above(x);
    const double pressure = given(resized<3>(x), 0);
    weight.push_back(diffuse);
    rounding.push_back(diffuse - sharp);
    excess.push_back(pressure - diffuse);
    sharp_excess.push_back(pressure - sharp);
  };
  for (std::size_t k = 0; k < facets.size(); ++k) {
    const auto corners = mesh.corners(facets[k].cell);
    // Along a level facet gravity asks for nothing, whatever lies above it.
    const double tilt = columns.upward_part(SimplexGeometry<Dim>(corners).outward_normal(facets[k].side));
    if (tilt > 1 - 1e-6) continue;
    const Point<Dim>& first = corners[(facets[k].side + 1) % (Dim + 1)];
    for (int i = 2; i <= Dim; ++i) {
      const Point<Dim>& other = corners[(facets[k].side + i) % (Dim + 1)];
      if (const auto surface = columns.surface_between(first, other)) {
        sample(*surface);
        slant = std::max(slant, tilt);
      }
      if (k % (facets.size() / 200 + 1) != 0) continue;
      sample(first);
      sample(other);
    }
  }
  if (weight.empty()) sample(mesh.corners(facets[0].cell)[(facets[0].side + 1) % (Dim + 1)]);
  const auto range = [](const std::vector<double>& values) {
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    return *high - *low;
  };
  return {.weight = range(weight),
          .rounding = range(rounding),
          .excess = std::accumulate(excess.begin(), excess.end(), 0.0) / static_cast<double>(excess.size()),
          .spread = range(excess),
          .slant = slant,
          .sharp_spread = range(sharp_excess)};
}

/// `pick(weight)` for the column above each point. The steps ask for the same points again and again.
template <int Dim, class Pick>
Expression column_expression(FluidColumns<Dim> columns, Pick pick) {
  using Known = std::map<std::array<double, 3>, double>;
  return [columns = std::move(columns), pick, known = Known()](const Position& x) mutable {
    if (known.size() > 1'000'000) known.clear();
    const std::array key{x[0], x[1], x[2]};
    const auto found = known.find(key);
    if (found != known.end()) return found->second;
    return known[key] = pick(columns.weight_above(resized<Dim>(x)));
  };
}

}  // namespace detail

/// The weight of the fluids as they lie at the start, as the pressure of the open end `boundary`. It is zero at the
/// highest point of the mesh, and follows the diffuse profile of the density. A drop counts only if the boundary cuts
/// it, and gravity along a periodic axis not at all. It does not read `problem.boundaries`.
template <int Dim>
Expression hydrostatic_pressure(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                                const std::string& boundary) {
  return detail::column_expression(detail::FluidColumns<Dim>(problem, mesh, initial, boundary),
                                   [](const detail::ColumnWeight& weight) { return weight.diffuse; });
}

/// The pressure of sharp layers has a kink at each surface, and would stir a diffuse one. If the pressure of the open
/// end `boundary` is of that kind, this gives it with its kinks rounded as the density is. Otherwise it gives nothing.
template <int Dim>
std::optional<Expression> rounded_pressure(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                                           const std::string& boundary) {
  const auto entry = problem.boundaries.find(boundary);
  detail::require(entry != problem.boundaries.end() && std::holds_alternative<Open>(entry->second),
                  "the problem has no open end `{}`", boundary);
  const detail::PressureBalance balance = detail::pressure_balance(problem, mesh, initial, boundary);
  if (balance.rounding <= 1e-9 * balance.weight || balance.sharp_spread > 0.5 * balance.spread) return std::nullopt;
  const auto rounding = [](const detail::ColumnWeight& weight) { return weight.diffuse - weight.sharp; };
  return std::get<Open>(entry->second).pressure +
         detail::column_expression(detail::FluidColumns<Dim>(problem, mesh, initial, boundary), rounding);
}

}  // namespace meniscus
