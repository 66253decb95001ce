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
  struct Setting {
    double inertia = 0;  // α, an inverse time
    bool viscous = true;
    bool operator==(const Setting&) const = default;
  };

  FlowPreconditioner(const Problem& problem, const Terms<Dim>& terms, const Mesh<Dim>& mesh,
                     NodeConstraints constraints)
      : operators_(mesh.template cached<MeshOperators<Dim>>()),
        constraints_(std::move(constraints)),
        volume_(operators_.mass.mean()),
        area_(std::sqrt(operators_.stiffness.mean() * volume_)),
        gradient_(terms, mesh, area_),
        pressure_(operators_.mass.size()) {
    const ScalarSpace<Dim, 1> space(mesh);
    for_facet_nodes(space, facets_of(mesh, boundaries_of_kind<Open>(problem)),
                    [&](int node, const Facet&, int) { open_nodes_.push_back(node); });
    std::sort(open_nodes_.begin(), open_nodes_.end());
    open_nodes_.erase(std::unique(open_nodes_.begin(), open_nodes_.end()), open_nodes_.end());
  }

  /// Does nothing if it was last built for the same arguments.
  void build(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, Setting setting) {
    if (setting == setting_ && phase.values == phase_) return;
    setting_ = {};
    const Index nodes = phase.values.size();
    double stiffness = 0;
    viscous_part_.resize(nodes);
    for (int node = 0; node < nodes; ++node) {
      const double phi = phase.values[node], viscosity = setting.viscous ? 2 * terms.viscosity(phi) : 0;
      viscous_part_[node] = viscosity / operators_.mass[node];
      stiffness = std::max(stiffness, viscous_part_[node] * operators_.stiffness[node] / terms.density(phi));
    }
    unit_ = setting.inertia * terms.density(0.0) * volume_ +
            viscous_part_.dot(operators_.mass) / nodes * area_ * area_ / volume_;
    build_velocity(terms, phase, setting, stiffness / setting.inertia);
    build_pressure(terms, phase, setting);
    setting_ = setting;
    phase_ = phase.values;
  }

  /// The square roots of weights that turn the squares of the unknowns into energies.
  [[nodiscard]] const Vector& scale() const { return scale_; }

  /// One sweep through the block LU factors. All that is in single precision is scaled to be of order one.
  void apply(const Eigen::Ref<const Vector>& residual, Eigen::Ref<Vector> result) {
    const Index nodes = operators_.mass.size(), size = residual.size() - nodes;
    const auto momentum = residual.head(size), continuity = residual.tail(nodes);
    const double speed = (length_of(momentum) / unit_ + length_of(continuity) / area_) / std::sqrt(size);
    if (!std::isfinite(speed)) throw SolverError("the flow is not finite");
    if (speed == 0) return void(result.setZero());

    auto& force = velocity_.right_side();
    auto& source = poisson_.right_side();
    const int mode = TUNE(MODE, 0);
    assign(force.flat(), (momentum / (unit_ * speed)).template cast<float>());
    constraints_.project(&force[0][0]);
    if (mode == 0) {
      source.flat() = -continuity;
    } else {
      gradient_.divergence(solve_velocity(),
                           [&](int node, float sum) { source[node][0] = area_ * speed * sum - continuity[node]; });
    }
    auto pressure = result.tail(nodes);
    // In a closed domain the equations sum to zero, and the level of the pressure is free.
    if (open_nodes_.empty()) source.flat() -= source.flat().sum() / (volume_ * nodes) * operators_.mass;
    pressure = poisson_.cycle().flat() + viscous_part_.cwiseProduct(source.flat());
    if (open_nodes_.empty()) pressure.array() -= pressure.dot(operators_.mass) / (volume_ * nodes);
    pressure_.flat() = (area_ / (unit_ * speed) * pressure).template cast<float>();
    gradient_.gradient(pressure_, [&](int node, const Vec<float, Dim>& sum) { force[node] = force[node] - sum; });
    constraints_.project(&force[0][0]);
    assign(result.head(size), speed * solve_velocity().flat().template cast<double>());
    constraints_.project(result.data());
  }

 private:
  BlockVector<float, Dim>& solve_velocity() {
    auto& solution = velocity_.cycle();
    constraints_.project(&solution[0][0]);
    return solution;
  }

  /// `stiffness` is about how far viscosity outweighs inertia on the scale of a cell.
  void build_velocity(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, Setting setting, double stiffness) {
    const double inertia = setting.inertia / unit_, viscous = setting.viscous ? 1 / unit_ : 0;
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
      scale_.template segment<Dim>(Dim * node).setConstant(std::sqrt(trace(matrix.diagonal(node)) / (Dim * inertia)));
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
  void build_pressure(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, Setting setting) {
    const auto form = [&](auto p, auto q, auto, auto phi) {
      return dot(grad(p) / (setting.inertia * terms.density(phi)), grad(q));
    };
    auto matrix = assemble_blocks<double>(phase.space(), over_cells(form, phase).with_degree(2), poisson_.release());
    const auto diagonal = [&](int node) -> double& { return matrix.blocks[matrix.pattern->find(node, node)][0][0]; };
    for (const int node : open_nodes_) diagonal(node) *= 3;  // the traction holds the pressure there, but weakly
    if (open_nodes_.empty()) diagonal(0) *= 2;
    for (int node = 0; node < matrix.rows(); ++node) {
      scale_[scale_.size() - matrix.rows() + node] =
          TUNE(PW, 0.3) / std::sqrt(setting.inertia * (1 / diagonal(node) + viscous_part_[node]));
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
  Setting setting_;
};

}  // namespace meniscus::detail
