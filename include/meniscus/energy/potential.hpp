/// @file
/// The concept of a bulk potential, and the class that holds any.
#pragma once

#include <functional>
#include <memory>
#include <meniscus/core/error.hpp>
#include <meniscus/energy/parts.hpp>
#include <meniscus/energy/profile.hpp>
#include <meniscus/energy/wells.hpp>
#include <string>

namespace meniscus {

/// A double well W = convex + concave with two wells of equal depth at ±1. It has the members
///
///     template <class T> T convex(T phi) const;
///     template <class T> T concave(T phi) const;
///
/// and may add closed forms of what the library otherwise works out: `double tension_factor() const` for c_W,
/// `double profile(double z) const`, and `double max_curvature() const` for max|W″|. One that branches only through
/// select(), min(), max() and abs() runs faster if it says `static constexpr bool branch_free = true`.
template <class P>
concept BulkPotential = detail::HasConvexPart<P> && detail::HasConcavePart<P> && std::copy_constructible<P>;

namespace detail {

/// A potential as its author gave it, less W(1), whether right or wrong.
struct PotentialParts {
  Curve convex{}, concave{}, whole{};
  Magnitude size{};
  Signature signature{};
  std::optional<double> tension_factor{};
  std::function<double(double)> profile{};
  StatedCurvature curvature{};
};

template <class P>
PotentialParts potential_parts(const P& potential) {
  const double at_well = combine(potential, {.convex = 1, .concave = 1})(1.0);
  const double offset = is_finite(at_well) ? at_well : 0;
  PotentialParts parts{.convex = combine(potential, {.convex = 1, .constant = -offset}),
                       .concave = combine(potential, {.concave = 1}),
                       .whole = combine(potential, {.convex = 1, .concave = 1, .constant = -offset}),
                       .signature = signature_of(Combination<P>{potential, {.convex = 1, .concave = 1}}),
                       .curvature = stated_curvature(potential)};
  parts.size.include(parts.convex, offset);
  parts.size.include(parts.concave);
  if constexpr (requires { potential.tension_factor(); }) {
    parts.tension_factor = potential.tension_factor();
  } else {
    static_assert(
        !requires(P other) { other.tension_factor(); }, "tension_factor() must be const");
  }
  if constexpr (requires { potential.profile(0.0); }) {
    parts.profile = [potential](double z) { return potential.profile(z); };
  } else {
    static_assert(
        !requires(P other) { other.profile(0.0); }, "profile(z) must be const");
  }
  return parts;
}

/// The height of W between the wells, which is the scale of its tolerances.
template <class = void>
double barrier_of(const std::vector<CurveSample>& samples, double from = -1, double to = 1) {
  double barrier = 0;
  for (const CurveSample& at : samples) {
    if (at.phi >= from && at.phi <= to && is_finite(at.value)) barrier = std::max(barrier, abs(at.value));
  }
  return barrier;
}

/// A minimum between the wells where W is no more than `slack`. The profile would never get past it.
template <class = void>
std::optional<Fault> third_well(const Curve& w, const std::vector<CurveSample>& samples, double slack) {
  const auto high = [&](const CurveSample& at) { return abs(at.phi) < 1 && at.value > 1e2 * slack; };
  const auto first = std::find_if(samples.begin(), samples.end(), high);
  const auto end = std::find_if(samples.rbegin(), samples.rend(), high).base();
  for (auto at = first; at < end && at + 1 < end; ++at) {
    if (!(is_at_most(at[0].slope, 0) && is_below(0, at[1].slope))) continue;
    double left = at[0].phi, right = at[1].phi;
    for (int halving = 0; halving < 40; ++halving) {
      (w.slope((left + right) / 2) > 0 ? right : left) = (left + right) / 2;
    }
    if (w(left) > slack) continue;
    return Fault{right, barrier_of(samples),
                 fmt::format("W has a third well, as deep as they are, at φ = {:.6f}", right)};
  }
  return std::nullopt;
}

/// Why the samples are not those of a double well with equal wells at ±1.
template <class = void>
std::optional<Fault> shape_fault(const PotentialParts& parts, const std::vector<CurveSample>& samples) {
  const Curve& w = parts.whole;
  for (const CurveSample& at : samples) {
    if (abs(at.phi) > 1 || is_finite(at.value)) continue;
    return Fault{at.phi, infinity(), fmt::format("W is not finite at φ = {:.6g}", at.phi)};
  }
  const double barrier = barrier_of(samples), noise = round_off * parts.size.value, slack = 1e-7 * barrier + noise;
  if (!is_below(1e2 * noise, barrier)) {
    return Fault{0, noise, fmt::format("W has no barrier above its round-off: W(0) − W(1) = {:.3g}", w(0.0))};
  }
  if (const double tilt = w(-1.0); abs(tilt) > slack) {
    return Fault{-1, abs(tilt), fmt::format("the wells differ in depth: W(−1) − W(1) = {:.3g}", tilt)};
  }
  for (const double well : {-1.0, 1.0}) {
    // One-sided slopes, since a well may be a corner.
    for (const double side : {-1.0, 1.0}) {
      const double slope = w.slope(well + side * 1e-13);
      if (!is_below(side * slope, -1e-5 * barrier - round_off * parts.size.slope)) continue;
      return Fault{well, abs(slope), fmt::format("W has no minimum at φ = {}: its slope there is {:.3g}", well, slope)};
    }
  }
  CurveSample lowest;
  for (const CurveSample& at : samples) {
    if (at.value < std::min(lowest.value, -slack - parts.size.value_noise(at))) lowest = at;
  }
  if (lowest.value < 0) {
    return Fault{lowest.phi, -lowest.value,
                 fmt::format("W lies {:.3g} below its wells at φ = {:.6g}", -lowest.value, lowest.phi)};
  }
  return third_well(w, samples, slack);
}

/// The same, with where the wells lie instead and what to do about it.
template <class = void>
std::optional<Fault> well_fault(const PotentialParts& parts, const std::vector<CurveSample>& samples) {
  std::optional<Fault> fault = shape_fault(parts, samples);
  if (!fault) return fault;
  if (const std::string advice = misplaced_wells(parts.whole); !advice.empty()) fault->text += "; " + advice;
  return fault;
}

/// The parts with all that their author left out. Throws InputError unless they are those of a double well.
template <class = void>
[[gnu::cold]] std::shared_ptr<const PotentialParts> completed(const PotentialParts& given) {
  PotentialParts parts = given;
  const auto samples = sample_curve(parts.whole, even_points(-1, 1, 128), parts.size);
  if (const auto fault = well_fault(parts, samples)) {
    throw InputError("the potential must have two wells of equal depth at φ = ±1, but " + fault->text);
  }
  if (!parts.tension_factor || !parts.profile) {
    const PlanarProfile profile(parts.whole, parts.size);
    if (!parts.tension_factor) parts.tension_factor = profile.tension_factor();
    if (!parts.profile) parts.profile = profile;
  }
  if (!parts.curvature.stated) {
    parts.curvature.bound = curvature_bound(parts.whole, parts.signature, parts.size);
  }
  require_positive(*parts.tension_factor, "tension_factor() of the potential");
  require_positive(parts.curvature.bound.value_or(1), "max_curvature() of the potential");
  return std::make_shared<const PotentialParts>(std::move(parts));
}

}  // namespace detail

/// Holds any BulkPotential, with all that follows from it. Copies are cheap.
class AnyPotential {
 public:
  /// Throws InputError unless the potential has two equal wells at ±1. check_energy_stability() tests far more.
  template <BulkPotential P>
  AnyPotential(const P& potential) : AnyPotential(detail::potential_parts(potential)) {}

