/// @file
/// An approximate inverse of the flow equations, [A G; Gᵀ 0] with A = αρ − div 2ηD and the terms of the walls.
#pragma once

#include <meniscus/core/tune.hpp>
#include <meniscus/linalg/chebyshev.hpp>
#include <meniscus/linalg/cholesky.hpp>
#include <meniscus/linalg/lu.hpp>
#include <meniscus/linalg/multigrid.hpp>
#include <meniscus/model/velocity_constraints.hpp>
#include <meniscus/solvers/gradient.hpp>

namespace meniscus::detail {

/// It leaves out convection, and is built for a φ that may be some steps old.
template <int Dim>
class FlowPreconditioner {
 public:
  FlowPreconditioner(const Problem& problem, const Terms<Dim>& terms, const Mesh<Dim>& mesh,
                     NodeConstraints constraints)
      : operators_(mesh.template cached<MeshOperators<Dim>>()),
        constraints_(std::move(constraints)),
        volume_(operators_.volume / operators_.mass.size()),
        area_(std::sqrt(sum_of(operators_.stiffness.size(), operators_.stiffness.data()) / operators_.stiffness.size() *
                        volume_)),
        gradient_(terms, mesh, area_),
        pressure_(operators_.mass.size()) {
    const ScalarSpace<Dim, 1> space(mesh);
    for_facet_nodes(space, facets_of(mesh, boundaries_of_kind<Open>(problem)),
                    [&](int node, const Facet&, int) { open_nodes_.push_back(node); });
    std::sort(open_nodes_.begin(), open_nodes_.end());
    open_nodes_.erase(std::unique(open_nodes_.begin(), open_nodes_.end()), open_nodes_.end());
  }

  /// For α = `inertia`. It does nothing if it was last built for the same arguments.
  void build(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double inertia) {
    if (inertia == inertia_ && same(phase.values, phase_)) return;
    inertia_ = 0;
    const Index nodes = phase.values.size();
    double stiffness = 0;
    viscous_part_.resize(nodes);
    for (int node = 0; node < nodes; ++node) {
      const double phi = phase.values[node];
      viscous_part_[node] = 2 * terms.viscosity(phi) / operators_.mass[node];
      stiffness = std::max(stiffness, viscous_part_[node] * operators_.stiffness[node] / terms.density(phi));
    }
    unit_ = inertia * terms.density(0.0) * volume_ + 2 * terms.viscosity(0.0) * area_ * area_ / volume_;
    build_velocity(terms, phase, inertia, stiffness / inertia);
    build_pressure(terms, phase, inertia);
    inertia_ = inertia;
    phase_ = phase.values;
  }

  /// The square roots of weights that turn the squares of the unknowns into energies.
  [[nodiscard]] const Vector& scale() const { return scale_; }

  /// The pressure first, and then the velocity. All that is in single precision is scaled to be of order one.
  void apply(const double* residual, double* result) {
    auto& force = velocity_.right_side();
    const Index nodes = operators_.mass.size(), size = force.flat_size();
    const double* continuity = residual + size;
    const double speed = std::sqrt(dot_of(size, residual, residual) / size) / unit_ +
                         std::sqrt(dot_of(nodes, continuity, continuity) / size) / area_;
    if (!std::isfinite(speed)) throw SolverError("the flow is not finite");
    if (speed == 0) return set_zero(size + nodes, result);

    // In a closed domain the equations sum to zero, and the level of the pressure is free.
    const double closed = open_nodes_.empty() ? 1 / operators_.volume : 0;
    const double *mass = operators_.mass.data(), *viscous = viscous_part_.data();
    double *source = poisson_.right_side().flat(), *pressure = result + size;
    combine(nodes, source, -1, continuity, closed * sum_of(nodes, continuity), mass);
    const double* inertial = poisson_.cycle().flat();
    const double level =
        closed * sum_entries(nodes, [=](Index i) { return mass[i] * (inertial[i] + viscous[i] * source[i]); });
    for_entries(nodes, [=](Index i) { pressure[i] = inertial[i] + viscous[i] * source[i] - level; });

    const double factor = 1 / (unit_ * speed);
    copy_scaled(nodes, pressure_.flat(), area_ * factor, pressure);
    gradient_.apply(pressure_, [=, to = force.data()](int node, const Vec<float, Dim>& sum) {
      for (int i = 0; i < Dim; ++i) to[node][i] = static_cast<float>(factor * residual[Dim * node + i]) - sum[i];
    });
    constraints_.project(force.flat());
    copy_scaled(size, result, speed, velocity_.cycle().flat());
    constraints_.project(result);
  }

