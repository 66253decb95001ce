/// @file
/// Sparse matrices from forms. All matrices on a space have the same pattern, which holds every pair of unknowns that
/// share a cell, so a direct solver can keep its analysis from one to the next.
#pragma once

#include <meniscus/fem/linearity.hpp>
#include <meniscus/fem/matrix_kernel.hpp>
#include <meniscus/fem/vector_assembly.hpp>
#include <meniscus/linalg/sparse.hpp>

namespace meniscus {
namespace detail {

/// The pattern of the matrices on a mixed space, with the way from the graphs of the nodes to their entries.
class MatrixLayout {
 public:
  struct Part {
    int offset, components;
    std::vector<const Pattern*> patterns;  // with each other part
  };

  explicit MatrixLayout(std::vector<Part> parts) : parts_(std::move(parts)) {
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
    whole_.columns.reserve(entries);
    for (const Part& rows : parts_) {
      for (int row = 0; row < rows.components * rows.patterns[0]->rows(); ++row) {
        for (std::size_t j = 0; j < parts_.size(); ++j) append(*rows.patterns[j], row / rows.components, parts_[j]);
        whole_.starts.push_back(whole_.columns.size());
      }
    }
  }

  /// Makes the matrix a zero one with this pattern, in the memory that it has.
  void reset(SparseMatrix& matrix) const {
    if (matrix.rows() != whole_.rows() || matrix.cols() != whole_.rows() || !matrix.isCompressed()) {
      matrix.resize(whole_.rows(), whole_.rows());
    }
    matrix.resizeNonZeros(std::ssize(whole_.columns));
    std::copy(whole_.starts.begin(), whole_.starts.end(), matrix.outerIndexPtr());
    std::copy(whole_.columns.begin(), whole_.columns.end(), matrix.innerIndexPtr());
    std::fill_n(matrix.valuePtr(), whole_.columns.size(), 0.0);
  }

  Destination<double> destination(SparseMatrix& matrix, std::size_t rows, std::size_t columns) const {
    return {.values = matrix.valuePtr(),
            .row_starts = whole_.starts.data() + parts_[rows].offset,
            .start_stride = parts_[rows].components,
            .skips = columns == 0 ? nullptr : skips_[rows * parts_.size() + columns].data(),
            .node_stride = parts_[columns].components,
            .plain = parts_.size() == 1 && parts_[0].components == 1};
  }

 private:
  void append(const Pattern& pattern, int node, const Part& part) {
    for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) {
      const int first = part.offset + part.components * pattern.columns[k];
      for (int c = 0; c < part.components; ++c) whole_.columns.push_back(first + c);
    }
  }

  std::vector<Part> parts_;
  std::vector<std::vector<int>> skips_;  // how much of a row lies before the columns of a part
  Pattern whole_;
};

/// The layout as a table that the mesh keeps.
template <class M>
struct LayoutOf;

template <class... Spaces>
struct LayoutOf<Mixed<Spaces...>> : MatrixLayout {
  explicit LayoutOf(const Mesh<Mixed<Spaces...>::dimension>& mesh) : MatrixLayout(parts(Spaces(mesh)...)) {}

  static std::vector<Part> parts(const Spaces&... spaces) {
    std::vector<Part> list;
    int offset = 0;
    const auto add = [&](const auto& rows) {
      list.push_back({offset, rows.components, {graph_of(rows, spaces).pattern.get()...}});
      offset += rows.size();
    };
    (add(spaces), ...);
    return list;
  }
};

}  // namespace detail

/// Overwrites a matrix with the Jacobian of the residual of a form, by automatic differentiation. The matrix may hold
/// anything, and keeps its memory if that suffices. See assemble_residual().
template <FunctionSpace S, class F>
void assemble_jacobian(const S& space, const F& form, const Vector& unknowns, SparseMatrix& matrix) {
  detail::require_size(unknowns, space.size());
  using M = decltype(detail::as_mixed(space));
  using All = detail::Parts<0, M::count>;
  const auto& layout = space.mesh().template cached<detail::LayoutOf<M>>();
  layout.reset(matrix);
  detail::add_jacobian<All, All, double>(
      detail::as_mixed(space), form, unknowns.data(),
      [&](std::size_t rows, std::size_t columns) { return layout.destination(matrix, rows, columns); });
}

/// The same Jacobian as a new matrix.
template <FunctionSpace S, class F>
SparseMatrix assemble_jacobian(const S& space, const F& form, const Vector& unknowns) {
  SparseMatrix matrix;
  assemble_jacobian(space, form, unknowns, matrix);
  return matrix;
}

/// Overwrites a matrix with that of a bilinear form, whose integrands take `(u, w, at, fields...)`. Its rows belong to
/// w. The matrix may hold anything, and keeps its memory if that suffices. Throws InputError, and leaves the matrix as
/// it was, if the form is not linear in u or has a term without u.
template <FunctionSpace S, class F>
void assemble_matrix(const S& space, const F& form, SparseMatrix& matrix) {
  detail::require_bilinear(detail::as_mixed(space), form);
  assemble_jacobian(space, form, Vector::Zero(space.size()), matrix);
}

/// The same as a new matrix.
template <FunctionSpace S, class F>
SparseMatrix assemble_matrix(const S& space, const F& form) {
  SparseMatrix matrix;
  assemble_matrix(space, form, matrix);
  return matrix;
}

}  // namespace meniscus
