/// @file
/// The parts of settle(): a problem with the same equilibria that reaches them fast, and a judge of its run.
#pragma once

#include <meniscus/control/escape_watch.hpp>
#include <meniscus/control/rest_watch.hpp>
#include <meniscus/control/stepping.hpp>
#include <meniscus/model/advice.hpp>

namespace meniscus::detail {

inline constexpr long most_settling_steps = 20000;

struct HoldOf {
  AnyWallLaw law;
  [[nodiscard]] double hold(double cosine) const { return law.hold(cosine); }
};

inline void freeze(Expression& expression, double time) {
  if (expression.unsteady()) expression = [expression, time](const Position& x) { return expression(x, time); };
}

inline Wall settling_wall(const Wall& wall, double length, double time) {
  Wall still{.contact_angle = wall.contact_angle,
             .slip_length = 10 * length,
             .energy = wall.energy,
             .advancing_angle = wall.advancing_angle,
             .receding_angle = wall.receding_angle};
  freeze(still.contact_angle, time);
  for (auto* angle : {&still.advancing_angle, &still.receding_angle}) {
    if (*angle) freeze(**angle, time);
  }
  if (wall.law && wall.law->holds()) still.law = HoldOf{*wall.law};
  return still;
}

/// Both fluids get the viscosity at which a drop of this size just stops ringing, and the walls let them slip. All data
/// keep their values of `time`. Throws InputError if a boundary moves the fluids.
inline Problem settling_problem(Problem problem, double length, double time) {
  Fluids& fluids = problem.fluids;
  fluids.inner.viscosity = fluids.outer.viscosity =
      std::sqrt(std::max(fluids.inner.density, fluids.outer.density) * fluids.surface_tension * length);
  problem.laws.viscosity.reset();
  problem.interface.mobility = default_mobility(fluids, problem.interface.thickness);
  if (problem.unsteady_gravity) fluids.gravity = std::exchange(problem.unsteady_gravity, nullptr)(time);
  for (auto& [name, boundary] : problem.boundaries) {
    const auto is_still = [](const auto& kind) {
      if constexpr (requires { kind.velocity; }) return is_zero(kind.velocity);
      return true;
    };
    require(std::visit(is_still, boundary),
            "`{}` has a velocity, so the fluids cannot settle; remove it, or follow the motion until it is steady",
            name);
    if (const auto* wall = std::get_if<Wall>(&boundary)) {
      boundary = settling_wall(*wall, length, time);
    } else if (std::holds_alternative<NoSlip>(boundary)) {
      boundary = settling_wall({}, length, time);
    } else if (auto* open = std::get_if<Open>(&boundary)) {
      freeze(open->pressure, time);
      if (open->phase) freeze(*open->phase, time);
    }
  }
  return problem;
}

/// The way there does not matter, so the steps are coarse.
inline Stepping settling_stepping(const std::optional<Adaptation>& adaptation) {
  return {.tolerance = 1e-2, .adaptation = adaptation};
}

/// A time that no settling run needs.
inline double settling_end(const Problem& settling, double length) {
  return 1e6 * capillary_time(settling.fluids, length);
}

/// Judges the run of a settling_problem().
template <int Dim>
class SettlingWatch {
 public:
  RestWatch rest;
  EscapeWatch<Dim> escape;

  SettlingWatch(const Problem& settling, double length)
      : rest(settling, length, settling_end(settling, length)),
        escape(settling),
        end_(settling_end(settling, length)),
        flowing_(3e-3 * settling.fluids.surface_tension / settling.fluids.inner.viscosity) {}

  /// Returns whether this is the equilibrium. Throws NoEquilibrium once it is clear that none will come.
  bool observe(const State<Dim>& state) {
    escape.observe(state);
    const bool steady = rest.observe(state);
    if (steady && rest.speed() > flowing_)
      escape.refuse("gravity or the pressures at the ends keep the fluids flowing");
    if (!steady && (state.step >= most_settling_steps || state.time >= end_))
      escape.refuse(fmt::format("the fluids still move after {} steps", state.step));
    return steady;
  }

 private:
  double end_, flowing_;
};

}  // namespace meniscus::detail
