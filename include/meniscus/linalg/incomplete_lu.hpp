/// @file
/// The block LU factorisation without fill.
#pragma once

#include <meniscus/linalg/block_matrix.hpp>
#include <meniscus/linalg/halo.hpp>

namespace meniscus::detail {

/// A smoother for matrices that are neither symmetric nor definite. Each thread and process factors its own rows, and
/// leaves out what couples them to the others.
template <int B>
class IncompleteLu {
 public:
  using Matrix = BlockMatrix<double, B>;
  using Blocks = BlockVector<B>;
  struct Options {
    const Halo* halo = nullptr;
    int shared_sweeps = 1;  // where processes share the matrix; a second one mends the errors at their borders
  };

  IncompleteLu(const Matrix& matrix, Options options)
      : halo_(options.halo != nullptr && options.halo->communicator != nullptr ? options.halo : nullptr),
        factors_(new Mat<double, B>[matrix.blocks.size()]),
        spans_(matrix.rows()),
        work_(matrix.rows()),
        parts_(parts_for(matrix.rows(), row_grain)),
        sweeps_(halo_ != nullptr ? options.shared_sweeps : 1) {
    const Pattern& pattern = *matrix.pattern;
    const int* columns = pattern.columns.data();
    std::vector<Mat<double, B>> diagonals(halo_ != nullptr ? matrix.rows() : 0);
    for (std::size_t row = 0; row < diagonals.size(); ++row) diagonals[row] = matrix.diagonal(row);
    if (halo_ != nullptr) halo_->add_up(reinterpret_cast<double*>(diagonals.data()), B * B);
    for_parts(matrix.rows(), parts_, [&](Index begin, Index end) MENISCUS_KERNEL {
      std::vector<int> place(end - begin, -1);  // of each column, in the latest row that has it
      for (int row = begin; row < end; ++row) {
        for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) factors_[k] = matrix.blocks[k];
        auto& [first, diagonal, last] = spans_[row];
        for (first = pattern.starts[row]; columns[first] < begin;) ++first;
        for (diagonal = first; columns[diagonal] < row;) ++diagonal;
        for (last = pattern.starts[row + 1]; columns[last - 1] >= end;) --last;
        if (halo_ != nullptr) factors_[diagonal] = diagonals[row];
        for (int k = first; k < last; ++k) place[columns[k] - begin] = k;
        for (int k = first; k < diagonal; ++k) {
          const Span above = spans_[columns[k]];
          const auto multiplier = factors_[k] = product(factors_[k], factors_[above.diagonal]);
          for (int j = above.diagonal + 1; j < above.last; ++j) {
            const int i = place[columns[j] - begin];
            if (i > k) factors_[i] = factors_[i] - product(multiplier, factors_[j]);
          }
        }
        factors_[diagonal] = inverse(factors_[diagonal]);
      }
    });
  }

  /// Improves x as a solution of A x = b. If `from_zero`, it ignores what x holds.
  void smooth(const Matrix& matrix, const Blocks& b, Blocks& x, bool from_zero) {
    for (int k = 0; k < sweeps_; ++k) sweep(matrix, b, x, from_zero && k == 0);
  }

 private:
  void sweep(const Matrix& matrix, const Blocks& b, Blocks& x, bool from_zero) {
    if (from_zero && halo_ == nullptr) return substitute(*matrix.pattern, b, x);
    if (from_zero) {
      work_ = b;
    } else {
      matrix.multiply(x, [&](int row, const auto& sum) { work_[row] = b[row] - sum; });
    }
    if (halo_ != nullptr) halo_->add_up(work_.flat(), B);
    substitute(*matrix.pattern, work_, work_);
    if (halo_ != nullptr) halo_->average(work_.flat(), B);
    from_zero ? x.swap(work_) : combine(x.flat_size(), x.flat(), 1, x.flat(), 1, work_.flat());
  }

  void substitute(const Pattern& pattern, const Blocks& b, Blocks& x) const {
    const int* columns = pattern.columns.data();
    for_parts(pattern.rows(), parts_, [&](Index begin, Index end) MENISCUS_KERNEL {
      for (Index row = begin; row < end; ++row) {
        prefetch(&factors_[spans_[row].first], 3072, 2);
        auto sum = b[row];
        for (int k = spans_[row].first; k < spans_[row].diagonal; ++k) sum = sum - factors_[k] * x[columns[k]];
        x[row] = sum;
      }
      for (Index row = end - 1; row >= begin; --row) {
        prefetch(&factors_[spans_[row].diagonal], -3072, 2);
        auto sum = x[row];
        for (int k = spans_[row].last - 1; k > spans_[row].diagonal; --k) sum = sum - factors_[k] * x[columns[k]];
        x[row] = factors_[spans_[row].diagonal] * sum;
      }
    });
  }

  struct Span {
    int first, diagonal, last;
  };
  const Halo* halo_;
  // With the diagonal inverted. A vector would be filled with zeros first, on one thread.
  std::unique_ptr<Mat<double, B>[]> factors_;  // NOLINT(modernize-avoid-c-arrays)
  std::vector<Span> spans_;
  Blocks work_;
  int parts_, sweeps_;
};

}  // namespace meniscus::detail
