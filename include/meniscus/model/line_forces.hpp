/// @file
/// The forces of a wall on a contact line, spread over the diffuse layer in proportion to ϑ′(φ). Each then shifts the
/// cosine of the angle by just its size, whatever ε and the profile are.
///
/// They are not inlined, so that the kernels of other walls stay small. T is a Pack or a Dual of one.
#pragma once

#include <meniscus/energy/curve.hpp>
#include <meniscus/energy/wall_law.hpp>
#include <vector>

namespace meniscus::detail {

/// The stiffness of the spring through which a wall holds a line: the cosine that it gives for a unit change of ϑ.
/// Between its two angles, a line yields by some 0.03 ε.
inline constexpr double grip_stiffness = 50;

/// Of the spring in series with a slider, where `stretch` is ϑ less its value when the spring is slack.
template <class T, class Hold>
MENISCUS_INLINE T grip_force(const T& stretch, const Hold& hold) {
  return min(max(grip_stiffness * stretch, T(-hold)), T(hold));
}

struct LineForces {
  Curve shape{};  // ϑ
  double thickness = 0, tension = 0, friction = 0;
  std::vector<AnyWallLaw> laws{};

  /// The r for which rB = ζUϑ′. `square` is that of the gradient of φ along the wall.
  template <class T>
  [[nodiscard, gnu::noinline]] T relaxation(const T& phi, const T& square) const {
    const T share = max(shape.slope(phi), T(0.0));
    return friction * share / steepness(share, square);
  }

  /// σ₁₂ F(U) ϑ′, where `rate` is that of φ in the frame of the wall.
  template <class T>
  [[nodiscard, gnu::noinline]] T drag(const T& phi, const T& square, const T& rate, const Pack& cosine,
                                      const Pack& hold) const {
    const T share = max(shape.slope(phi), T(0.0)), speed = rate / steepness(share, square);
    const Pack shares = Dual<Pack>(share).value, speeds = Dual<Pack>(speed).value;
    Dual<Pack> force(0.0);
    for (int lane = 0; lane < lanes; ++lane) {
      if (shares.raw[lane] == 0) continue;
      const double start = cosine.raw[lane] + (speeds.raw[lane] < 0 ? hold.raw[lane] : -hold.raw[lane]);
      for (const AnyWallLaw& law : laws) {
        const Dual<double> part = law.force({speeds.raw[lane], 1.0}, std::clamp(start, -1.0, 1.0));
        force.value.raw[lane] += part.value;
        force.slope.raw[lane] += part.slope;
      }
    }
    if constexpr (std::same_as<T, Pack>) {
      return tension * share * force.value;
    } else {
      return tension * share * T(force.value, force.slope * speed.slope);
    }
  }

 private:
  /// |∇φ| along the wall, which turns a rate of φ into a speed. Its floor is that of an angle of some 2°, so that an
  /// interface that lands flat on the wall can wet it.
  template <class T>
  [[nodiscard]] T steepness(const T& share, const T& square) const {
    return sqrt(square + (9e-4 * share * share + 4e-6) / (thickness * thickness));
  }
};

}  // namespace meniscus::detail
