/// @file
/// PETSc's solvers for the coarsest level of a multigrid, which couples all processes: LU, or GAMG if that is large.
#pragma once

#include <petscksp.h>

#include <array>
#include <cmath>
#include <meniscus/linalg/halo.hpp>
#include <meniscus/parallel/petsc.hpp>
#include <string>

namespace meniscus::detail {

class PetscSolver final : public SharedSolver {
 public:
  PetscSolver(SolverHints hints, const Halo& halo, int width) : hints_(hints), halo_(halo), width_(width) {}

  void setup(const Pattern& pattern, std::vector<double> blocks) override {
    if (matrix_.handle == nullptr) create_matrix(pattern);
    if (solver_.handle == nullptr) create_solver(solver_, pattern);
    balance(pattern, blocks);
    check_petsc(MatSetValuesCOO(matrix_, blocks.data(), INSERT_VALUES));
    check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
    check_petsc(KSPSetUp(solver_));
  }

  void solve(double* values) override {
    const auto each_own = [&](::Vec vector, const auto& use) {
      PetscScalar* entries = nullptr;
      check_petsc(VecGetArray(vector, &entries));
      for (std::size_t k = 0; k < own_.size() * width_; ++k)
        use(entries[k], values[width_ * own_[k / width_] + k % width_], k % width_);
      check_petsc(VecRestoreArray(vector, &entries));
    };
    halo_.add_up(values, width_);
    each_own(right_side_, [&](double& entry, double value, int i) { entry = row_scale_[i] * value; });
    check_petsc(KSPSolve(solver_, right_side_, solution_));
    std::fill_n(values, width_ * nodes_, 0.0);
    each_own(solution_, [&](double entry, double& value, int i) { value = column_scale_[i] * entry; });
    halo_.add_up(values, width_);
  }

 private:
  using Solver = Owned<KSP, KSPDestroy>;

  /// A node belongs to the first process that holds it.
  std::vector<double> number_nodes() {
    std::vector<bool> foreign(nodes_);
    for (std::size_t k = 0; const bool first : halo_.first_holds()) foreign[halo_.nodes[k++]] = !first;
    for (int node = 0; node < nodes_; ++node) {
      if (!foreign[node]) own_.push_back(node);
    }
    long count = own_.size(), end = 0;
    MPI_Scan(&count, &end, 1, MPI_LONG, MPI_SUM, PETSC_COMM_WORLD);
    std::vector<double> numbers(nodes_);
    for (long k = 0; k < count; ++k) numbers[own_[k]] = static_cast<double>(end - count + k);
    halo_.add_up(numbers.data());
    return numbers;
  }

  /// Calls visit(node, other node, i, j) for the entries in the order of the blocks.
  template <class Visit>
  void for_entries(const Pattern& pattern, const Visit& visit) const {
    for (int row = 0; row < pattern.rows(); ++row) {
      for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
        for (int entry = 0; entry < width_ * width_; ++entry)
          visit(row, pattern.columns[k], entry / width_, entry % width_);
      }
    }
  }

