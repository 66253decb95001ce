/// @file
/// Polynomials in time through the past levels: the first guess of a step, and the estimate of its error.
#pragma once

#include <meniscus/fem/node_halo.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/pressure_shift.hpp>

namespace meniscus {
namespace detail {

inline constexpr std::size_t kept_levels = 5;

/// One field at the last few times, newest first.
class Series {
 public:
  /// With `means`, each sample is the mean of two levels in a row, which hides a mode that flips its sign every step.
  template <int Dim, class Values>
  Series(const State<Dim>& state, Values values, bool means) : means_(means) {
    for (std::size_t k = 0; k <= std::min(state.past.size(), kept_levels); ++k) {
      const Level<Dim>& level = k == 0 ? state : state.past[k - 1];
      levels_.push_back(&values(level));
      times_.push_back(level.time);
    }
    if (!means) return;
    for (std::size_t k = 0; k + 1 < times_.size(); ++k) times_[k] = (times_[k] + times_[k + 1]) / 2;
    times_.pop_back();
  }

  [[nodiscard]] int size() const { return static_cast<int>(times_.size()); }

  /// Of the levels, in a sum of them.
  using Weights = Vec<double, kept_levels + 1>;

  /// The weights in `factor` times the divided difference of this order.
  [[nodiscard]] Weights difference(int order, double factor) const {
    Weights weights{};
    for (int k = 0; k <= order; ++k) {
      double weight = means_ ? factor / 2 : factor;
      for (int j = 0; j <= order; ++j) weight /= j == k ? 1 : times_[k] - times_[j];
      weights[k] += weight;
      if (means_) weights[k + 1] += weight;
    }
    return weights;
  }

  [[nodiscard]] Vector combine(const Weights& weights) const {
    Vector sum(levels_[0]->size());
    for_ranges(sum.size(), 4 * piece, [&](Index begin, Index end) {
      std::fill(sum.data() + begin, sum.data() + end, 0.0);
      for (int k = 0; k < std::ssize(levels_); ++k) {
        if (weights[k] == 0) continue;
        in_runs(begin, end, [to = sum.data(), from = levels_[k]->data(), weight = weights[k]](Index i, int /*lane*/) {
          to[i] += weight * from[i];
        });
      }
    });
    return sum;
  }

  /// Newton's series, for as long as its terms shrink. A sample of the nodes tells that, unless the node_shares() are
  /// given. Then all nodes do, and so the order does not depend on how they are numbered or distributed.
  [[nodiscard]] Vector extrapolate(double time, int max_order = kept_levels,
                                   const std::vector<double>& shares = {}) const {
    if (size() == 0) return *levels_[0];
    Weights weights = difference(0, 1);
    double factor = 1, last = infinity();
    for (int order = 1; order < size() && order <= max_order; ++order) {
      factor *= time - times_[order - 1];
      const Weights term = difference(order, factor);
      const double length = length_of(term, shares);
      if (!is_below(length, 0.8 * last)) break;
      weights += term;
      last = length;
    }
    return combine(weights);
  }

 private:
  [[nodiscard]] double length_of(const Weights& weights, const std::vector<double>& shares) const {
    const Index size = levels_[0]->size(), stride = shares.empty() ? 13 * 8 : 8;  // one cache line in thirteen, or each
    return std::sqrt(global_sum((size + stride - 1) / stride, 256, [&](Index begin, Index end) {
      double sum = 0;
      for (Index line = begin * stride; line < end * stride; line += stride) {
        for (Index i = line; i < std::min(line + 8, size); ++i) {
          double value = 0;
          for (int k = 0; k < std::ssize(levels_); ++k) value += weights[k] * (*levels_[k])[i];
          sum += (shares.empty() ? 1 : shares[i]) * value * value;
        }
      }
      return sum;
    }));
  }

