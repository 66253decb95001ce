/// @file
/// The conditions that the energy inequality puts on a potential and on a wall energy.
#pragma once

#include <meniscus/energy/potential.hpp>
#include <meniscus/energy/wall_energy.hpp>
#include <meniscus/testing/convexity.hpp>

namespace meniscus::detail {

/// Faults count for |φ| up to this. Runs hardly ever get further, so faults up to `surveyed_range` are only reported.
inline constexpr double judged_range = 1.5, surveyed_range = 10;

struct NamedPart {
  std::string_view name;
  Curve curve;
  double sign;
};

/// Judges that the parts are finite, continuous and bent the right way. False if they are not even finite.
template <class = void>
[[gnu::cold]] bool judge_parts(const std::vector<NamedPart>& parts, const std::vector<double>& points,
                               const Signature& signature, const Magnitude& size, double scale, Verdict& verdict) {
  const auto violations = [&](const NamedPart& part, const std::vector<double>& at) {
    return SampledPart{part.name, sample_curve(part.curve, at, size), size, scale}.violations(part.sign);
  };
  const auto below = telling_points(signature, -surveyed_range, -judged_range, 512, 2);
  const auto above = telling_points(signature, judged_range, surveyed_range, 512, 2);
  for (const NamedPart& part : parts) {
    const std::vector<Violation> found = violations(part, points);
    verdict.violations.insert(verdict.violations.end(), found.begin(), found.end());
    if (!found.empty()) continue;
    verdict.covered.push_back(fmt::format("{} is finite{} on [−{}, {}]", part.name,
                                          part.sign == 0  ? " and continuous"
                                          : part.sign > 0 ? ", continuous and convex"
                                                          : ", continuous and concave",
                                          judged_range, judged_range));
    std::vector<Violation> far = violations(part, above);
    if (far.empty()) far = violations(part, below);
    if (!far.empty()) {
      verdict.not_covered.push_back(fmt::format("runs in which |φ| exceeds {}: {}", judged_range, far[0].message));
    }
  }
  return !verdict.violation(Condition::finite);
}

/// Compares a stated max|f″| with the real one, which it returns.
template <class = void>
[[gnu::cold]] std::optional<double> judge_curvature(const Curve& whole, const Signature& signature,
                                                    const Magnitude& size, const StatedCurvature& stated,
                                                    Verdict& verdict) {
  const auto peak = curvature_peak(whole, sample_curve(whole, telling_points(signature, -2, 2, 4096, 1.5), size), size);
  const std::optional<double> real = peak ? std::optional(abs(peak->curvature)) : std::nullopt;
  if (!stated.bound) return real;
  if (!peak) {
    verdict.violations.push_back(
        {.condition = Condition::closed_form,
         .size = infinity(),
         .message =
             fmt::format("max_curvature() is {:.9g}, but the second derivative has no bound: there is a kink, or it "
                         "keeps growing far outside [−1, 1]",
                         *stated.bound)});
  } else if (const double bend = abs(peak->curvature); !is_at_most(bend * (1 - 1e-5), *stated.bound)) {
    verdict.violations.push_back(
        violation_of(Condition::closed_form,
                     {peak->phi, bend - *stated.bound,
                      fmt::format("max_curvature() is {:.9g}, but the second derivative is {:.9g} at φ = {:.9g}",
                                  *stated.bound, peak->curvature, peak->phi)}));
  } else {
    verdict.covered.push_back(
        fmt::format("max_curvature() = {:.6g} is no less than the real {:.6g}", *stated.bound, bend));
  }
  return real;
}

template <class = void>
[[gnu::cold]] void judge_closed_forms(const PotentialParts& parts, double barrier, Verdict& verdict) {
  const PlanarProfile real(parts.whole, parts.size);
  const double slack = 1e-5 + 2 * real.gap() * real.gap();
  if (parts.tension_factor) {
    const double error = abs(*parts.tension_factor - real.tension_factor());
    if (error <= 1e-5 * real.tension_factor()) {
      verdict.covered.emplace_back("tension_factor() agrees with 1/∫√(2W) dφ");
    } else {
      verdict.violations.push_back(
          {.condition = Condition::closed_form,
           .size = error,
           .message = fmt::format("tension_factor() is {:.9g}, but c_W = 1/∫√(2W) dφ is {:.9g}", *parts.tension_factor,
                                  real.tension_factor())});
    }
  }
  if (!parts.profile) return;
  double worst_z = 0, worst = 0;
  // Dense across the interface, and out to ten thousand times its width.
  for (const double stretched : even_points(-10, 10, 8000)) {
    const double z = sinh(stretched) / sqrt(barrier), error = abs(parts.profile(z) - real(z));
    if (error <= worst) continue;
    worst_z = z;
    worst = is_nan(error) ? infinity() : error;
  }
  if (worst <= slack) {
    verdict.covered.emplace_back("profile() solves Φ″ = W′(Φ) with Φ(0) = 0");
  } else {
    verdict.violations.push_back(violation_of(
        Condition::closed_form,
        {real(worst_z), worst,
         fmt::format("profile({:.6g}) is {:.9g}, but the solution of Φ″ = W′(Φ) with Φ(0) = 0 is {:.9g} there", worst_z,
                     parts.profile(worst_z), real(worst_z))}));
  }
}

template <class = void>
std::vector<double> judged_points(const Signature& signature) {
  return telling_points(signature, -judged_range, judged_range, 6144, 1.3);
}

template <class = void>
[[gnu::cold]] Verdict judge_pointwise(const PotentialParts& parts) {
  Verdict verdict{.subject = "The potential"};
  const std::vector<double> points = judged_points(parts.signature);
  const std::vector<CurveSample> samples = sample_curve(parts.whole, points, parts.size);
  const double barrier = barrier_of(samples);
  if (!judge_parts({{"the convex part", parts.convex, 1}, {"the concave part", parts.concave, -1}}, points,
                   parts.signature, parts.size, barrier, verdict)) {
    // A logarithm of a concentration ends at 0 and 1, so its wells say more than where it is not finite.
    if (find_wells(parts.whole).size() < 2) return verdict;
    if (const std::string advice = misplaced_wells(parts.whole); !advice.empty()) {
      verdict.violations.push_back(violation_of(Condition::wells, {1, infinity(), advice}));
    }
    return verdict;
  }
  if (const auto fault = well_fault(parts, samples)) {
    verdict.violations.push_back(violation_of(Condition::wells, *fault));
    return verdict;
  }
  verdict.covered.emplace_back("W has two wells of equal depth at ±1, and no deeper one");
  judge_closed_forms(parts, barrier, verdict);
  if (parts.curvature.bound) judge_curvature(parts.whole, parts.signature, parts.size, parts.curvature, verdict);
  return verdict;
}

/// A wall energy that slopes at ±1 pulls φ away from its wells all along the wall.
template <class = void>
[[gnu::cold]] std::optional<Fault> slope_fault(const WallParts& parts) {
  for (const double phi : {-1 - 1e-13, -1 + 1e-13, 1 - 1e-13, 1 + 1e-13}) {
    const double slope = parts.whole.slope(phi), well = std::round(phi);
    if (abs(slope) <= 1e-5 + round_off * parts.size.slope) continue;
    return Fault{well, abs(slope),
                 fmt::format("ϑ must be flat at the wells, but its slope is {:.3g} at φ = {}", slope, well)};
  }
  return std::nullopt;
}

template <class = void>
[[gnu::cold]] Verdict judge_pointwise(const WallParts& parts) {
  Verdict verdict{.subject = "The wall energy"};
  std::vector<NamedPart> named{{"the shape", parts.whole, 0}};
  if (parts.has_split) {
    const Split split = parts.split(1);
    named = {{"the convex part", split.convex, 1}, {"the concave part", split.concave, -1}};
  }
  if (!judge_parts(named, judged_points(parts.signature), parts.signature, parts.size, 1, verdict)) return verdict;
  for (const auto& fault : {parts.rise_fault(), slope_fault(parts)}) {
    if (fault) verdict.violations.push_back(violation_of(Condition::wells, *fault));
  }
  if (!verdict.violation(Condition::wells)) {
    verdict.covered.emplace_back("ϑ rises by 1 from −1 to 1, and is flat at both");
  }
  if (!judge_curvature(parts.whole, parts.signature, parts.size, parts.curvature, verdict) && !parts.has_split) {
    verdict.violations.push_back({.condition = Condition::bounded_curvature,
                                  .size = infinity(),
                                  .message = "ϑ″ has no bound, so ϑ cannot be split; hold shape() constant outside "
                                             "[−1, 1] and free of kinks, or give convex() and concave()"});
  }
  return verdict;
}

/// Tells a wall energy from a potential where both have two parts: it runs one way between ±1, and levels out there.
template <class = void>
bool looks_like_wall_energy(const Curve& whole) {
  const double rise = whole(1.0) - whole(-1.0);
  const auto points = even_points(-1, 1, 16);
  const auto turns_back = [&](double a, double b) { return (whole(b) - whole(a)) * rise < 0; };
  return abs(whole.slope(-1.0)) + abs(whole.slope(1.0)) < abs(rise) / 2 &&
         std::adjacent_find(points.begin(), points.end(), turns_back) == points.end();
}

}  // namespace meniscus::detail
