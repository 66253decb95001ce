/// @file
/// Polynomials in time through the past levels: the first guess of a step, and the estimate of its error.
#pragma once

#include <meniscus/core/tune.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/model/state.hpp>

namespace meniscus::detail {

inline constexpr std::size_t kept_levels = 5;

/// One field at the last few times, newest first.
class Series {
 public:
  /// With `means`, each sample is the mean of two levels in a row, which hides a mode that flips its sign every step.
  template <int Dim, class Values>
  Series(const State<Dim>& state, const Values& values, bool means) : means_(means) {
    for (std::size_t k = 0; k <= state.past.size(); ++k) {
      const Level<Dim>& level = k == 0 ? state : state.past[k - 1];
      levels_.push_back(&values(level));
      times_.push_back(level.time);
    }
    if (!means) return;
    for (std::size_t k = 0; k + 1 < times_.size(); ++k) times_[k] = (times_[k] + times_[k + 1]) / 2;
    times_.pop_back();
  }

  [[nodiscard]] int size() const { return static_cast<int>(times_.size()); }

  /// The weights of the levels in `factor` times the divided difference of this order.
  [[nodiscard]] Vector difference(int order, double factor) const {
    Vector weights = Vector::Zero(std::ssize(levels_));
    for (int k = 0; k <= order; ++k) {
      double weight = factor;
      for (int j = 0; j <= order; ++j) weight /= j == k ? 1 : times_[k] - times_[j];
      weights.segment(k, means_ ? 2 : 1).array() += means_ ? weight / 2 : weight;
    }
    return weights;
  }

  [[nodiscard]] Vector combine(const Vector& weights) const {
    Vector sum(levels_[0]->size());
    for_ranges(sum.size(), 8 * piece, [&](Index begin, Index end) {
      auto part = sum.segment(begin, end - begin).setZero();
      for (int k = 0; k < weights.size(); ++k) {
        if (weights[k] != 0) part += weights[k] * levels_[k]->segment(begin, end - begin);
      }
    });
    return sum;
  }

  /// Newton's series, for as long as its terms shrink.
  [[nodiscard]] Vector extrapolate(double time, int max_order = TUNE(ORDER, 5)) const {
    if (size() == 0) return *levels_[0];
    Vector weights = difference(0, 1);
    double factor = 1, last = std::numeric_limits<double>::infinity();
    for (int order = 1; order < size() && order <= max_order; ++order) {
      factor *= time - times_[order - 1];
      const Vector term = difference(order, factor);
      const double length = sampled_length(term);
      if (!(length < TUNE(SHRINK, 0.8) * last)) break;
      weights += term;
      last = length;
    }
    return combine(weights);
  }

 private:
  [[nodiscard]] double sampled_length(const Vector& weights) const {
    double sum = 0;
    for (Index i = 0; i < levels_[0]->size(); i += 13) {
      double value = 0;
      for (int k = 0; k < weights.size(); ++k) value += weights[k] * (*levels_[k])[i];
      sum += value * value;
    }
    return std::sqrt(sum);
  }

  std::vector<const Vector*> levels_;
  std::vector<double> times_;
  bool means_;
};

/// Picks the values of one field from a Level.
template <auto Member>
inline constexpr auto values_of = [](const auto& level) -> const Vector& { return (level.*Member).values; };

/// The first guess for v, p, φ and μ. With `middle`, all but φ belong to the middle of the step.
template <int Dim>
Vector first_guess(const State<Dim>& state, double tau, bool middle) {
  using L = Level<Dim>;
  const double time = state.time + tau, centre = middle ? time - tau / 2 : time;
  std::map<const L*, Vector> shifted;
  const auto pressure = [&](const L& level) -> const Vector& {
    return shifted[&level] = level.pressure.values - level.chemical_potential.values.cwiseProduct(level.phase.values);
  };
  Vector phase = Series(state, values_of<&L::phase>, middle).extrapolate(centre);
  if (middle) phase = 2 * phase - state.phase.values;
  // Beyond its old range, a stiff potential would throw Newton's method far off.
  const double low = state.phase.values.minCoeff(), high = state.phase.values.maxCoeff(), slack = TUNE(SLACK, 0.002);
  Vector guess(state.velocity.values.size() + 3 * phase.size());
  guess << Series(state, values_of<&L::velocity>, middle).extrapolate(centre),
      Series(state, pressure, false).extrapolate(time), phase.cwiseMax(low - slack).cwiseMin(high + slack),
      Series(state, values_of<&L::chemical_potential>, false).extrapolate(time);
  return guess;
}

}  // namespace meniscus::detail
