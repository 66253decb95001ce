/// @file
/// An approximate inverse of the flow equations, [A G; Gᵀ 0] with A = αρ − div 2ηD and the terms of the walls.
#pragma once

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
        pressure_(operators_.mass.size()),
        heaviest_(std::max(terms.density(-1.0), terms.density(1.0))),
        thickest_(std::max(terms.viscosity(-1.0), terms.viscosity(1.0))) {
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
    double stiffness = 0;
    for (int node = 0; node < phase.values.size(); ++node) {
      const double phi = phase.values[node];
      stiffness = std::max(stiffness, 2 * terms.viscosity(phi) / terms.density(phi) * operators_.stiffness[node] /
                                          operators_.mass[node]);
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
    const double* mass = operators_.mass.data();
    double* pressure = result + size;
    combine(nodes, poisson_.right_side().flat(), -1, continuity, closed * sum_of(nodes, continuity), mass);
    local_.multiply(poisson_.right_side(), [pressure, inertial = poisson_.cycle().flat()](int node, const auto& sum) {
      pressure[node] = inertial[node] + sum[0];
    });
    const double level = closed * dot_of(nodes, mass, pressure);
    for_entries(nodes, [=](Index i) { pressure[i] -= level; });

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
      // The speed of a gas matters as much as that of the liquid, though it holds far less energy.
      double phi = 0;
      operators_.quadratic[0]->up.for_row(node, [&](int end, double share) { phi += share * phase.values[end]; });
      const double lightness = std::min(heaviest_ / terms.density(phi), thickest_ / terms.viscosity(phi));
      const double weight = std::max(lightness, 1.0) * trace(matrix.diagonal(node)) / (Dim * inertia);
      std::fill_n(&scale_[Dim * node], Dim, std::sqrt(weight));
    }
    const auto easy = [&](const BlockMatrix<float, Dim>& level) {
      return stiffness * std::pow(1.0 * level.rows() / space.node_count(), 2.0 / Dim) < 1.5;
    };
    velocity_.setup(std::move(matrix), operators_.quadratic, easy, {3, 7.5});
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
    // With the lumped D, the inverse of a mass matrix M is near 1.2 D⁻¹ + 3 D⁻¹(D − M)D⁻¹.
    const auto mass = [&](auto p, auto q, auto, auto phi) { return p / (2 * terms.viscosity(phi)) * q; };
    local_ = assemble_blocks<double>(phase.space(), over_cells(mass, phase).with_degree(2), std::move(local_));
    const Pattern& pattern = *local_.pattern;
    std::vector<double> inverse(matrix.rows());
    for (int node = 0; node < matrix.rows(); ++node) {
      for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) inverse[node] += local_.blocks[k][0][0];
      inverse[node] = 1 / inverse[node];
    }
    for (int node = 0; node < matrix.rows(); ++node) {
      for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) {
        double& entry = local_.blocks[k][0][0];
        entry *= -3 * inverse[node] * inverse[pattern.columns[k]];
        // P2 cannot follow the gradient of the roughest pressures, which the Laplacian therefore overrates.
        if (pattern.columns[k] == node) entry += 4.2 * inverse[node] + 0.3 / diagonal(node);
      }
      scale_[scale_.size() - matrix.rows() + node] = 0.3 / std::sqrt(inertia * (1 / diagonal(node) + inverse[node]));
    }
    const int direct = Dim == 2 ? 4000 : 2000;  // up to this size, factors are faster than multigrid
    const Hierarchy hierarchy = matrix.rows() > direct ? aggregation_hierarchy(matrix, direct / 4) : Hierarchy();
    poisson_.setup(std::move(matrix), hierarchy, [](const auto&) { return false; }, {3, 10});
  }

  const MeshOperators<Dim>& operators_;
  NodeConstraints constraints_;
  double volume_, area_, unit_ = 0;  // the typical sizes of the entries of the mass matrix, G and A
  Gradient<Dim> gradient_;
  std::vector<int> open_nodes_;
  Multigrid<Chebyshev<float, Dim>, LuSolver> velocity_;
  Multigrid<Chebyshev<double, 1>, CholeskySolver> poisson_;
  BlockVector<float, 1> pressure_;
  BlockMatrix<double, 1> local_;  // the part of the inverse Schur complement that needs no solve
  Vector scale_, phase_;
  double heaviest_, thickest_, inertia_ = 0;
};

}  // namespace meniscus::detail
