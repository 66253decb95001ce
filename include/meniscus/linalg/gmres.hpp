/// @file
/// The generalised minimal residual method.
#pragma once

#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/linalg/vector.hpp>
#include <valarray>

#include <vector>

namespace meniscus::detail {

/// Restarted GMRES for an operator that is already preconditioned from the left. Its residual is then near the error
/// itself and has the units of the unknowns, so that a weighted norm can make it independent of the units.
/// Eigen's GMRES has no such norm, and runs on one thread.
class Gmres {
 public:
  using Operator = FunctionRef<void(const Vector&, Vector&)>;
  struct Outcome {
    int iterations = 0;
    double residual = 0;
  };

  /// Solves apply(x) = b from x = 0, until |scale ∘ (b − apply(x))| ≤ goal.
  template <class = void>
  [[gnu::noinline]] Outcome solve(Operator apply, const Vector& b, const Vector& scale, double goal, int max_iterations,
                                  Vector& x) {
    size_ = b.size();
    scale_ = scale.data();
    // Short cycles stall on hard problems; long ones cost memory, which only large problems lack.
    const int restart = static_cast<int>(std::clamp(5e7 / sum_over_ranks(1.0 * size_), 30.0, 150.0));
    for (Vector* vector : {&in_, &out_, &x}) vector->resize(size_);
    set_zero(size_, x.data());
    Outcome outcome{0, store(0, b, x)};
    while (outcome.residual > goal && outcome.iterations < max_iterations) {
      const double before = outcome.residual;
      cycle(apply, goal, std::min(restart, max_iterations - outcome.iterations), outcome, x);
      if (outcome.residual <= goal || outcome.iterations == max_iterations ||
          !is_below(outcome.residual, 0.99 * before))
        break;
      apply(x, out_);
      outcome.residual = store(0, b, out_);
    }
    return outcome;
  }

 private:
  using Numbers = std::valarray<double>;

  /// Sets vector k of the basis to scale ∘ (a − b), and returns its length.
  template <class = void>
  double store(std::size_t k, const Vector& a, const Vector& b) {
    if (basis_.size() <= k) basis_.resize(k + 1);
    basis_[k].resize(size_);
    return std::sqrt(sum_entries(size_, [to = basis_[k].data(), scale = scale_, x = a.data(), y = b.data()](Index i) {
      to[i] = scale[i] * (x[i] - y[i]);
      return to[i] * to[i];
    }));
  }

  template <class = void>
  void cycle(Operator apply, double goal, int length, Outcome& outcome, Vector& x) {
    std::vector<Numbers> triangle;
    std::vector<double> cosines, sines, right{outcome.residual};
    double next_length = outcome.residual, farthest = 0;
    int k = 0;
    for (; k < length && outcome.residual > goal; ++k, ++outcome.iterations) {
      for_entries(size_, [v = basis_[k].data(), in = in_.data(), scale = scale_, factor = 1 / next_length](Index i) {
        v[i] *= factor;
        in[i] = v[i] / scale[i];
      });
      apply(in_, out_);
      // The operator is near the identity. Taking that out first avoids the cancellation that spoils Gram–Schmidt.
      const double whole = store(k + 1, out_, in_);
      farthest = std::max(farthest, whole);
      Numbers column = orthogonalise(k + 1, next_length);
      if (next_length < 0.05 * whole) column += orthogonalise(k + 1, next_length);
      column[k] += 1;
      for (int i = 0; i < k; ++i) {
        const double upper = column[i], lower = column[i + 1];
        column[i] = cosines[i] * upper + sines[i] * lower;
        column[i + 1] = cosines[i] * lower - sines[i] * upper;
      }
      const double pivot = std::hypot(column[k], next_length);
      cosines.push_back(column[k] / pivot);
      sines.push_back(next_length / pivot);
      column[k] = pivot;
      triangle.push_back(std::move(column));
      right.push_back(-sines[k] * right[k]);
      right[k] *= cosines[k];
      outcome.residual = std::abs(right[k + 1]);
    }
    for (int j = k - 1; j >= 0; --j) {
      right[j] /= triangle[j][j];
      for (int i = 0; i < j; ++i) right[i] -= triangle[j][i] * right[j];
    }
    if (outcome.residual <= goal && next_length > 0 && farthest < 1) {
      // The residual is known in the basis, and adding it gains most of an iteration for nothing. Where the operator is
      // far from the identity it would grow instead, and Newton's method would stall.
      double share = std::exchange(right[k], right[k] * cosines[k - 1] / next_length);
      for (int j = k - 1; j >= 0; --j) share *= -sines[j], right[j] += share * (j > 0 ? cosines[j - 1] : 1);
      ++k;
    }
    set_zero(size_, out_.data());
    subtract(out_.data(), right.data(), k);
    for_entries(size_, [to = x.data(), sum = out_.data(), scale = scale_](Index i) { to[i] -= sum[i] / scale[i]; });
  }

  /// Takes the earlier vectors out of vector k, and returns how much of each.
  template <class = void>
  Numbers orthogonalise(int k, double& length) {
    double* w = basis_[k].data();
    Numbers shares = global_sum(size_, 2 * piece, [&](Index begin, Index end) {
      Numbers dots(k);
      for (int j = 0; j < k; ++j)
        dots[j] = serial_sum(begin, end, [w, v = basis_[j].data()](Index i) { return v[i] * w[i]; });
      return dots;
    });
    length = subtract(w, &shares[0], k);
    return shares;
  }

  /// Subtracts a sum of the first vectors of the basis, and returns the length of what is left.
  template <class = void>
  double subtract(double* w, const double* shares, int count) const {
    return std::sqrt(global_sum(size_, 2 * piece, [&](Index begin, Index end) {
      for (int j = 0; j < count; ++j) {
        in_runs(begin, end,
                [w, share = shares[j], v = basis_[j].data()](Index i, int /*lane*/) { w[i] -= share * v[i]; });
      }
      return serial_sum(begin, end, [w](Index i) { return w[i] * w[i]; });
    }));
  }

  Index size_ = 0;
  const double* scale_ = nullptr;
  std::vector<Vector> basis_;
  Vector in_, out_;
};

}  // namespace meniscus::detail
