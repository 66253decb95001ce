/// @file
/// The generalised minimal residual method.
#pragma once

#include <functional>
#include <meniscus/linalg/dense_kernels.hpp>
#include <vector>

namespace meniscus::detail {

/// Restarted GMRES for an operator that is already preconditioned from the left. Its residual is then near the error
/// itself and has the units of the unknowns, so that a weighted norm can make it independent of the units.
/// Eigen's GMRES has no such norm, and runs on one thread.
class Gmres {
 public:
  using Operator = std::function<void(const Vector&, Vector&)>;
  struct Outcome {
    int iterations = 0;
    double residual = 0;
  };

  /// Solves apply(x) = b from x = 0, until |scale ∘ (b − apply(x))| ≤ goal.
  Outcome solve(const Operator& apply, const Vector& b, const Vector& scale, double goal, int max_iterations,
                Vector& x) {
    // Short cycles stall on hard problems; long ones cost memory, which only large problems lack.
    const int restart = static_cast<int>(std::clamp<Index>(50'000'000 / b.size(), 30, 150));
    in_.resize(b.size());
    out_.resize(b.size());
    x.resize(b.size());
    assign(x, Vector::Zero(b.size()));
    assign(basis(0, b.size()), b.cwiseProduct(scale));
    Outcome outcome{0, length_of(basis_[0])};
    while (outcome.residual > goal && outcome.iterations < max_iterations) {
      const double before = outcome.residual;
      cycle(apply, scale, goal, std::min(restart, max_iterations - outcome.iterations), outcome, x);
      if (outcome.residual <= goal || outcome.iterations == max_iterations || !(outcome.residual < 0.99 * before))
        break;
      apply(x, out_);
      assign(basis_[0], (b - out_).cwiseProduct(scale));
      outcome.residual = length_of(basis_[0]);
    }
    return outcome;
  }

 private:
  Vector& basis(std::size_t i, Index size) {
    if (basis_.size() <= i) basis_.resize(i + 1);
    basis_[i].resize(size);
    return basis_[i];
  }

  void cycle(const Operator& apply, const Vector& scale, double goal, int length, Outcome& outcome, Vector& x) {
    std::vector<Vector> triangle;
    std::vector<double> cosines, sines, right{outcome.residual};
    double next_length = outcome.residual;
    int k = 0;
    for (; k < length && outcome.residual > goal; ++k, ++outcome.iterations) {
      for_ranges(x.size(), 8 * piece, [&](Index begin, Index end) {
        auto v = basis_[k].segment(begin, end - begin);
        v *= 1 / next_length;
        in_.segment(begin, end - begin) = v.cwiseQuotient(scale.segment(begin, end - begin));
      });
      apply(in_, out_);
      // The operator is near the identity. Taking that out first avoids the cancellation that spoils Gram–Schmidt.
      assign(basis(k + 1, x.size()), (out_ - in_).cwiseProduct(scale));
      Vector column = orthogonalise(k + 1, next_length);
      if (next_length < 0.05 * column.norm()) column += orthogonalise(k + 1, next_length);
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
    for_ranges(x.size(), 8 * piece, [&](Index begin, Index end) {
      for (Index at = begin; at < end; at += piece) {
        const Index n = std::min(piece, end - at);
        auto sum = out_.segment(at, n).setZero();
        for (int j = 0; j < k; ++j) sum += right[j] * basis_[j].segment(at, n);
        x.segment(at, n) += sum.cwiseQuotient(scale.segment(at, n));
      }
    });
  }

  /// Takes the earlier vectors out of vector k, and returns how much of each.
  Vector orthogonalise(int k, double& length) {
    Vector& w = basis_[k];
    Vector shares = global_sum(w.size(), 2 * piece, [&](Index begin, Index end) {
      Vector dots(k);
      for (int i = 0; i < k; ++i) dots[i] = basis_[i].segment(begin, end - begin).dot(w.segment(begin, end - begin));
      return dots;
    });
    length = std::sqrt(global_sum(w.size(), 2 * piece, [&](Index begin, Index end) {
      auto part = w.segment(begin, end - begin);
      for (int i = 0; i < k; ++i) part -= shares[i] * basis_[i].segment(begin, end - begin);
      return part.squaredNorm();
    }));
    return shares;
  }

  std::vector<Vector> basis_;
  Vector in_, out_;
};

}  // namespace meniscus::detail
