/// @file
/// What the angles and the law of a Wall come to at one place and time.
#pragma once

#include <algorithm>
#include <meniscus/model/problem.hpp>

namespace meniscus::detail {

/// A contact line rests while the cosine of its angle lies within `hold` of `cosine`.
struct Wetting {
  double cosine = 0, hold = 0;
};

inline void require_angle(double angle, std::string_view what, std::string_view boundary) {
  require(is_at_most(0, angle) && angle <= std::numbers::pi,
          "the {} of `{}` is {:.6g} radians ({:.6g}°), but must lie between degrees(0) and degrees(180)", what,
          boundary, angle, angle / degrees(1));
}

/// Throws InputError if an angle is out of range there.
inline Wetting wetting_at(const Wall& wall, std::string_view name, const Position& x, double time) {
  const auto cosine_of = [&](const Expression& expression, std::string_view what) {
    const double angle = evaluate(expression, x, time, what, name);
    require_angle(angle, what, name);
    return std::sin(degrees(90) - angle);  // exactly zero on a neutral wall
  };
  Wetting wetting;
  if (wall.advancing_angle && wall.receding_angle) {
    const double advancing = cosine_of(*wall.advancing_angle, "advancing angle");
    const double receding = cosine_of(*wall.receding_angle, "receding angle");
    if (advancing > receding + 1e-12) {
      throw InputError(
          fmt::format("the receding angle of `{}` must not exceed the advancing one, but they are {:.6g}° and {:.6g}° "
                      "at {} and t = "
                      "{:.6g}",
                      name, std::acos(receding) / degrees(1), std::acos(advancing) / degrees(1), coordinates(x), time));
    }
    wetting = {(receding + advancing) / 2, std::max(receding - advancing, 0.0) / 2};
  } else {
    wetting.cosine = cosine_of(wall.contact_angle, "contact angle");
  }
  if (!wall.law) return wetting;
  const double more = wall.law->hold(wetting.cosine);
  require(is_at_most(0, more) && is_finite(more), "the hold() of the law of `{}` must not be negative, but is {}", name,
          more);
  wetting.hold += more;
  return wetting;
}

/// The angles that count.
inline std::vector<const Expression*> angles_of(const Wall& wall) {
  if (wall.advancing_angle && wall.receding_angle) return {&*wall.advancing_angle, &*wall.receding_angle};
  return {&wall.contact_angle};
}

/// The least of those, unchecked, at the start.
inline double least_angle(const Wall& wall, const Position& x) { return (*angles_of(wall).back())(x, 0); }

inline bool has_unsteady_angle(const Wall& wall) {
  const auto angles = angles_of(wall);
  return std::any_of(angles.begin(), angles.end(), [](const Expression* angle) { return angle->unsteady(); });
}

inline bool has_hysteresis(const Wall& wall) { return wall.advancing_angle || (wall.law && wall.law->holds()); }

/// Whether the wall resists a line in a way that is not linear in ∂ₜφ.
inline bool has_nonlinear_law(const Wall& wall) { return has_hysteresis(wall) || wall.microscopic_length || wall.law; }

/// The name of the first wall for which `test` holds.
template <class Test>
std::optional<std::string> find_wall(const Problem& problem, const Test& test) {
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    if (wall != nullptr && test(*wall)) return name;
  }
  return std::nullopt;
}

/// What the wall has beyond the paper's model, in words, or nothing.
inline const char* real_feature(const Wall& wall) {
  if (has_hysteresis(wall)) return "hysteresis";
  if (wall.microscopic_length) return "a microscopic length";
  if (wall.law) return "a law";
  return wall.line_friction > 0 ? "a line friction" : nullptr;
}

}  // namespace meniscus::detail
