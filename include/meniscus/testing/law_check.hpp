/// @file
/// The conditions on a WallLaw at single speeds and angles.
#pragma once

#include <fmt/format.h>

#include <meniscus/energy/wall_law.hpp>
#include <meniscus/testing/verdict.hpp>

namespace meniscus::detail {

/// What is wrong with the force of a law at one speed.
[[gnu::cold]] inline std::optional<Violation> force_fault(const AnyWallLaw& law, double speed, double cosine) {
  const auto [force, slope] = law.force({speed, 1.0}, cosine);
  const auto fault = [&, force = force](Condition condition, const char* what) {
    return Violation{.condition = condition,
                     .size = std::abs(force),
                     .message = fmt::format("{}: force({:g}, {:g}) is {:.3g}", what, speed, cosine, force)};
  };
  if (!is_finite(force) || !is_finite(slope)) return fault(Condition::finite, "the force or its slope is not finite");
  if (std::abs(speed) < 1e-20 && std::abs(force) > 1e-6)
    return fault(Condition::continuous, "the force must fade as the line stops, and the rest belongs in hold()");
  if (std::copysign(1.0, speed) * force < -1e-12)
    return fault(Condition::energy_inequality, "the force must have the sign of the speed, or it makes energy");
  return std::nullopt;
}

/// It names the first fault alone.
[[gnu::cold]] inline Verdict judge_pointwise(const AnyWallLaw& law) {
  Verdict verdict{.subject = "The wall's law"};
  std::vector<double> speeds{0, 1e-40, -1e-40};
  for (int step = -240; step <= 40; ++step) {
    for (const double sign : {1, -1}) speeds.push_back(sign * std::pow(10.0, step / 20.0));
  }
  for (int step = -20; step <= 20; ++step) {
    const double cosine = step / 20.0, hold = law.hold(cosine);
    if (!is_finite(hold) || hold < 0) {
      verdict.violations.push_back(
          {.condition = is_finite(hold) ? Condition::energy_inequality : Condition::finite,
           .size = std::abs(hold),
           .message = fmt::format("the hold must be finite and not negative: hold({:g}) is {:.3g}", cosine, hold)});
      return verdict;
    }
    for (const double speed : speeds) {
      const auto fault = force_fault(law, speed, cosine);
      if (!fault) continue;
      verdict.violations.push_back(*fault);
      return verdict;
    }
  }
  verdict.covered.emplace_back(
      "a finite force with the sign of the speed, from 1e-12 to 100 either way, and a hold that is not negative, at 41 "
      "angles");
  return verdict;
}

}  // namespace meniscus::detail