  /// @cond
  template <detail::ResemblesEnergy P>
  requires(!BulkPotential<P>) AnyPotential(const P& /*wrong*/) { detail::explain_wrong_energy<P>(); }
  explicit AnyPotential(const detail::PotentialParts& parts) : parts_(detail::completed(parts)) {}
  [[nodiscard]] const detail::PotentialParts& parts() const { return *parts_; }
  /// @endcond

  /// W₊ − W(1)
  [[nodiscard]] const Curve& convex() const { return parts_->convex; }
  /// W₋
  [[nodiscard]] const Curve& concave() const { return parts_->concave; }
  /// W − W(1), the sum of the other two.
  [[nodiscard]] const Curve& whole() const { return parts_->whole; }
  /// c_W = 1 / ∫₋₁¹ √(2W) dφ, which turns the physical surface tension into the σ of the equations.
  [[nodiscard]] double tension_factor() const { return parts_->tension_factor.value_or(0); }
  /// φ at the signed distance zε from a flat interface at rest: Φ″ = W′(Φ), Φ(0) = 0, Φ(±∞) = ±1.
  [[nodiscard]] double profile(double z) const {
    return detail::is_infinite(z) ? std::copysign(1.0, z) : parts_->profile(z);
  }
  /// max|W″| on the whole line. Empty if W″ keeps growing far outside the wells, or if W′ jumps.
  [[nodiscard]] std::optional<double> max_curvature() const { return parts_->curvature.bound; }

 private:
  std::shared_ptr<const detail::PotentialParts> parts_;
};

}  // namespace meniscus
