/// @file
/// Steps that follow an estimate of their error.
#pragma once

#include <meniscus/schemes/scheme.hpp>

namespace meniscus {

/// How StepControl chooses.
struct StepControlOptions {
  double tolerance = 1e-3;             ///< About the relative error of one step.
  int order = 2;                       ///< Of the scheme: 1 or 2.
  bool undamped = false;               ///< Whether stiff modes flip their sign in every step, as with Midpoint.
  std::optional<double> first_step{};  ///< By default, a small part of the fastest time scale of the interface.
};

/// Drives any Scheme with steps of varying length. It keeps what it learns in the State.
template <int Dim>
class StepControl {
 public:
  /// Throws InputError if the problem or the options are wrong.
  explicit StepControl(Problem problem, StepControlOptions options = {})
      : problem_(std::move(problem)), options_(options) {
    validate(problem_);
    detail::require(detail::is_at_most(1e-10, options.tolerance) && options.tolerance < 1,
                    "the tolerance of a step must lie between 1e-10 and 1, but is {}", options.tolerance);
    detail::require(options.order == 1 || options.order == 2, "the order must be 1 or 2, but is {}", options.order);
    if (options.first_step) detail::require_positive(*options.first_step, "the first step");
  }

  /// Takes one step, which does not pass `until` and lands on it exactly. A step that fails or is too coarse is tried
  /// again, shorter, and leaves no trace.
  template <Scheme<Dim> S>
  Ledger advance_towards(S& scheme, State<Dim>& state, double until) const {
    detail::require(until > state.time && detail::is_finite(until), "cannot step from t = {} until {}", state.time,
                    until);
    const auto notes = state.notes.find(key);
    const bool known = notes != state.notes.end() && notes->second.size() == 2;
    const double trusted = state.step < 5 ? trusted_step(until - state.time) : 0;
    double wanted = known ? notes->second[0] : options_.first_step.value_or(trusted);
    if (wanted == 0) wanted = trusted_step(until - state.time);
    std::optional<std::string> trouble;  // the first, since the last is often mere round-off
    for (int attempt = 0; attempt < 25; ++attempt) {
      const double count = std::ceil((until - state.time) / wanted * (1 - 1e-9)), tau = (until - state.time) / count;
      if (!detail::is_below(1e-12 * std::abs(state.time), tau)) break;
      State<Dim> trial = state;
      Ledger ledger;
      try {
        ledger = scheme.advance(trial, tau);
      } catch (const SolverError& error) {
        if (!trouble) trouble = error.what();
        wanted = tau / 4;
        continue;
      }
      double speed = known ? notes->second[1] : 0;
      const double fit =
          std::min(std::max(accurate_length(state, trial, speed), trusted / 0.9), front_limit(trial)) / tau;
      if (fit < 0.7) {
        wanted = tau * std::max(0.9 * fit, 0.1);
        continue;
      }
      if (count == 1) trial.time = until;
      trial.notes[key] = {std::min({0.9 * fit * tau, attempt > 0 ? tau : std::max(1.5 * tau, wanted), 2.5 * tau}),
                          speed};
      state = std::move(trial);
      return ledger;
    }
    throw SolverError(fmt::format("no step from t = {:.6g} succeeds, however short: {}", state.time,
                                  trouble.value_or("its error does not fall with its length")));
  }

 private:
  static constexpr const char* key = "step control";

  /// At first the fields adjust to each other and to the mesh, on ever shorter scales that nobody wants resolved. So
  /// the first few steps are not judged if they are short against the `span` ahead, and against the time in which
  /// capillarity or diffusion reshapes the interface on the scale of its thickness.
  [[nodiscard]] double trusted_step(double span) const {
    const auto& [inner, outer, tension, gravity] = problem_.fluids;
    const double thickness = problem_.interface.thickness, cube = thickness * thickness * thickness;
    const double capillary = std::max(std::sqrt((inner.density + outer.density) / 2 * cube / tension),
                                      (inner.viscosity + outer.viscosity) / 2 * thickness / tension);
    const double natural = std::min(capillary, cube / (problem_.interface.mobility(0.0) * tension));
    return std::min(natural / 10, span / 20) * std::sqrt(std::min(1e3 * options_.tolerance, 1.0));
  }

