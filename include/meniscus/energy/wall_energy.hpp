/// @file
/// The concept of a wall energy, and the class that holds any.
#pragma once

#include <functional>
#include <memory>
#include <meniscus/core/error.hpp>
#include <meniscus/energy/parts.hpp>
#include <meniscus/energy/samples.hpp>
#include <string>

namespace meniscus {

/// The shape ϑ of the wall energy γ = −σ₁₂ cos θ · ϑ(φ), with ϑ(±1) = ±½ up to a constant, and ϑ′(±1) = 0. It has
///
///     template <class T> T shape(T phi) const;
///
/// which the library splits with the help of max|ϑ″|, or else its own `convex` and `concave`, like a BulkPotential.
/// `max_curvature()` and `branch_free` are optional, and mean what they do there.
template <class E>
concept WallEnergy = detail::HasShapeOrParts<E> && std::copy_constructible<E>;

/// A function as the sum of a convex and a concave one.
struct Split {
  Curve convex{};   ///< Schemes take it at the new time.
  Curve concave{};  ///< Schemes take it at the old time.
};

namespace detail {

/// A wall energy as its author gave it, less its mean at ±1, whether right or wrong.
struct WallParts {
  std::function<Curve(const Weights&)> combine{};
  Signature signature{};
  bool has_split = false;
  double offset = 0;
  Curve whole{};
  Magnitude size{};
  StatedCurvature curvature{};

  /// Fills in what follows from `combine`.
  void complete() {
    const Curve given = combine({.convex = 1, .concave = 1, .shape = 1});
    if (const double mean = (given(1.0) + given(-1.0)) / 2; is_finite(mean)) offset = mean;
    whole = combine({.convex = 1, .concave = 1, .shape = 1, .constant = -offset});
    size.include(combine({.convex = 1, .shape = 1}));
    size.include(combine({.concave = 1}));
  }

  /// The split of sign · ϑ. A change of sign makes the parts trade places.
  [[nodiscard]] Split split(double sign) const {
    const double constant = -sign * offset, square = curvature.bound.value_or(0) / 2;
    if (!has_split) {
      return {combine({.shape = sign, .square = square, .constant = constant}), combine({.square = -square})};
    }
    const Curve first = combine({.convex = sign, .constant = constant}), second = combine({.concave = sign});
    return sign > 0 ? Split{first, second} : Split{second, first};
  }

  /// Why ϑ does not give Young's angle.
  template <class = void>
  [[nodiscard]] std::optional<Fault> rise_fault() const {
    const double rise = whole(1.0) - whole(-1.0);
    if (abs(rise - 1) <= 1e-6 + round_off * size.value) return std::nullopt;
    return Fault{1, abs(rise - 1), fmt::format("ϑ(1) − ϑ(−1) must be 1 to give Young's angle, but is {:.9g}", rise)};
  }
};

template <class E>
WallParts wall_parts(const E& energy) {
  WallParts parts{.combine = [energy](const Weights& weights) { return combine(energy, weights); },
                  .signature = signature_of(Combination<E>{energy, {.convex = 1, .concave = 1, .shape = 1}}),
                  .has_split = HasBothParts<E>,
                  .curvature = stated_curvature(energy)};
  parts.complete();
  return parts;
}

struct SplitWall {
  WallParts parts;
  Split positive, negative;
};

/// The parts with the splits of ϑ and of −ϑ. Throws InputError unless ϑ rises by 1 and can be split.
template <class = void>
[[gnu::cold]] std::shared_ptr<const SplitWall> completed(const WallParts& given) {
  WallParts parts = given;
  if (const auto fault = parts.rise_fault()) throw InputError("in the wall energy, " + fault->text);
  if (!parts.curvature.stated) {
    parts.curvature.bound = curvature_bound(parts.whole, parts.signature, parts.size);
  }
  require_not_negative(parts.curvature.bound.value_or(0), "max_curvature() of the wall energy");
  require(parts.has_split || parts.curvature.bound,
          "ϑ″ of the wall energy has no bound, so ϑ cannot be split; hold shape() constant outside [−1, 1] "
          "and free of kinks, or give convex() and concave()");
  return std::make_shared<const SplitWall>(SplitWall{parts, parts.split(1), parts.split(-1)});
}

}  // namespace detail

/// Holds any WallEnergy, with its splits. Copies are cheap.
class AnyWallEnergy {
 public:
  /// Throws InputError unless ϑ rises by 1 and can be split. check_energy_stability() tests far more.
  template <WallEnergy E>
  AnyWallEnergy(const E& energy) : AnyWallEnergy(detail::wall_parts(energy)) {}

  /// @cond
  template <detail::ResemblesEnergy E>
  requires(!WallEnergy<E>) AnyWallEnergy(const E& /*wrong*/) { detail::explain_wrong_energy<E>(); }
  explicit AnyWallEnergy(const detail::WallParts& parts) : data_(detail::completed(parts)) {}
  [[nodiscard]] const detail::WallParts& parts() const { return data_->parts; }
  /// @endcond

  /// ϑ, with ϑ(±1) = ±½.
  [[nodiscard]] const Curve& whole() const { return data_->parts.whole; }
  /// The split of ϑ for a positive sign, and else of −ϑ. That of γ = kϑ is |k| times `split(k)`.
  [[nodiscard]] const Split& split(double sign) const { return sign > 0 ? data_->positive : data_->negative; }
  /// max|ϑ″| on the whole line, if there is one.
  [[nodiscard]] std::optional<double> max_curvature() const { return data_->parts.curvature.bound; }

 private:
  std::shared_ptr<const detail::SplitWall> data_;
};

}  // namespace meniscus
