/// @file
/// Sparse matrices from forms. All matrices on a space have the same pattern, which holds every pair of unknowns that
/// share a cell, so a direct solver can keep its analysis from one to the next.
#pragma once

#include <meniscus/fem/matrix_kernel.hpp>
#include <meniscus/fem/vector_assembly.hpp>
#include <meniscus/linalg/sparse.hpp>

namespace meniscus {
namespace detail {

/// A zero matrix on a mixed space, with the way from the graphs of the nodes to its entries.
class MatrixLayout {
 public:
  struct Part {
    int offset, components;
    std::vector<const Pattern*> patterns;  // with each other part
  };

  MatrixLayout(std::vector<Part> parts, SparseMatrix& matrix) : parts_(std::move(parts)), matrix_(matrix) {
    Index entries = 0;
    for (const Part& rows : parts_) {
      std::vector<int> skip(rows.patterns[0]->rows());
      for (std::size_t j = 0; j < parts_.size(); ++j) {
        skips_.push_back(skip);
        for (int node = 0; node < std::ssize(skip); ++node) {
          skip[node] += rows.patterns[j]->length(node) * parts_[j].components;
        }
        entries += rows.patterns[j]->columns.size() * rows.components * parts_[j].components;
      }
    }
    require(entries < (Index{1} << 31), "a matrix has more than 2^31 entries; use a smaller mesh");
    matrix.resizeNonZeros(entries);
    std::fill_n(matrix.valuePtr(), entries, 0.0);
    int *start = matrix.outerIndexPtr(), *column = matrix.innerIndexPtr();
    for (const Part& rows : parts_) {
      for (int node = 0; node < rows.patterns[0]->rows(); ++node) {
        const int* first = column;
        for (std::size_t j = 0; j < parts_.size(); ++j) column = list(*rows.patterns[j], node, parts_[j], column);
        const int length = column - first;
        for (int c = 1; c < rows.components; ++c) column = std::copy_n(first, length, column);
        for (int c = 0; c < rows.components; ++c, ++start) start[1] = start[0] + length;
      }
    }
  }

  Destination<double> operator()(std::size_t rows, std::size_t columns) const {
    return {.values = matrix_.valuePtr(),
            .row_starts = matrix_.outerIndexPtr() + parts_[rows].offset,
            .start_stride = parts_[rows].components,
            .skips = skips_[rows * parts_.size() + columns].data(),
            .node_stride = parts_[columns].components};
  }

 private:
  static int* list(const Pattern& pattern, int node, const Part& columns, int* out) {
    for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) {
      for (int c = 0; c < columns.components; ++c)
        *out++ = columns.offset + columns.components * pattern.columns[k] + c;
    }
    return out;
  }

  std::vector<Part> parts_;
  std::vector<std::vector<int>> skips_;  // how much of a row lies before the columns of a part
  SparseMatrix& matrix_;
};

}  // namespace detail

/// The Jacobian of the residual of a form, by automatic differentiation. See assemble_residual().
template <FunctionSpace S, class F>
SparseMatrix assemble_jacobian(const S& space, const F& form, const Vector& unknowns) {
  detail::require_size(unknowns, space.size());
  const auto mixed = detail::as_mixed(space);
  constexpr std::size_t count = decltype(mixed)::count;
  std::vector<detail::MatrixLayout::Part> parts;
  detail::for_constants<count>([&]<std::size_t I>(std::integral_constant<std::size_t, I>) {
    const auto& rows = mixed.template part<I>();
    parts.push_back({mixed.offset(I), rows.components, {}});
    detail::for_constants<count>([&]<std::size_t J>(std::integral_constant<std::size_t, J>) {
      parts.back().patterns.push_back(detail::graph_of(rows, mixed.template part<J>()).pattern.get());
    });
  });
  SparseMatrix matrix(space.size(), space.size());
  const detail::MatrixLayout layout(std::move(parts), matrix);
  detail::add_jacobian<detail::Parts<0, count>, detail::Parts<0, count>, double>(mixed, form, unknowns.data(), layout);
  return matrix;
}

/// The matrix of a bilinear form, whose integrands take `(u, w, at, fields...)`. Its rows belong to w.
template <FunctionSpace S, class F>
SparseMatrix assemble_matrix(const S& space, const F& form) {
  return assemble_jacobian(space, form, Vector::Zero(space.size()));
}

}  // namespace meniscus
