/// @file
/// The way from one level of multigrid to the next.
#pragma once

#include <meniscus/linalg/block_matrix.hpp>
#include <meniscus/linalg/halo.hpp>

namespace meniscus::detail {

/// One weight for each pair of nodes serves all components.
struct Interpolation {
  Pattern pattern;
  std::vector<double> weights;

  template <class Use>
  MENISCUS_INLINE void for_row(int row, const Use& use) const {
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) use(pattern.columns[k], weights[k]);
  }

  /// visit(row, add) calls add(column, weight); weights of one column add up.
  template <class Visit>
  static Interpolation build(int rows, int width, const Visit& visit) {
    Interpolation result{Pattern::build(rows, width,
                                        [&](int row, const auto& add) {
                                          visit(row, [&](int column, double /*weight*/) { add(column); });
                                        }),
                         {}};
    result.weights.resize(result.pattern.columns.size());
    for (int row = 0; row < rows; ++row) {
      visit(row, [&](int column, double weight) { result.weights[result.pattern.find(row, column)] += weight; });
    }
    return result;
  }

  [[nodiscard]] Interpolation transposed(int width) const {
    Interpolation result{{std::vector<int>(width + 2), pattern.columns}, weights};
    auto& starts = result.pattern.starts;
    for (const int column : pattern.columns) ++starts[column + 2];
    for (int i = 2; i < width + 2; ++i) starts[i] += starts[i - 1];
    for (int row = 0; row < pattern.rows(); ++row) {
      for_row(row, [&](int column, double weight) {
        result.pattern.columns[starts[column + 1]] = row;
        result.weights[starts[column + 1]++] = weight;
      });
    }
    starts.pop_back();
    return result;
  }

  /// Calls use(row, that row times x) on all threads.
  template <int B, class Use>
  void multiply(const BlockVector<B>& x, const Use& use) const {
    for_ranges(pattern.rows(), row_grain, [&](Index begin, Index end) MENISCUS_KERNEL {
      for (int row = begin; row < end; ++row) {
        Vec<double, B> sum{};
        for_row(row, [&](int column, double weight) { sum += weight * x[column]; });
        use(row, sum);
      }
    });
  }
};

struct Coarsening {
  Interpolation up, down;
  std::shared_ptr<const Pattern> coarse;
  Halo halo{};  // of the coarse nodes

  Coarsening(Interpolation prolongation, std::shared_ptr<const Pattern> coarse_pattern)
      : up(std::move(prolongation)), down(up.transposed(coarse_pattern->rows())), coarse(std::move(coarse_pattern)) {}

  template <class = void>
  Coarsening(Interpolation prolongation, int size, const Pattern& fine)
      : up(std::move(prolongation)), down(up.transposed(size)) {
    coarse = std::make_shared<Pattern>(Pattern::build(size, size, [&](int row, const auto& add) {
      for_products(fine, row, [&](int /*entry*/, int column, double /*weight*/) { add(column); });
    }));
  }

  /// Pᵀ A P
  template <class Real, int B>
  [[nodiscard]] BlockMatrix<Real, B> galerkin(const BlockMatrix<Real, B>& fine) const {
    BlockMatrix<Real, B> result(coarse);
    for_ranges(coarse->rows(), row_grain / 8, [&](Index begin, Index end) MENISCUS_KERNEL {
      std::vector<int> place(coarse->rows());
      for (int row = begin; row < end; ++row) {
        for (int k = coarse->starts[row]; k < coarse->starts[row + 1]; ++k) place[coarse->columns[k]] = k;
        for_products(*fine.pattern, row, [&](int entry, int column, double weight) {
          result.blocks[place[column]] += static_cast<Real>(weight) * fine.blocks[entry];
        });
      }
    });
    return result;
  }

 private:
  template <class Use>
  MENISCUS_INLINE void for_products(const Pattern& fine, int row, const Use& use) const {
    down.for_row(row, [&](int i, double left) {
      for (int k = fine.starts[i]; k < fine.starts[i + 1]; ++k) {
        up.for_row(fine.columns[k], [&](int column, double right) { use(k, column, left * right); });
      }
    });
  }
};

using Hierarchy = std::vector<std::shared_ptr<const Coarsening>>;

}  // namespace meniscus::detail
