/// @file
/// The Jacobian of the Cahn–Hilliard equations, and an approximate inverse.
#pragma once

#include <meniscus/linalg/incomplete_lu.hpp>
#include <meniscus/linalg/lu.hpp>
#include <meniscus/linalg/multigrid.hpp>
#include <meniscus/solvers/mesh_operators.hpp>

namespace meniscus::detail {

/// Where the Jacobian goes: by the block of its rows, and by that of its columns, both from that of φ on.
using PhaseDestinations = std::array<std::array<Destination<double>, 2>, 2>;

/// Its vectors hold φ and then μ, and their equations in the same blocks.
class PhaseSolver {
 public:
  virtual ~PhaseSolver() = default;
  /// add_jacobian(destinations) adds to a zero matrix.
  virtual void build(FunctionRef<void(const PhaseDestinations&)> add_jacobian, bool direct) = 0;
  virtual void multiply(const double* direction, double* result) = 0;
  virtual void apply(const double* residual, double* result) = 0;
};

/// Multigrid on the 2 × 2 blocks of φ and μ. Block elimination is blind to the units of the two, and follows W″ from
/// node to node, which the usual product of two Laplacians does not.
template <int Dim>
class PhasePreconditioner final : public PhaseSolver {
 public:
  using Matrix = BlockMatrix<double, 2>;

  explicit PhasePreconditioner(const Mesh<Dim>& mesh)
      : hierarchy_(mesh.template cached<MeshOperators<Dim>>().linear),
        pattern_(mesh.template cached<Graph<Dim, 1, 1>>().pattern),
        halo_(halo_of<1>(mesh)) {}

  void build(FunctionRef<void(const PhaseDestinations&)> add_jacobian, bool direct) override {
    const auto fill = [&](Matrix& matrix) {
      add_jacobian({{{destination_in(matrix, 0, 0), destination_in(matrix, 0, 1)},
                     {destination_in(matrix, 1, 0), destination_in(matrix, 1, 1)}}});
    };
    build_from(fill, direct);
  }

  /// fill(matrix) adds to a zero matrix, whose first rows are those of the transport.
  void build_from(FunctionRef<void(Matrix&)> fill, bool direct) {
    Matrix matrix = multigrid_.release();
    if (matrix.pattern) {
      matrix.clear();
    } else {
      matrix = Matrix(pattern_);
    }
    fill(matrix);
    // The mass terms lie on the diagonal of a block, and the Laplacians off it.
    const auto smoother_suffices = [direct](const Matrix& level) {
      for (int row = 0; row < level.rows() && !direct; ++row) {
        const auto& block = level.diagonal(row);
        if (!is_at_most(std::abs(block[0][1] * block[1][0]), 1500 * std::abs(block[0][0] * block[1][1]))) return false;
      }
      return !direct;
    };
    multigrid_.hints = {.name = "phase", .definite = false, .exact = direct};
    multigrid_.setup(std::move(matrix), direct ? Hierarchy() : hierarchy_, smoother_suffices,
                     {.halo = &halo_, .shared_sweeps = 2});
  }

  void multiply(const double* direction, double* result) override {
    const Index nodes = pattern_->rows();
    multigrid_.matrix().multiply(interleaved(direction), [&](int node, const Vec<double, 2>& sum) {
      result[node] = sum[0], result[nodes + node] = sum[1];
    });
  }

  void apply(const double* residual, double* result) override {
    const Index nodes = pattern_->rows();
    interleaved(residual);
    const auto& solution = multigrid_.cycle();
    for_ranges(nodes, row_grain, [&](Index begin, Index end) {
      for (Index node = begin; node < end; ++node)
        result[node] = solution[node][0], result[nodes + node] = solution[node][1];
    });
  }

  /// For each node, how the sum of the transport equations changes with its φ.
  [[nodiscard]] Vector response_of_total() const {
    const auto& blocks = multigrid_.matrix().blocks;
    Vector response = Vector::Zero(pattern_->rows());
    for (std::size_t k = 0; k < pattern_->columns.size(); ++k) response[pattern_->columns[k]] += blocks[k][0][0];
    return response;
  }

 private:
  BlockVector<2>& interleaved(const double* vector) {
    const Index nodes = pattern_->rows();
    auto& pairs = multigrid_.right_side();
    for_ranges(nodes, row_grain, [&](Index begin, Index end) {
      for (Index node = begin; node < end; ++node) pairs[node] = {vector[node], vector[nodes + node]};
    });
    return pairs;
  }

  Hierarchy hierarchy_;
  std::shared_ptr<const Pattern> pattern_;
  const Halo& halo_;
  Multigrid<IncompleteLu<2>, PreconditionerLu> multigrid_;
};

}  // namespace meniscus::detail
