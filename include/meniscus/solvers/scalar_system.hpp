/// @file
/// One equation for one field in P1, as a companion has it, on any number of processes.
#pragma once

#include <meniscus/fem/constraints.hpp>
#include <meniscus/linalg/newton.hpp>
#include <meniscus/solvers/phase_preconditioner.hpp>

namespace meniscus::detail {

template <int Dim>
class ScalarSystem final : public NonlinearSystem {
 public:
  using Matrix = BlockMatrix<double, 1>;

  /// Both add to their result.
  struct Equation {
    FunctionRef<void(const double*, double*)> residual;
    FunctionRef<void(const double*, Matrix&)> jacobian;
    const NodeConstraints& constraints;
    const Vector& before;  // the field at the start of the step
    double tolerance;
  };

  explicit ScalarSystem(const Mesh<Dim>& mesh)
      : operators_(mesh.template cached<MeshOperators<Dim>>()),
        pattern_(mesh.template cached<Graph<Dim, 1, 1>>().pattern),
        halo_(halo_of<1>(mesh)),
        size_(operators_.mass.size()),
        scale_(operators_.mass.cwiseSqrt()) {}

  NewtonOutcome solve(const Equation& equation, Vector& x) {
    equation_ = &equation;
    direct_ = false;
    equation.constraints.impose(x.data());
    const NewtonOutcome outcome = newton_.solve(*this, x, {.iterations = 60, .linear_iterations = 100});
    if (on_all_ranks(equation.constraints.list().empty())) keep_total(x);
    halo_.average(x.data());
    return outcome;
  }

  void residual(const Vector& x, Vector& result) override {
    x_ = x;
    result = Vector::Zero(size_);
    equation_->residual(x.data(), result.data());
    equation_->constraints.project(result.data());
  }

  void linearise() override {
    Matrix matrix(pattern_);
    equation_->jacobian(x_.data(), matrix);
    for (const NodeConstraint& node : equation_->constraints.list()) {
      for (int k = pattern_->starts[node.first]; k < pattern_->starts[node.first + 1]; ++k) {
        if (pattern_->columns[k] != node.first) matrix.blocks[k] = {};
      }
    }
    // A row sum is what the change in time contributes, and the rest of the diagonal is diffusion.
    const auto smoother_suffices = [this](const Matrix& level) {
      for (int row = 0; row < level.rows() && !direct_; ++row) {
        double sum = 0;
        for (int k = level.pattern->starts[row]; k < level.pattern->starts[row + 1]; ++k) sum += level.blocks[k][0][0];
        if (!is_at_most(std::abs(level.diagonal(row)[0][0]), 30 * std::abs(sum))) return false;
      }
      return !direct_;
    };
    multigrid_.hints = {.name = "companion", .definite = false, .fixed_graph = false, .exact = direct_};
    multigrid_.setup(std::move(matrix), direct_ ? Hierarchy() : operators_.linear, smoother_suffices, {&halo_});
  }

  void multiply(const Vector& direction, Vector& result) override {
    result.resize(size_);
    copy_scaled(size_, multigrid_.right_side().flat(), 1, direction.data());
    multigrid_.matrix().multiply(multigrid_.right_side(), [&](int row, const auto& sum) { result[row] = sum[0]; });
  }

  void precondition(const Vector& residual, Vector& result) override {
    result.resize(size_);
    copy_scaled(size_, multigrid_.right_side().flat(), 1, residual.data());
    copy_scaled(size_, result.data(), 1, multigrid_.cycle().flat());
    equation_->constraints.project(result.data());
  }

  bool strengthen() override { return !std::exchange(direct_, true); }
  [[nodiscard]] const Vector& scale() const override { return scale_; }

  [[nodiscard]] std::pair<double, double> tolerances(const Vector& x) const override {
    const double all = distance(size_, scale_.data(), x.data(), 0, x.data());
    const double tolerance =
        equation_->tolerance * distance(size_, scale_.data(), x.data(), 1, equation_->before.data());
    return {tolerance + 1e-13 * all, tolerance + 1e-9 * all};
  }

 private:
  /// Solves the sum of the equations over each basin by a shift, so that a conservative form conserves to round-off.
  void keep_total(Vector& x) {
    Vector response, rows;
    multiply(Vector::Ones(size_), response);
    const std::valarray<double> slopes = operators_.basin_sums(response.data());
    for (int round = 0; round < 2; ++round) {
      residual(x, rows);
      const std::valarray<double> shifts = operators_.basin_sums(rows.data()) / slopes;
      // An equation with no change in time does not fix its total.
      if (!is_at_most(std::abs(shifts).max() * std::sqrt(operators_.volume), 10 * tolerances(x).second)) return;
      for (Index i = 0; i < size_; ++i) x[i] -= shifts[operators_.basin[i]];
    }
  }

  const MeshOperators<Dim>& operators_;
  std::shared_ptr<const Pattern> pattern_;
  const Halo& halo_;
  Index size_;
  Vector scale_, x_;
  Multigrid<IncompleteLu<1>, PreconditionerLu> multigrid_;
  Newton newton_;
  const Equation* equation_ = nullptr;
  bool direct_ = false;
};

}  // namespace meniscus::detail