  /// An interface that moves by more than its thickness feels a false friction, though every field looks smooth.
  [[nodiscard]] double front_limit(const State<Dim>& now) const {
    if (now.past.empty()) return detail::infinity();
    const Vector &phase = now.phase.values, &before = now.past[0].phase.values;
    const double steepest = std::sqrt(2 * problem_.interface.potential.whole()(0.0));  // ε|∇φ|
    return 0.7 * steepest * (now.time - now.past[0].time) /
           detail::largest_change(phase.size(), phase.data(), before.data());
  }

  /// The length that would have met the tolerance. `speed` is the largest mean speed so far, which it updates.
  double accurate_length(const State<Dim>& old, const State<Dim>& now, double& speed) const;

  Problem problem_;
  StepControlOptions options_;
};

template <int Dim>
double StepControl<Dim>::accurate_length(const State<Dim>& old, const State<Dim>& now, double& speed) const {
  const double tau = now.time - old.time;
  const auto& [inner, outer, tension, gravity] = problem_.fluids;
  const Mixture density({.inner = inner.density, .outer = outer.density});
  const int order = options_.order;
  // No shorter step would calm such modes, so the estimate must not see them.
  const bool means = options_.undamped;
  const detail::Series velocities(now, detail::values_of<&Level<Dim>::velocity>, means);
  const detail::Series phases(now, detail::values_of<&Level<Dim>::phase>, means);
  double longest = 10 * tau;
  if (phases.size() < order + 2) return longest;

  // The local error is about τ²y″/2 at first order and τ³y‴/6 at second: τ^(order + 1) times a divided difference.
  const auto weights = phases.difference(order + 1, std::pow(tau, order + 1));
  const auto squares = [&](auto, auto phi, auto v, auto phi_error, auto v_error) {
    const Pack rho = density(phi);
    return Vec<Pack, 6>{
        1.0, rho, rho * dot(v, v), rho * dot(v_error, v_error), max(1 - phi * phi, 0.0), phi_error * phi_error};
  };
  const auto sums = integrate(
      now.mesh(), over_cells(squares, now.phase, now.velocity, Field(now.phase.space(), phases.combine(weights)),
                             Field(now.velocity.space(), velocities.combine(weights))));
  const auto [volume, mass, motion, motion_error, band, band_error] = sums.entries;

  // A flow that starts from rest, or comes to it, has no speed of its own to measure errors by.
  const double size = std::pow(volume, 1.0 / (Dim + static_cast<int>(now.mesh().axisymmetric())));
  const double capillary = std::min(tension / std::max(inner.viscosity, outer.viscosity),
                                    std::sqrt(tension / (std::max(inner.density, outer.density) * size)));
  speed = std::max(speed, std::sqrt(motion / mass));
  const double of_velocity = std::sqrt(motion_error / mass) / std::max(speed, 1e-3 * capillary);
  // The velocity that carries is extrapolated, which is unstable once a fast flow crosses the domain in a step.
  const double reynolds =
      std::sqrt(motion / mass) * size * std::max(inner.density / inner.viscosity, outer.density / outer.viscosity);
  if (reynolds > 10) longest = std::min(longest, 0.5 * size / std::sqrt(motion / mass));
  // An error in φ is a shift in units of ε, and what counts is the shift against a drop of some ten ε.
  const double of_phase = 0.1 * std::sqrt(band_error / (band + 1e-3 * volume));
  const double error = std::max(of_velocity, of_phase);
  return std::min(longest, tau * std::pow(options_.tolerance / error, 1.0 / (order + 1)));
}

}  // namespace meniscus
