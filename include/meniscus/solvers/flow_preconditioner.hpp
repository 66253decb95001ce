/// @file
/// An approximate inverse of the flow equations, [A G; Gᵀ 0] with A = αρ − div 2ηD and the terms of the walls.
#pragma once

#include <meniscus/linalg/lu.hpp>
#include <meniscus/solvers/gradient.hpp>
#include <meniscus/solvers/pressure_preconditioner.hpp>

namespace meniscus::detail {

/// It leaves out convection, and is built for a φ that may be some steps old.
template <int Dim>
class FlowPreconditioner {
 public:
  [[gnu::cold]] FlowPreconditioner(const Problem& problem, const BoundaryData<Dim>& data, const Mesh<Dim>& mesh,
                                   NodeConstraints constraints, const FlowPreconditionerOptions& options)
      : operators_(mesh.template cached<MeshOperators<Dim>>()),
        constraints_(std::move(constraints)),
        nodes_(sum_over_ranks(1.0 * operators_.mass.size())),
        volume_(operators_.volume / nodes_),
        area_(std::sqrt(sum_of(operators_.stiffness.size(), operators_.stiffness.data()) / nodes_ * volume_)),
        gradient_(data, mesh, area_),
        schur_(problem, mesh, options.pressure),
        smoother_(options.velocity),
        thickening_(mesh),
        heaviest_(std::max(problem.fluids.inner.density, problem.fluids.outer.density)),
        thickest_(std::max(problem.fluids.inner.viscosity, problem.fluids.outer.viscosity)) {
    velocity_.hints = {.name = "velocity"};
  }

  /// For α = `inertia`, and for a viscosity that terms change by the factor `thickening`, if that is not null. It does
  /// nothing if it was last built for the same arguments.
  template <ModelKind Model>
  void build(const Terms<Dim, Model>& terms, const ScalarField<Dim, 1>& phase, double inertia,
             const ScalarField<Dim, 1>* thickening = nullptr) {
    if (thickening == nullptr && is_built_for(phase, inertia)) return;
    for (int node = 0; node < phase.values.size(); ++node) {
      thickening_.values[node] = thickening != nullptr ? thickening->values[node] : 1;
    }
    inertia_ = 0;
    double stiffness = 0;
    for (int node = 0; node < phase.values.size(); ++node) {
      const double phi = phase.values[node];
      stiffness = std::max(stiffness, 2 * thickening_.values[node] * terms.viscosity(phi) / terms.density(phi) *
                                          operators_.stiffness[node] / operators_.mass[node]);
    }
    unit_ = inertia * terms.density(0.0) * volume_ + 2 * terms.viscosity(0.0) * area_ * area_ / volume_;
    build_velocity(terms, phase, inertia, max_over_ranks(stiffness) / inertia);
    schur_.build(terms, phase, thickening_, inertia, scale_.data() + (scale_.size() - phase.values.size()));
    if (thickening == nullptr) inertia_ = inertia;
    phase_ = phase.values;
  }

  [[nodiscard]] bool is_built_for(const ScalarField<Dim, 1>& phase, double inertia) const {
    return inertia == inertia_ && same(phase.values, phase_);
  }

  /// The square roots of weights that turn the squares of the unknowns into energies.
  [[nodiscard]] const Vector& scale() const { return scale_; }

  /// The pressure first, and then the velocity.
  void apply(const double* residual, double* result) {
    auto& force = velocity_.right_side();
    const Index size = force.flat_size();
    schur_.apply(residual + size, result + size);
    gradient_.apply(result + size, [=, to = force.data(), area = area_](int node, const Vec<double, Dim>& sum) {
      for (int i = 0; i < Dim; ++i) to[node][i] = residual[Dim * node + i] - area * sum[i];
    });
    constraints_.project(force.flat());
    copy_scaled(size, result, 1 / unit_, velocity_.cycle().flat());
    constraints_.project(result);
  }

 private:
  /// `stiffness` is about how far viscosity outweighs inertia on the scale of a cell.
  template <ModelKind Model>
  void build_velocity(const Terms<Dim, Model>& terms, const ScalarField<Dim, 1>& phase, double alpha,
                      double stiffness) {
    const double inertia = alpha / unit_, viscous = 1 / unit_;
    const auto bulk = [&](auto v, auto w, auto at, auto phi, auto factor) {
      return dot(inertia * terms.density(phi) * v, w) + viscous * factor * terms.viscous_stress(at, phi, v, w);
    };
    const auto walls = [&](auto v, auto w, auto at, auto phi) {
      return viscous * terms.wall_stress(at, phi, grad(phi), v, dot(v, grad(phi)), w);
    };
    const VectorSpace<Dim, 2> space(phase.mesh());
    auto matrix = assemble_blocks<float>(
        space, over_cells(bulk, phase, thickening_) + over_boundary(terms.boundaries(), walls, phase),
        velocity_.release());
    constrain(matrix);
    scale_.resize(space.size() + phase.values.size());
    for_ranges(matrix.rows(), row_grain, [&](Index begin, Index end) {
      for (int node = begin; node < end; ++node) {
        // The speed of a gas matters as much as that of the liquid, though it holds far less energy.
        double phi = 0;
        operators_.quadratic[0]->up.for_row(node, [&](int end, double share) { phi += share * phase.values[end]; });
        const double lightness = std::min(heaviest_ / terms.density(phi), thickest_ / terms.viscosity(phi));
        const double weight = std::max(lightness, 1.0) * trace(matrix.diagonal(node)) / (Dim * inertia);
        std::fill_n(&scale_[Dim * node], Dim, std::sqrt(weight));
      }
    });
    const auto smoother_suffices = [&](const BlockMatrix<float, Dim>& level) {
      return stiffness * std::pow(1.0 * level.rows() / space.node_count(), 2.0 / Dim) < 1.5;
    };
    // A smoother that works node by node leaves errors that are rough along flat cells and smooth across them.
    const bool affordable = phase.mesh().communicator() == nullptr && space.size() < (Dim == 2 ? 1'000'000 : 100'000);
    const bool direct = affordable && operators_.flat_share > 0.02;
    velocity_.setup(std::move(matrix), direct ? Hierarchy() : operators_.quadratic, smoother_suffices,
                    {smoother_.sweeps, smoother_.range, &halo_of<2>(phase.mesh())});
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

  const MeshOperators<Dim>& operators_;
  NodeConstraints constraints_;
  double nodes_;
  // The typical entries of the mass matrix, G and A. The floats of G and A are divided by them, to be of order one.
  double volume_, area_, unit_ = 0;
  Gradient<Dim> gradient_;
  PressurePreconditioner<Dim> schur_;
  SmootherOptions smoother_;
  Multigrid<Chebyshev<float, Dim>, PreconditionerLu> velocity_;
  ScalarField<Dim, 1> thickening_;
  Vector scale_, phase_;
  double heaviest_, thickest_, inertia_ = 0;
};

}  // namespace meniscus::detail