  void create_matrix(const Pattern& pattern) {
    nodes_ = pattern.rows();
    const auto numbers = number_nodes();
    std::vector<PetscInt> rows, columns;
    for_entries(pattern, [&](int row, int column, int i, int j) {
      rows.push_back(width_ * static_cast<PetscInt>(numbers[row]) + i);
      columns.push_back(width_ * static_cast<PetscInt>(numbers[column]) + j);
    });
    const PetscInt size = width_ * own_.size();
    check_petsc(MatCreate(PETSC_COMM_WORLD, &matrix_.handle));
    check_petsc(MatSetSizes(matrix_, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
    check_petsc(MatSetBlockSize(matrix_, width_));
    check_petsc(MatSetType(matrix_, MATAIJ));
    check_petsc(MatSetPreallocationCOO(matrix_, rows.size(), rows.data(), columns.data()));
    check_petsc(MatCreateVecs(matrix_, &solution_.handle, &right_side_.handle));
  }

  /// PETSc's own LU works on one process only. Without a package for many, each process factors the whole matrix.
  void choose_factors(PC preconditioner) const {
    for (const MatSolverType package : {MATSOLVERMUMPS, MATSOLVERSUPERLU_DIST}) {
      PetscBool available = PETSC_FALSE;
      check_petsc(MatGetFactorAvailable(matrix_, package, MAT_FACTOR_LU, &available));
      if (available == PETSC_FALSE) continue;
      check_petsc(PCSetType(preconditioner, PCLU));
      check_petsc(PCFactorSetMatSolverType(preconditioner, package));
      return;
    }
    check_petsc(PCSetType(preconditioner, PCREDUNDANT));
  }

  void create_solver(Solver& solver, const Pattern& pattern) {
    const bool definite = hints_.definite, exact = hints_.exact, small = halo_.total(nodes_) <= 4000;
    const std::string prefix = std::string(hints_.name) + (exact ? "_direct_" : "_");
    const auto by_default = [&](const std::string& name, const char* value) {
      PetscBool given = PETSC_FALSE;
      check_petsc(PetscOptionsHasName(nullptr, prefix.c_str(), ("-" + name).c_str(), &given));
      if (given == PETSC_TRUE) return;
      check_petsc(PetscOptionsSetValue(nullptr, ("-" + prefix + name).c_str(), value));
      // Asking marks it as used. Otherwise PETSc lists it at the end, if the solver had no use for it.
      check_petsc(PetscOptionsHasName(nullptr, prefix.c_str(), ("-" + name).c_str(), &given));
    };
    PC preconditioner = nullptr;
    check_petsc(KSPCreate(PETSC_COMM_WORLD, &solver.handle));
    check_petsc(KSPSetType(solver, KSPPREONLY));
    check_petsc(KSPGetPC(solver, &preconditioner));
    if (exact) {
      choose_factors(preconditioner);
    } else if (small) {
      check_petsc(PCSetType(preconditioner, PCREDUNDANT));
    } else {
      check_petsc(PCSetType(preconditioner, PCGAMG));
      check_petsc(PCGAMGSetReuseInterpolation(preconditioner, hints_.fixed_graph ? PETSC_TRUE : PETSC_FALSE));
      // Otherwise the smoothers would keep the eigenvalues of the matrix that gave the aggregates.
      check_petsc(PCGAMGSetUseSAEstEig(preconditioner, hints_.fixed_graph ? PETSC_FALSE : PETSC_TRUE));
      check_petsc(PCGAMGSetCoarseEqLim(preconditioner, 400));
      by_default("pc_gamg_threshold", definite ? "0.01" : "0");
      by_default("mg_levels_ksp_type", definite ? "chebyshev" : "richardson");
      by_default("mg_levels_pc_type", definite ? "jacobi" : "bjacobi");
      by_default("mg_levels_ksp_max_it", definite ? "3" : "1");
    }
    check_petsc(KSPSetFromOptions(solver));  // options with no prefix are for all solvers
    check_petsc(KSPSetOptionsPrefix(solver, prefix.c_str()));
    check_petsc(KSPSetFromOptions(solver));
    if (exact || small || !hints_.fixed_graph) return;

    // The aggregates come from a Laplacian, since GAMG cannot find any in the Cahn–Hilliard equations.
    std::vector<double> laplacian;
    for_entries(pattern, [&](int row, int column, int i, int j) {
      laplacian.push_back(i != j ? 0 : row == column ? pattern.length(row) - 0.999 : -1);
    });
    check_petsc(MatSetValuesCOO(matrix_, laplacian.data(), INSERT_VALUES));
    check_petsc(KSPSetOperators(solver, matrix_, matrix_));
    check_petsc(KSPSetUp(solver));
  }

  /// PETSc's thresholds for pivots are absolute, so the entries must not depend on the units.
  void balance(const Pattern& pattern, std::vector<double>& blocks) {
    std::array<double, 10> sums{};  // of the diagonal blocks, and their number
    const int size = width_ * width_;
    for (int row = 0; row < nodes_; ++row) {
      for (int entry = 0; entry < size; ++entry)
        sums[entry] += std::abs(blocks[Index{size} * pattern.find(row, row) + entry]);
    }
    sums[9] = nodes_;
    halo_.communicator->sum(sums);
    row_scale_.fill(sums[9] / sums[0]);
    column_scale_.fill(1);
    if (!hints_.definite && width_ == 2) row_scale_[1] = sums[9] / sums[2], column_scale_[1] = sums[2] / sums[3];
    auto entry = blocks.begin();
    for_entries(pattern, [&](int, int, int i, int j) { *entry++ *= row_scale_[i] * column_scale_[j]; });
  }

  SolverHints hints_;
  Halo halo_;
  int width_, nodes_ = 0;
  std::vector<int> own_;
  std::array<double, 3> row_scale_{}, column_scale_{};
  Owned<::Mat, MatDestroy> matrix_;
  Owned<::Vec, VecDestroy> right_side_, solution_;
  Solver solver_;
};

}  // namespace meniscus::detail
