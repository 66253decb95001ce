/// @file
/// A sparse matrix of small dense blocks, one for each pair of nodes.
#pragma once

#include <cstring>
#include <memory>
#include <meniscus/core/tensor.hpp>
#include <meniscus/linalg/dense_kernels.hpp>
#include <meniscus/linalg/pattern.hpp>
#include <meniscus/linalg/sparse.hpp>

namespace meniscus::detail {

/// As many rows as are worth a thread.
inline constexpr Index row_grain = 2000;

template <class Real, int B>
MENISCUS_INLINE Mat<Real, B> product(const Mat<Real, B>& a, const Mat<Real, B>& b) {
  Mat<Real, B> result;
  MENISCUS_UNROLL
  for (int i = 0; i < B; ++i) result[i] = dot(a[i], b);
  return result;
}

template <class Real, int B>
MENISCUS_INLINE Mat<Real, B> inverse(const Mat<Real, B>& a) {
  if constexpr (B == 1) {
    return {{{1 / a[0][0]}}};
  } else if constexpr (B == 2) {
    return (1 / (a[0][0] * a[1][1] - a[0][1] * a[1][0])) * Mat<Real, 2>{{{a[1][1], -a[0][1]}, {-a[1][0], a[0][0]}}};
  } else {
    const Real scale = 1 / std::abs(trace(a));  // the determinant of floats would underflow
    const Mat<Real, 3> b = scale * a, cofactors{{cross(b[1], b[2]), cross(b[2], b[0]), cross(b[0], b[1])}};
    return (scale / dot(b[0], cofactors[0])) * transpose(cofactors);
  }
}

/// One Vec for each node, and one more at the end, which vector loads may run into.
template <int B>
struct BlockVector : std::vector<Vec<double, B>> {
  BlockVector() = default;
  explicit BlockVector(int nodes) : std::vector<Vec<double, B>>(nodes + 1) {}
  [[nodiscard]] double* flat() { return reinterpret_cast<double*>(this->data()); }
  [[nodiscard]] Index flat_size() const { return B * (this->size() - 1); }
};

/// Its entries may be floats, to save memory traffic. Its products are always formed in double precision: a
/// preconditioner that rounds them is not linear, and its noise would make a result depend on the units.
template <class Real, int B>
struct BlockMatrix {
  using Block = Mat<Real, B>;
  using Entry = Vec<double, B>;
  std::shared_ptr<const Pattern> pattern;
  std::vector<Block> blocks;  // with one to spare, as in BlockVector

  BlockMatrix() = default;
  explicit BlockMatrix(std::shared_ptr<const Pattern> where)
      : pattern(std::move(where)), blocks(pattern->columns.size() + 1) {}

  [[nodiscard]] int rows() const { return pattern->rows(); }
  [[nodiscard]] const Block& diagonal(int row) const { return blocks[pattern->find(row, row)]; }
  void clear() { set_zero(B * B * blocks.size(), reinterpret_cast<Real*>(blocks.data())); }

  [[nodiscard]] MENISCUS_INLINE Entry row_times(int row, const Entry* x) const {
    const int *columns = pattern->columns.data(), begin = pattern->starts[row], end = pattern->starts[row + 1];
    if constexpr (std::same_as<Real, float> && B == 2) {
      Four sum{}, other{};
      int k = begin;
      for (; k + 1 < end; k += 2) {
        add_twice(sum, &blocks[k], &x[columns[k]]), add_twice(other, &blocks[k + 1], &x[columns[k + 1]]);
      }
      if (k < end) add_twice(sum, &blocks[k], &x[columns[k]]);
      sum += other;
      return {sum[0] + sum[1], sum[2] + sum[3]};
    } else if constexpr (std::same_as<Real, float> && B == 3) {
      Four a{}, b{}, c{};  // the fourth lanes collect rubbish
      for (int k = begin; k < end; ++k) {
        Four entry;
        std::memcpy(&entry, &x[columns[k]], sizeof entry);
        add(a, &blocks[k][0], entry), add(b, &blocks[k][1], entry), add(c, &blocks[k][2], entry);
      }
      return {a[0] + a[1] + a[2], b[0] + b[1] + b[2], c[0] + c[1] + c[2]};
    } else {
      Entry sum{};
      for (int k = begin; k < end; ++k) sum += blocks[k] * x[columns[k]];
      return sum;
    }
  }

  /// Calls use(row, that row times x) on all threads.
  template <class Use>
  void multiply(const BlockVector<B>& x, const Use& use) const {
    for_ranges(rows(), row_grain, [&](Index begin, Index end) MENISCUS_KERNEL {
      for (int row = begin; row < end; ++row) {
        const Index first = pattern->starts[row];
        prefetch(&blocks[first], 3072, B == 1 ? 1 : 4 * B - 4);
        prefetch(&pattern->columns[first], 1024, 1);
        use(row, row_times(row, x.data()));
      }
    });
  }

  [[nodiscard]] std::vector<double> entries() const {
    const Real* first = reinterpret_cast<const Real*>(blocks.data());
    return std::vector<double>(first, first + B * B * pattern->columns.size());
  }

  [[nodiscard]] SparseMatrix to_sparse() const {
    SparseMatrix matrix(Index{B} * rows(), Index{B} * rows());
    matrix.reserve(B * B * pattern->columns.size());
    for (int row = 0; row < B * rows(); ++row) {
      matrix.startVec(row);
      for (int k = pattern->starts[row / B]; k < pattern->starts[row / B + 1]; ++k) {
        for (int j = 0; j < B; ++j) matrix.insertBack(row, B * pattern->columns[k] + j) = blocks[k][row % B][j];
      }
    }
    matrix.finalize();
    return matrix;
  }

 private:
  using Four = double __attribute__((vector_size(32)));  // by reference, as it fits no register without AVX
  static MENISCUS_INLINE void add(Four& sum, const void* four_floats, const Four& factor) {
    float __attribute__((vector_size(16))) f;
    std::memcpy(&f, four_floats, sizeof f);
    sum += Four{f[0], f[1], f[2], f[3]} * factor;
  }
  static MENISCUS_INLINE void add_twice(Four& sum, const void* four_floats, const void* two_doubles) {
    double __attribute__((vector_size(16))) two;
    std::memcpy(&two, two_doubles, sizeof two);
#if __has_builtin(__builtin_shufflevector)
    add(sum, four_floats, __builtin_shufflevector(two, two, 0, 1, 0, 1));
#else
    add(sum, four_floats, Four{two[0], two[1], two[0], two[1]});
#endif
  }
};

}  // namespace meniscus::detail
