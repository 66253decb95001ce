/// @file
/// Takes the p and the μ of a scheme that solves for them in the middle of a step to the end of that step.
#pragma once

#include <meniscus/solvers/extrapolation.hpp>
#include <optional>

namespace meniscus::detail {

/// Such a scheme leaves a part of O(τ²) in v that flips its sign in every step, and so one of O(τ) in p. The mean over
/// two steps is free of it. A line from an earlier level through that mean then gives the end to second order.
template <int Dim>
class MiddleValues {
 public:
  /// `level` has the time of the end, but the shifted p and the μ of the middle.
  void extrapolate(const PressureShift& shift, const State<Dim>& old, Level<Dim>& level) {
    middles_ = std::array{level.pressure, level.chemical_potential};
    // The very first level has no p and μ to go by.
    if (old.past.size() < 3) return;
    const Level<Dim>& anchor = old.past[1];
    const auto extend = [&](Vector& values, const char* name, const Vector& anchored) {
      const auto earlier = old.lagged.find(name);
      double start = old.time;
      if (earlier != old.lagged.end() && earlier->second.mesh() == old.mesh()) {
        start = old.past[0].time;
        const double weight = (old.time - start) / (level.time - start);
        combine(values.size(), values.data(), 1 - weight, values.data(), weight, earlier->second.values.data());
      }
      const double centre = (start + level.time) / 2, share = (level.time - centre) / (centre - anchor.time);
      combine(values.size(), values.data(), 1 + share, values.data(), -share, anchored.data());
    };
    extend(level.pressure.values, names[0], shift.shifted(anchor));
    extend(level.chemical_potential.values, names[1], anchor.chemical_potential.values);
    // Where the steps are too long to follow μ, the middle is the better guess.
    const Vector& middle = (*middles_)[1].values;
    const auto [low, high] = std::minmax_element(middle.data(), middle.data() + middle.size());
    const double size = std::max(max_over_ranks(*high), max_over_ranks(-*low));
    if (largest_change(middle.size(), middle.data(), level.chemical_potential.values.data()) <= 0.25 * size) return;
    level.pressure = (*middles_)[0];
    level.chemical_potential = (*middles_)[1];
  }

  /// The levels differ from the middles by a smooth O(τ²), and so does a guess that is extrapolated from them. This
  /// takes off the guesses of p and μ what the same polynomial misses the last middle by.
  static void correct_guess(const PressureShift& shift, const State<Dim>& old, double* pressure,
                            double* chemical_potential) {
    const auto last_pressure = old.lagged.find(names[0]), last_potential = old.lagged.find(names[1]);
    if (old.past.size() < kept_levels || last_pressure == old.lagged.end() || last_potential == old.lagged.end())
      return;
    const double centre = (old.time + old.past[0].time) / 2;
    const auto correct = [](double* guess, const Vector& middle, const Vector& fitted) {
      for (Index i = 0; i < middle.size() && middle.size() == fitted.size(); ++i) guess[i] += middle[i] - fitted[i];
    };
    correct(pressure, last_pressure->second.values, pressure_at(shift, old, centre));
    correct(chemical_potential, last_potential->second.values,
            Series(old, values_of<&Level<Dim>::chemical_potential>, false).extrapolate(centre));
  }

  /// The state with the μ of the middle of its last step, if that was solved for.
  static Level<Dim> as_solved(const State<Dim>& state) {
    Level<Dim> level = state;
    const auto middle = state.lagged.find(names[1]);
    if (middle != state.lagged.end()) level.chemical_potential = middle->second;
    return level;
  }

  /// Leaves the values of this step, or none, for the next.
  void store(State<Dim>& state) && {
    for (const int k : {0, 1}) {
      state.lagged.erase(names[k]);
      if (middles_) state.lagged.emplace(names[k], std::move((*middles_)[k]));
    }
  }

 private:
  static constexpr std::array names{"middle pressure", "middle chemical potential"};
  std::optional<std::array<ScalarField<Dim, 1>, 2>> middles_;
};

}  // namespace meniscus::detail
