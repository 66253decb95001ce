/// @file
/// Samples a Curve closely enough to see its kinks, jumps and spikes, and bounds its curvature.
#pragma once

#include <algorithm>
#include <limits>
#include <meniscus/energy/curve.hpp>
#include <meniscus/energy/landmarks.hpp>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// How much of the magnitude of its terms a computed function may be off by.
inline constexpr double round_off = 64 * std::numeric_limits<double>::epsilon();

struct CurveSample {
  double phi = 0, value = 0, slope = 0, curvature = 0;
  [[nodiscard]] bool finite() const { return is_finite(value) && is_finite(slope) && is_finite(curvature); }
};

inline CurveSample sample_at(const Curve& curve, double phi) {
  const Dual<Dual<double>> f = curve.expand(phi);
  return {phi, f.value.value, f.value.slope, f.slope.slope};
}

/// The size of the terms that make up a function on [−1, 1]. Its own values can be far smaller, by cancellation.
struct Magnitude {
  double value = 0, slope = 0;

  /// Widens the magnitude by a term. `offset` is a constant that was taken out of it.
  void include(const Curve& curve, double offset = 0) {
    for (const double phi : {-1.0, -0.7, -0.3, 0.0, 0.3, 0.7, 1.0}) {
      const CurveSample at = sample_at(curve, phi);
      if (is_finite(at.slope)) slope = std::max(slope, abs(at.slope));
      if (is_finite(at.value)) value = std::max({value, abs(at.value) + abs(offset), slope});
    }
  }
  [[nodiscard]] double value_noise(const CurveSample& at) const {
    return round_off * (value + abs(at.value) + abs(at.phi * at.slope));
  }
  [[nodiscard]] double slope_noise(const CurveSample& at) const {
    return round_off * (slope + abs(at.slope) + abs(at.phi * at.curvature));
  }
};

/// Whether a cubic through two samples explains their values, slopes and curvatures.
inline bool resolved(const CurveSample& a, const CurveSample& b, const Magnitude& size) {
  if (!a.finite() || !b.finite()) return a.finite() == b.finite();
  const double h = b.phi - a.phi, slack = 1e-3 * h * (abs(a.curvature) + abs(b.curvature));
  const double bend = b.slope - a.slope - h * (a.curvature + b.curvature) / 2;
  const double rise = b.value - a.value - h * (a.slope + b.slope) / 2 + h * h * (b.curvature - a.curvature) / 12;
  return abs(bend) <= slack + size.slope_noise(a) + size.slope_noise(b) &&
         abs(rise) <= h * slack + size.value_noise(a) + size.value_noise(b);
}

/// Samples at the ascending `points`, and bisects between them wherever the curve is not resolved.
template <class = void>
std::vector<CurveSample> sample_curve(const Curve& curve, const std::vector<double>& points, const Magnitude& size) {
  std::vector<CurveSample> samples{sample_at(curve, points.front())}, pending;
  samples.reserve(points.size() + 1000);
  std::size_t spare = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    // A curve that is rough everywhere must not take for ever, nor starve the points that come later.
    spare = std::min<std::size_t>(i == 1 ? 4000 : spare + 8, 4000);
    pending.push_back(sample_at(curve, points[i]));
    while (!pending.empty()) {
      const CurveSample &a = samples.back(), &b = pending.back();
      if (spare > 0 && b.phi - a.phi > 1e-13 * (1 + abs(a.phi)) && !resolved(a, b, size)) {
        --spare;
        pending.push_back(sample_at(curve, (a.phi + b.phi) / 2));
      } else {
        samples.push_back(b);
        pending.pop_back();
      }
    }
  }
  return samples;
}

/// The sample with the largest |f″|, sharpened by a search around it. Empty if f′ jumps or is not finite.
template <class = void>
std::optional<CurveSample> sharpest_bend(const Curve& curve, const std::vector<CurveSample>& samples,
                                         const Magnitude& size) {
  std::size_t best = 0;
  double steepest = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const CurveSample &a = samples[i - 1], &b = samples[i];
    if (!a.finite() || !b.finite()) return std::nullopt;
    if (abs(b.curvature) > abs(samples[best].curvature)) best = i;
    const double turn = abs(b.slope - a.slope) - size.slope_noise(a) - size.slope_noise(b);
    steepest = std::max(steepest, turn / (b.phi - a.phi));
  }
  CurveSample top = samples[best];
  double reach = samples[std::min(best + 1, samples.size() - 1)].phi - samples[best > 0 ? best - 1 : 0].phi;
  for (int halving = 0; halving < 50; ++halving) {
    reach /= 2;
    for (const double phi : {top.phi - reach, top.phi + reach}) {
      if (abs(curve.curvature(phi)) > abs(top.curvature)) top = sample_at(curve, phi);
    }
  }
  // The second test finds a pole of f″, such as that of |φ|^1.5.
  const double beside = std::max(abs(curve.curvature(top.phi - 1e-11)), abs(curve.curvature(top.phi + 1e-11)));
  if (steepest > 2 * abs(top.curvature) || !is_at_most(abs(top.curvature), 1.5 * beside)) return std::nullopt;
  return top;
}

/// The sample with the largest |f″| on the whole line, given samples on [−2, 2]. Empty if f″ has no bound.
template <class = void>
std::optional<CurveSample> curvature_peak(const Curve& curve, const std::vector<CurveSample>& samples,
                                          const Magnitude& size) {
  std::optional<CurveSample> peak = sharpest_bend(curve, samples, size);
  if (!peak) return peak;
  constexpr int per_octave = 16, octaves = 20;
  for (const double side : {-2.0, 2.0}) {
    // A formula may overflow although its f″ is bounded, so growth is judged over the last octaves that it reaches.
    std::vector<double> record;
    for (int i = 0; i <= per_octave * octaves; ++i) {
      const CurveSample at = sample_at(curve, side * std::exp2(double(i) / per_octave));
      if (!at.finite()) break;
      if (abs(at.curvature) > abs(peak->curvature)) peak = at;
      record.push_back(abs(peak->curvature));
    }
    constexpr std::size_t window = 2 * per_octave;
    if (record.size() <= window || record.back() > 1.01 * record[record.size() - 1 - window]) return std::nullopt;
  }
  return peak;
}

/// max|f″| on the whole line, if there is one.
template <class = void>
std::optional<double> curvature_bound(const Curve& curve, const Signature& signature, const Magnitude& size) {
  const auto peak = curvature_peak(curve, sample_curve(curve, telling_points(signature, -2, 2, 1024, 2), size), size);
  return peak ? std::optional(abs(peak->curvature)) : std::nullopt;
}

}  // namespace meniscus::detail