 private:
  /// `stiffness` is about how far viscosity outweighs inertia on the scale of a cell.
  void build_velocity(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double alpha, double stiffness) {
    const double inertia = alpha / unit_, viscous = 1 / unit_;
    const auto bulk = [&](auto v, auto w, auto, auto phi) {
      return dot(inertia * terms.density(phi) * v, w) + viscous * terms.viscous_stress(phi, v, w);
    };
    const auto walls = [&](auto v, auto w, auto at, auto phi) {
      return viscous * terms.wall_stress(at, phi, grad(phi), v, dot(v, grad(phi)), w);
    };
    const VectorSpace<Dim, 2> space(phase.mesh());
    auto matrix = assemble_blocks<float>(
        space, over_cells(bulk, phase) + over_boundary(terms.boundaries(), walls, phase), velocity_.release());
    constrain(matrix);
    scale_.resize(space.size() + phase.values.size());
    for (int node = 0; node < matrix.rows(); ++node) {
      std::fill_n(&scale_[Dim * node], Dim, std::sqrt(trace(matrix.diagonal(node)) / (Dim * inertia)));
    }
    const auto easy = [&](const BlockMatrix<float, Dim>& level) {
      return stiffness * std::pow(1.0 * level.rows() / space.node_count(), 2.0 / Dim) < TUNE(EASY, 1.5);
    };
    velocity_.setup(std::move(matrix), operators_.quadratic, easy, {int(TUNE(SW, 2)), TUNE(RANGE, 5)},
                    {int(TUNE(LSW, 3)), TUNE(LRANGE, 8)});
  }

  /// P A P for the projector P onto the free directions, and a diagonal for the others.
  void constrain(BlockMatrix<float, Dim>& matrix) const {
    const Pattern& pattern = *matrix.pattern;
    for (const NodeConstraint& constraint : constraints_.list()) {
      const int row = constraint.first / Dim;
      Mat<float, Dim> free{};
      for (int k = 0; k < Dim * Dim; ++k) free[k / Dim][k % Dim] = constraint.free[k / Dim][k % Dim];
      auto& diagonal = matrix.blocks[pattern.find(row, row)];
      const float size = trace(diagonal) / Dim;
      for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
        auto& mirrored = matrix.blocks[pattern.find(pattern.columns[k], row)];
        matrix.blocks[k] = product(free, matrix.blocks[k]);
        mirrored = product(mirrored, free);
      }
      diagonal = diagonal - size * free;
      for (int i = 0; i < Dim; ++i) diagonal[i][i] += size;
    }
  }

  /// Cahouet and Chabard's inverse of the Schur complement: that of the Laplacian with 1/(αρ), plus 2η over the mass.
  void build_pressure(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double inertia) {
    const auto form = [&](auto p, auto q, auto, auto phi) {
      return dot(grad(p) / (inertia * terms.density(phi)), grad(q));
    };
    auto matrix = assemble_blocks<double>(phase.space(), over_cells(form, phase).with_degree(2), poisson_.release());
    const auto diagonal = [&](int node) -> double& { return matrix.blocks[matrix.pattern->find(node, node)][0][0]; };
    for (const int node : open_nodes_) diagonal(node) *= 3;  // the traction holds the pressure there, but weakly
    if (open_nodes_.empty()) diagonal(0) *= 2;
    for (int node = 0; node < matrix.rows(); ++node) {
      scale_[scale_.size() - matrix.rows() + node] =
          TUNE(PW, 0.3) / std::sqrt(inertia * (1 / diagonal(node) + viscous_part_[node]));
    }
    const int direct = Dim == 2 ? TUNE(DIRECT, 30000) : 2000;  // up to this size, factors are faster than multigrid
    const Hierarchy hierarchy = matrix.rows() > direct ? aggregation_hierarchy(matrix, direct / 4) : Hierarchy();
    poisson_.setup(std::move(matrix), hierarchy, [](const auto&) { return false; },
                   {int(TUNE(PSW, 3)), TUNE(PRANGE, 10)});
  }

  const MeshOperators<Dim>& operators_;
  NodeConstraints constraints_;
  double volume_, area_, unit_ = 0;  // the typical sizes of the entries of the mass matrix, G and A
  Gradient<Dim> gradient_;
  std::vector<int> open_nodes_;
  Multigrid<Chebyshev<float, Dim>, LuSolver> velocity_;
  Multigrid<Chebyshev<double, 1>, CholeskySolver> poisson_;
  BlockVector<float, 1> pressure_;
  Vector viscous_part_, scale_, phase_;
  double inertia_ = 0;
};

}  // namespace meniscus::detail
