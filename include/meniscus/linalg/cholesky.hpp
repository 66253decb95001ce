/// @file
/// CHOLMOD's sparse Cholesky factorisation.
#pragma once

#include <cholmod.h>

#include <memory>
#include <meniscus/linalg/compressed.hpp>
#include <meniscus/linalg/serial_blas.hpp>

namespace meniscus {

/// A LinearSolver for symmetric positive definite matrices. It keeps its analysis for as long as the pattern stays.
class CholeskySolver {
 public:
  CholeskySolver() = default;
  /// Factors the matrix.
  explicit CholeskySolver(const SparseMatrix& matrix) { factor(matrix); }

  /// Factors a copy of the matrix.
  void factor(const SparseMatrix& matrix) {
    factored_ = false;
    if (!matrix_.assign(matrix) || !work_ || work_->factor == nullptr) work_ = std::make_unique<Workspace>();
    check_symmetry(matrix);
    scale_.resize(matrix.rows());
    for (int row = 0; row < matrix.rows(); ++row) {
      const double diagonal = matrix.coeff(row, row);
      scale_[row] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 1;
    }
    cholmod_sparse view{};
    view.nrow = view.ncol = matrix_.size();
    view.nzmax = matrix_.values.size();
    view.p = matrix_.starts.data();
    view.i = matrix_.columns.data();
    view.x = matrix_.values.data();
    view.stype = view.sorted = view.packed = 1;
    view.itype = CHOLMOD_LONG;
    view.xtype = CHOLMOD_REAL;
    view.dtype = CHOLMOD_DOUBLE;
    // With a unit diagonal, the pivots do not depend on the units.
    for (int row = 0; row < matrix.rows(); ++row) {
      for (auto k = matrix_.starts[row]; k < matrix_.starts[row + 1]; ++k) {
        matrix_.values[k] *= scale_[row] * scale_[matrix_.columns[k]];
      }
    }
    if (work_->factor == nullptr) {
      work_->factor = cholmod_l_analyze(&view, &work_->common);
      check();
    }
    const detail::SerialBlas serial;
    cholmod_l_factorize(&view, work_->factor, &work_->common);
    check();
    // Round-off may leave the last pivot of a singular matrix just above zero.
    if (!detail::is_below(1e-13, cholmod_l_rcond(work_->factor, &work_->common))) {
      throw SolverError("the matrix is singular; is a boundary condition missing?");
    }
    factored_ = true;
  }

  /// A⁻¹ b
  [[nodiscard]] Vector solve(Vector right_side) {
    matrix_.check_right_side(factored_, right_side);
    for (int row = 0; row < right_side.size(); ++row) right_side[row] *= scale_[row];
    cholmod_dense view{};
    view.nrow = view.nzmax = view.d = right_side.size();
    view.ncol = 1;
    view.x = right_side.data();
    view.xtype = CHOLMOD_REAL;
    view.dtype = CHOLMOD_DOUBLE;
    auto& [solution, first, second] = work_->dense;
    const detail::SerialBlas serial;
    cholmod_l_solve2(CHOLMOD_A, work_->factor, &view, nullptr, &solution, nullptr, &first, &second, &work_->common);
    check();
    const auto* scaled = static_cast<const double*>(solution->x);
    for (int row = 0; row < right_side.size(); ++row) right_side[row] = scale_[row] * scaled[row];
    return right_side;
  }

 private:
  struct Workspace {
    cholmod_common common{};
    cholmod_factor* factor = nullptr;
    std::array<cholmod_dense*, 3> dense{};

    Workspace() {
      cholmod_l_start(&common);
      common.print = 0;
      common.final_ll = 1;             // LDLᵀ would accept an indefinite matrix
      common.supernodal_switch = 200;  // in 2D the simplicial factors solve faster
    }
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace() {
      for (auto& block : dense) cholmod_l_free_dense(&block, &common);
      cholmod_l_free_factor(&factor, &common);
      cholmod_l_finish(&common);
    }
  };

  /// CHOLMOD reads one triangle, and would silently solve another system.
  static void check_symmetry(const SparseMatrix& matrix) {
    std::vector<double> diagonal(matrix.rows());
    for (int row = 0; row < matrix.rows(); ++row) diagonal[row] = matrix.coeff(row, row);
    for (int row = 0; row < matrix.rows(); ++row) {
      for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) {
        const double gap = entry.value() - matrix.coeff(entry.index(), row);
        if (gap * gap > 1e-20 * std::abs(diagonal[row] * diagonal[entry.index()])) {
          throw SolverError(fmt::format("the matrix is not symmetric in row {}; use LuSolver", row));
        }
      }
    }
  }

  void check() const {
    const int status = work_->common.status;
    if (status == CHOLMOD_NOT_POSDEF) throw SolverError("the matrix is not positive definite; use LuSolver");
    if (status == CHOLMOD_OUT_OF_MEMORY) throw SolverError("the Cholesky factor does not fit in memory");
    if (status != CHOLMOD_OK) throw SolverError(fmt::format("CHOLMOD failed with status {}", status));
  }

  detail::Compressed matrix_;
  std::vector<double> scale_;
  std::unique_ptr<Workspace> work_;
  bool factored_ = false;
};

}  // namespace meniscus