  std::vector<const Vector*> levels_;
  std::vector<double> times_;
  bool means_;
};

/// Picks the values of one field from a Level.
template <auto Member>
inline constexpr auto values_of = [](const auto& level) -> const Vector& { return (level.*Member).values; };

/// The same for values that must first be worked out from each level.
template <int Dim, class Values>
Vector extrapolate_derived(const State<Dim>& state, const Values& values, bool means, double time,
                           const std::vector<double>& shares = {}) {
  std::array<Vector, kept_levels + 1> derived;
  auto kept = [&, next = derived.begin()](const Level<Dim>& level) mutable -> const Vector& {
    return *next++ = values(level);
  };
  return Series(state, kept, means).extrapolate(time, kept_levels, shares);
}

/// The shifted pressure at a time, from the last levels.
template <int Dim>
Vector pressure_at(const PressureShift& shift, const State<Dim>& state, double time) {
  return extrapolate_derived(
      state, [&](const Level<Dim>& level) { return shift.shifted(level); }, false, time);
}

/// The first guess for v, p, φ and μ. With `middle`, all but φ belong to the middle of the step.
template <class S, int Dim, int Degree>
Vector first_guess(const S& space, const PressureShift& shift, const State<Dim>& state,
                   const ScalarField<Dim, Degree>& old_phase, double tau, bool middle) {
  using L = Level<Dim>;
  const double time = state.time + tau, centre = middle ? time - tau / 2 : time;
  // The precise model and a wall's drag take their coefficients from this φ, so it is more than a guess.
  const std::vector<double> shares = node_shares<Degree>(state.mesh());
  Vector phase;
  if constexpr (Degree == 1) {
    phase = Series(state, values_of<&L::phase>, middle).extrapolate(centre, kept_levels, shares);
  } else {
    phase = extrapolate_derived(
        state, [](const L& level) { return quadratic_phase(level).values; }, middle, centre, shares);
  }
  // Beyond its old range, a stiff potential would throw Newton's method far off.
  const auto [low, high] = value_range(old_phase);
  for (Index i = 0; i < phase.size(); ++i) {
    phase[i] = std::clamp(middle ? 2 * phase[i] - old_phase.values[i] : phase[i], low - 0.002, high + 0.002);
  }
  const auto& scalars = state.phase.space();
  return space.join({state.velocity.space(), Series(state, values_of<&L::velocity>, middle).extrapolate(centre)},
                    {scalars, pressure_at(shift, state, centre)}, {old_phase.space(), std::move(phase)},
                    {scalars, Series(state, values_of<&L::chemical_potential>, false).extrapolate(centre)});
}

}  // namespace detail

/// The velocity at a time, on a line through the means of the last steps. A mode that flips its sign in every step does
/// not show in it.
template <int Dim>
VectorField<Dim, 2> smoothed_velocity(const State<Dim>& state, double time) {
  const detail::CommunicatorScope scope(state.mesh().communicator());
  const detail::Series past(state, detail::values_of<&Level<Dim>::velocity>, true);
  return {state.velocity.space(), past.extrapolate(time, 1)};
}

/// The derivative in time by backward differences of second order: df = factor · f + first · f₀ + second · f₋₁. With no
/// past level, or after a step that was over `longest_ratio` times shorter, they are of first order.
template <int Dim>
struct BackwardWeights {
  const Level<Dim>& older;  ///< The level of f₋₁.
  double ratio = 0;         ///< The length of this step over that of the last one, or zero at first order.
  double factor = 0;        ///< Of the new value, in 1/s.
  double first = 0;         ///< Of the value at the start of the step.
  double second = 0;        ///< Of the value one step before that.

  /// For a step of length τ from this state.
  BackwardWeights(const State<Dim>& state, double tau, double longest_ratio = 1e300)
      : older(state.past.empty() ? state : state.past[0]) {
    detail::require(older.mesh() == state.mesh(), "the past of the state lies on another mesh");
    if (!state.past.empty()) ratio = tau / (state.time - older.time);
    if (ratio > longest_ratio) ratio = 0;
    factor = (1 + 2 * ratio) / (1 + ratio) / tau;
    first = -(1 + ratio) / tau;
    second = -factor - first;
  }
};

}  // namespace meniscus
