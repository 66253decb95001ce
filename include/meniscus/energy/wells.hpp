/// @file
/// Finds the wells of a potential that does not have them at ±1, to tell its author how to put them there.
#pragma once

#include <algorithm>
#include <meniscus/core/error.hpp>
#include <meniscus/energy/samples.hpp>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Points out to |φ| = 10⁶, which crowd towards 0 and ±1, where the domain of a logarithm tends to end.
template <class = void>
std::vector<double> well_search_points() {
  std::vector<double> points = even_points(-2, 2, 512);
  for (int i = -40 * 32; i <= 20 * 32; ++i) {
    const double distance = std::exp2(i / 32.0);
    points.insert(points.end(), {-distance, distance});
    if (i < 0 && i % 8 == 0) points.insert(points.end(), {distance - 1, 1 - distance});
  }
  std::sort(points.begin(), points.end());
  return points;
}

/// The local minima of a curve, the deepest first.
template <class = void>
std::vector<CurveSample> find_wells(const Curve& curve) {
  std::vector<CurveSample> wells;
  std::optional<double> falling;  // the last φ at which the curve fell
  for (const double phi : well_search_points()) {
    const CurveSample at = sample_at(curve, phi);
    if (!is_finite(at.value)) {
      falling.reset();
    } else if (is_below(at.slope, 0)) {
      falling = phi;
    } else if (falling && is_below(0, at.slope)) {
      double left = *falling, right = phi;
      for (int halving = 0; halving < 60; ++halving) {
        const double middle = (left + right) / 2;
        (is_below(curve.slope(middle), 0) ? left : right) = middle;
      }
      if (is_finite(curve(right))) wells.push_back(sample_at(curve, right));
      falling.reset();
    }
  }
  std::stable_sort(wells.begin(), wells.end(), [](const auto& a, const auto& b) { return a.value < b.value; });
  return wells;
}

/// Where the wells lie and how to bring them to ±1. Empty if they are there, or if there are none.
template <class = void>
[[gnu::cold]] std::string misplaced_wells(const Curve& w) {
  const std::vector<CurveSample> wells = find_wells(w);
  if (wells.empty()) return "";
  // Bisection only comes close to a well at 0.
  const auto tidy = [](double phi) { return abs(phi) < 1e-14 ? 0.0 : phi; };
  if (wells.size() == 1) return fmt::format("it has only one well, at φ = {:.6g}", tidy(wells[0].phi));
  const auto at_one = [](const CurveSample& well) { return abs(abs(well.phi) - 1) < 1e-7; };
  if (std::count_if(wells.begin(), wells.end(), at_one) >= 2) return "";

  const double low = tidy(std::min(wells[0].phi, wells[1].phi)), high = tidy(std::max(wells[0].phi, wells[1].phi));
  const double middle = (low + high) / 2, half = (high - low) / 2;
  const double tilt = wells[1].value - wells[0].value, barrier = w(middle) - wells[0].value;
  const std::string place = fmt::format("its wells lie at φ = {:.6g} and {:.6g}", low, high);
  if (tilt > 1e-7 * barrier) {
    return fmt::format("{}, and one is {:.3g} deeper; first subtract their common tangent from W", place, tilt);
  }
  const std::string shift = abs(middle) < 1e-12 * half ? "" : fmt::format("{:.12g} + ", middle);
  return fmt::format("{}; write {}{:.12g} * phi for phi in both parts", place, shift, half);
}

}  // namespace meniscus::detail
