/// @file
/// Reads from the samples of a function whether it is finite, continuous and convex.
#pragma once

#include <fmt/format.h>

#include <meniscus/energy/parts.hpp>
#include <meniscus/energy/samples.hpp>
#include <meniscus/testing/verdict.hpp>
#include <string_view>

namespace meniscus::detail {

inline Violation violation_of(Condition condition, const Fault& fault) {
  return {.condition = condition, .phi = fault.phi, .size = fault.size, .message = fault.text};
}

/// One part of an energy, sampled.
struct SampledPart {
  std::string_view name;
  std::vector<CurveSample> samples;
  Magnitude size;
  double scale;  ///< Of the whole energy. Rounded constants may leave 1e-8 of it where two branches meet.

  /// The stretch nearest to φ = 0 where the part is undefined. f″ may be so at single points.
  template <class = void>
  [[nodiscard]] std::optional<Fault> undefined() const {
    std::optional<Fault> nearest;
    for (std::size_t first = 0, last = 0; first < samples.size(); first = ++last) {
      if (samples[first].finite()) continue;
      bool value = false, slope = false;
      for (;; ++last) {
        value = value || !is_finite(samples[last].value);
        slope = slope || !is_finite(samples[last].slope);
        if (last + 1 == samples.size() || samples[last + 1].finite()) break;
      }
      const double from = samples[first].phi, to = samples[last].phi, phi = std::clamp(0.0, from, to);
      if ((!value && !slope && to - from < 1e-9) || (nearest && abs(nearest->phi) < abs(phi))) continue;
      const char* what = value ? "" : slope ? "the slope of " : "the second derivative of ";
      nearest = Fault{phi, infinity(),
                      fmt::format("{}{} is not finite, or throws, from φ = {:.6g} to {:.6g}", what, name, from, to)};
    }
    return nearest;
  }

  /// The largest change of value that the slopes do not explain.
  template <class = void>
  [[nodiscard]] std::optional<Fault> jump() const {
    std::optional<Fault> worst;
    for (std::size_t i = 1; i < samples.size(); ++i) {
      const CurveSample &a = samples[i - 1], &b = samples[i];
      const double h = b.phi - a.phi, gap = b.value - a.value - h * (a.slope + b.slope) / 2;
      // Bisection has narrowed every real jump, so a wide cell with a gap holds only a feature that it gave up on.
      const double smooth = h * (abs(a.slope) + abs(b.slope)) + (h > 1e-9 ? 1e3 * h * scale : 0);
      const double slack = 1e-8 * scale + smooth + size.value_noise(a) + size.value_noise(b);
      if (!is_below(slack, abs(gap)) || (worst && worst->size >= abs(gap))) continue;
      worst = Fault{b.phi, abs(gap),
                    fmt::format("{} is not continuous: it jumps by {:.3g} at φ = {:.6g}", name, gap, b.phi)};
    }
    return worst;
  }

  /// The largest fall of sign · f′. The slope tells more than f″, which misses kinks and has more round-off.
  template <class = void>
  [[nodiscard]] std::optional<Fault> wrong_bend(double sign) const {
    struct Fall {
      const CurveSample *top, *bottom, *sharpest;
      double depth;
    };
    const CurveSample *top = samples.data(), *sharpest = top;
    Fall worst{top, top, top, 0};
    for (const CurveSample& at : samples) {
      const double depth = sign * (top->slope - at.slope);
      if (depth <= 0) top = sharpest = &at;
      if (sign * at.curvature < sign * sharpest->curvature) sharpest = &at;
      const double noise = 4 * (size.slope_noise(*top) + size.slope_noise(at));
      const bool explained = -2 * sign * sharpest->curvature * (at.phi - top->phi) > depth;
      if (depth > noise + (explained ? 0 : 1e-8 * scale) && depth > worst.depth) worst = {top, &at, sharpest, depth};
    }
    if (worst.depth == 0) return std::nullopt;

    const std::string start = fmt::format("{} is not {}", name, sign > 0 ? "convex" : "concave");
    for (const CurveSample* at = worst.top; at < worst.bottom; ++at) {
      const double turn = at[1].slope - at->slope;
      if (at[1].phi - at->phi > 1e-11 || -sign * turn < worst.depth / 2) continue;
      return Fault{
          at[1].phi, abs(turn),
          fmt::format("{}: it has a kink at φ = {:.6g}, where its slope jumps by {:.3g}", start, at[1].phi, turn)};
    }
    const CurveSample& at = *worst.sharpest;
    return Fault{
        at.phi, abs(at.curvature),
        fmt::format(
            "{}: its second derivative is {:.3g} at φ = {:.6g}, and its slope {} by {:.3g} between {:.6g} and {:.6g}",
            start, at.curvature, at.phi, sign > 0 ? "falls" : "rises", worst.depth, worst.top->phi, worst.bottom->phi)};
  }

  /// `sign` is 1 for a convex part, −1 for a concave one, and 0 for one that may bend either way.
  template <class = void>
  [[nodiscard]] std::vector<Violation> violations(double sign) const {
    if (const auto fault = undefined()) return {violation_of(Condition::finite, *fault)};
    std::vector<Violation> found;
    if (const auto fault = jump()) found.push_back(violation_of(Condition::continuous, *fault));
    if (const auto fault = sign == 0 ? std::nullopt : wrong_bend(sign)) {
      found.push_back(violation_of(sign > 0 ? Condition::convex : Condition::concave, *fault));
    }
    return found;
  }
};

}  // namespace meniscus::detail
