/// @file
/// Chebyshev's acceleration of the block Jacobi iteration.
#pragma once

#include <cstdint>
#include <meniscus/linalg/block_matrix.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/linalg/halo.hpp>

namespace meniscus::detail {

/// A smoother for symmetric positive definite matrices.
template <class Real, int B>
class Chebyshev {
 public:
  using Matrix = BlockMatrix<Real, B>;
  using Blocks = BlockVector<B>;
  struct Options {
    int sweeps = 2;
    double range = 4;  // it damps the eigenvalues of D⁻¹A from the largest down to that divided by the range
    const Halo* halo = nullptr;
  };

  Chebyshev(const Matrix& matrix, Options options)
      : options_(options), inverses_(matrix.rows()), other_(matrix.rows()) {
    Blocks x(matrix.rows());
    for_ranges(matrix.rows(), row_grain, [&](Index begin, Index end) {
      for (int row = begin; row < end; ++row) {
        inverses_[row] = matrix.diagonal(row);
        for (int c = 0; c < B; ++c) x[row][c] = noise(B * row + c);
      }
    });
    if (options.halo != nullptr) options.halo->average(reinterpret_cast<Real*>(inverses_.data()), B * B);
    for_ranges(matrix.rows(), row_grain, [&](Index begin, Index end) {
      for (Index row = begin; row < end; ++row) inverses_[row] = inverse(inverses_[row]);
    });
    for (int iteration = 0; iteration < 8; ++iteration) {  // the power method, which approaches from below
      matrix.multiply(x, [&](int row, const auto& sum) { other_[row] = inverses_[row] * sum; });
      average(other_);
      x.swap(other_);
    }
    const Index size = x.flat_size();
    largest_ = 1.15 * std::sqrt(dot_of(size, x.flat(), x.flat()) / dot_of(size, other_.flat(), other_.flat()));
  }

  /// Improves x as a solution of A x = b. If `from_zero`, it ignores what x holds.
  void smooth(const Matrix& matrix, const Blocks& b, Blocks& x, bool from_zero) {
    const double least = largest_ / options_.range, middle = (largest_ + least) / 2, half = (largest_ - least) / 2;
    double rho = half / middle;
    for (int sweep = 0; sweep < options_.sweeps; ++sweep) {
      const double next_rho = sweep == 0 ? rho : 1 / (2 * middle / half - rho);
      const double momentum = sweep == 0 ? 0 : next_rho * rho, gain = sweep == 0 ? 1 / middle : 2 * next_rho / half;
      rho = next_rho;
      if (sweep == 0 && from_zero) {
        for_ranges(matrix.rows(), row_grain, [&](Index begin, Index end) {
          for (Index row = begin; row < end; ++row) x[row] = gain * (inverses_[row] * b[row]);
        });
        average(x);
        continue;
      }
      // `other_` holds the iterate before x, unless that was zero.
      const double keep = 1 + momentum, back = sweep == 1 && from_zero ? 0 : momentum;
      matrix.multiply(x, [keep, back, gain, now = x.data(), then = other_.data(), inverses = inverses_.data(),
                          right = b.data()](int row, const auto& sum) {
        then[row] = keep * now[row] - back * then[row] + gain * (inverses[row] * (right[row] - sum));
      });
      average(other_);
      x.swap(other_);
    }
  }

 private:
  void average(Blocks& values) const {
    if (options_.halo != nullptr) options_.halo->average(values.flat(), B);
  }

  static double noise(std::uint32_t i) {
    i = (i ^ (i >> 7U)) * 2654435761U;
    i = (i ^ (i >> 15U)) * 2246822519U;
    return static_cast<double>(i >> 8U) / (1U << 23U) - 1;
  }

  Options options_;
  std::vector<Mat<Real, B>> inverses_;
  Blocks other_;
  double largest_ = 0;
};

}  // namespace meniscus::detail
