/// @file
/// Common fluids at 20 °C and 1 atm, in SI units. docs/fluids.md has their sources.
#pragma once

#include <algorithm>
#include <meniscus/model/problem.hpp>
#include <span>

namespace meniscus {

/// A fluid that is known by its name.
struct NamedFluid {
  std::string_view name{};   ///< In lower case, with `-` between words.
  Fluid fluid{};             ///< Its density and its viscosity.
  double tension = 0;        ///< Against air, in N/m. It is zero for a gas.
  double against_water = 0;  ///< Its tension against water, or zero where none is listed.
};

/// All of them.
inline std::span<const NamedFluid> known_fluids() {
  static constexpr auto fluids = std::to_array<NamedFluid>({
      {"air", {1.204, 1.82e-5}},
      {"nitrogen", {1.165, 1.76e-5}},
      {"helium", {0.1663, 1.96e-5}},
      {"water", {998.2, 1.002e-3}, 0.07274},
      {"seawater", {1024.8, 1.077e-3}, 0.0735},
      {"glycerol", {1261, 1.412}, 0.0634},
      {"ethylene-glycol", {1113, 0.021}, 0.0484},
      {"methanol", {791, 5.9e-4}, 0.0225},
      {"ethanol", {789.3, 1.2e-3}, 0.0223},
      {"isopropanol", {785, 2.4e-3}, 0.0213},
      {"acetone", {790, 3.2e-4}, 0.0237},
      {"hexane", {659, 3.1e-4}, 0.0184, 0.0508},
      {"decane", {730, 9.2e-4}, 0.0238, 0.0523},
      {"dodecane", {749, 1.49e-3}, 0.0254, 0.0529},
      {"hexadecane", {773, 3.45e-3}, 0.0275, 0.0538},
      {"toluene", {867, 5.9e-4}, 0.0285, 0.0361},
      {"silicone-oil", {955, 0.021}, 0.0209, 0.036},
      {"silicone-oil-5", {920, 5.1e-3}, 0.0200, 0.036},
      {"silicone-oil-10", {940, 0.0103}, 0.0204, 0.036},
      {"silicone-oil-20", {955, 0.021}, 0.0209, 0.036},
      {"silicone-oil-50", {965, 0.053}, 0.0211, 0.036},
      {"silicone-oil-100", {970, 0.107}, 0.0212, 0.036},
      {"silicone-oil-1000", {975, 1.07}, 0.0215, 0.036},
      {"mercury", {13546, 1.55e-3}, 0.4865, 0.415},
  });
  return fluids;
}

/// Throws InputError if the name is not among known_fluids().
inline const NamedFluid& named_fluid(std::string_view name) {
  const auto fluids = known_fluids();
  const auto found = std::find_if(fluids.begin(), fluids.end(), [&](const auto& one) { return one.name == name; });
  detail::require(found != fluids.end(), "no fluid is known by the name `{}`", name);
  return *found;
}

/// That of a liquid against any of the gases, or of water against a liquid that does not mix with it. Else nothing.
inline std::optional<double> known_tension(const NamedFluid& a, const NamedFluid& b) {
  if ((a.tension == 0) != (b.tension == 0)) return a.tension + b.tension;
  const double tension = a.name == "water" ? b.against_water : b.name == "water" ? a.against_water : 0;
  return tension > 0 ? std::optional(tension) : std::nullopt;
}

/// Two fluids with their tension, and without gravity. Throws InputError if a name or the tension is unknown.
inline Fluids fluid_pair(std::string_view inner, std::string_view outer) {
  const auto tension = known_tension(named_fluid(inner), named_fluid(outer));
  detail::require(tension.has_value(), "no surface tension is known between {} and {}", inner, outer);
  return {named_fluid(inner).fluid, named_fluid(outer).fluid, tension.value_or(0)};
}

}  // namespace meniscus
