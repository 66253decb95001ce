/// @file
/// UMFPACK's sparse LU factorisation.
#pragma once

#include <umfpack.h>

#include <array>
#include <memory>
#include <meniscus/linalg/compressed.hpp>
#include <meniscus/linalg/serial_blas.hpp>

namespace meniscus {

/// A LinearSolver for any regular matrix. It keeps its analysis for as long as the pattern stays.
class LuSolver {
 public:
  LuSolver() = default;
  /// Factors the matrix.
  explicit LuSolver(const SparseMatrix& matrix) { factor(matrix); }

  /// Factors a copy of the matrix.
  void factor(const SparseMatrix& matrix) {
    numeric_.reset();
    if (!matrix_.assign(matrix)) symbolic_.reset();
    equilibrate();
    const auto *starts = matrix_.starts.data(), *columns = matrix_.columns.data();
    const double* values = matrix_.values.data();
    std::array<double, UMFPACK_INFO> info{};
    void* object = nullptr;
    if (!symbolic_) {
      check(umfpack_dl_symbolic(matrix_.size(), matrix_.size(), starts, columns, nullptr, &object, control(), nullptr));
      symbolic_.reset(object);
    }
    const detail::SerialBlas serial;
    const auto status = umfpack_dl_numeric(starts, columns, values, symbolic_.get(), &object, control(), info.data());
    std::unique_ptr<void, FreeNumeric> numeric(object);
    check(status);
    // Round-off seldom leaves the pivot of a singular matrix at exactly zero, which is all that UMFPACK reports.
    if (!detail::is_at_most(least_pivot_ratio_, info[UMFPACK_RCOND])) check(UMFPACK_WARNING_singular_matrix);
    numeric_ = std::move(numeric);
  }

  /// A⁻¹ b
  [[nodiscard]] Vector solve(const Vector& right_side) const {
    matrix_.check_right_side(numeric_ != nullptr, right_side);
    Vector scaled = right_side;
    for (int i = 0; i < matrix_.size(); ++i) scaled[i] *= row_scale_[i];
    Vector solution(right_side.size());
    check(umfpack_dl_solve(UMFPACK_At, matrix_.starts.data(), matrix_.columns.data(), matrix_.values.data(),
                           solution.data(), scaled.data(), numeric_.get(), control(), nullptr));
    for (int i = 0; i < matrix_.size(); ++i) solution[i] *= column_scale_[i];
    return solution;
  }

 protected:
  /// @cond
  double least_pivot_ratio_ = 1e-13;
  /// @endcond

 private:
  static const double* control() {
    static const auto settings = [] {
      std::array<double, UMFPACK_CONTROL> values{};
      umfpack_dl_defaults(values.data());
      values[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;  // finite element patterns are
      values[UMFPACK_IRSTEP] = 0;
      return values;
    }();
    return settings.data();
  }

  static void check(SuiteSparse_long status) {
    if (status == UMFPACK_OK) return;
    if (status == UMFPACK_ERROR_out_of_memory) throw SolverError("the LU factors do not fit in memory");
    if (status == UMFPACK_WARNING_singular_matrix) {
      throw SolverError("the matrix is singular; is a boundary condition missing, or the level of a pressure free?");
    }
    throw SolverError(fmt::format("UMFPACK failed with status {}", status));
  }

  /// Scales rows and columns in turn to a sum of one. That limit is unique, so the pivots do not depend on the units.
  void equilibrate() {
    auto& [starts, columns, values] = matrix_;
    row_scale_ = column_scale_ = std::vector(matrix_.size(), 1.0);
    for (int sweep = 0; sweep < 30; ++sweep) {
      std::vector<double> sums(matrix_.size());
      for (int row = 0; row < matrix_.size(); ++row) {
        double sum = 0;
        for (auto k = starts[row]; k < starts[row + 1]; ++k) sum += std::abs(values[k]) * column_scale_[columns[k]];
        row_scale_[row] = 1 / sum;
        for (auto k = starts[row]; k < starts[row + 1]; ++k) sums[columns[k]] += std::abs(values[k]) / sum;
      }
      double imbalance = 0;
      for (int i = 0; i < matrix_.size(); ++i) {
        if (!detail::is_finite(row_scale_[i] / sums[i])) check(UMFPACK_WARNING_singular_matrix);
        imbalance = std::max(imbalance, std::abs(sums[i] * std::exchange(column_scale_[i], 1 / sums[i]) - 1));
      }
      if (imbalance < 0.05) break;
    }
    for (int row = 0; row < matrix_.size(); ++row) {
      for (auto k = starts[row]; k < starts[row + 1]; ++k) values[k] *= row_scale_[row] * column_scale_[columns[k]];
    }
  }

  struct FreeSymbolic {
    void operator()(void* object) const { umfpack_dl_free_symbolic(&object); }
  };
  struct FreeNumeric {
    void operator()(void* object) const { umfpack_dl_free_numeric(&object); }
  };

  detail::Compressed matrix_;
  std::vector<double> row_scale_, column_scale_;
  std::unique_ptr<void, FreeSymbolic> symbolic_;
  std::unique_ptr<void, FreeNumeric> numeric_;
};

namespace detail {

/// A preconditioner need not be accurate, so it takes a matrix that is singular to round-off. That of the phase field
/// is, where a step is long enough for diffusion to cross the domain many times over.
class PreconditionerLu : public LuSolver {
 public:
  PreconditionerLu() { least_pivot_ratio_ = 0; }
};

}  // namespace detail
}  // namespace meniscus
