/// @file
/// Cahouet and Chabard's inverse of the flow's Schur complement: that of the Laplacian with 1/(αρ), plus that of the
/// mass matrix with 1/(2η).
#pragma once

#include <meniscus/linalg/chebyshev.hpp>
#include <meniscus/linalg/cholesky.hpp>
#include <meniscus/linalg/multigrid.hpp>
#include <meniscus/model/terms.hpp>
#include <meniscus/solvers/options.hpp>
#include <meniscus/solvers/pressure_level.hpp>

namespace meniscus::detail {

template <int Dim>
class PressurePreconditioner {
 public:
  PressurePreconditioner(const Problem& problem, const Mesh<Dim>& mesh, const SmootherOptions& smoother)
      : operators_(mesh.template cached<MeshOperators<Dim>>()),
        halo_(halo_of<1>(mesh)),
        level_(problem, mesh),
        smoother_(smoother) {
    const auto open = boundaries_of_kind<Open>(problem);
    open_.resize(operators_.mass.size());
    for_facet_nodes(ScalarSpace<Dim, 1>(mesh), facets_of(mesh, open),
                    [&](int node, const Facet&, int) { open_[node] = true; });
    if (mesh.team() != nullptr) poisson_.shared = mesh.team()->solver(Unknowns::pressure, halo_, 1);
  }

  /// For α = `inertia`. It also writes the square root of each node's weight in the energy norm.
  void build(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double inertia, double* scale) {
    const auto laplacian = [&](auto p, auto q, auto, auto phi) {
      return dot(grad(p) / (inertia * terms.density(phi)), grad(q));
    };
    auto matrix =
        assemble_blocks<double>(phase.space(), over_cells(laplacian, phase).with_degree(2), poisson_.release());
    const Pattern& pattern = *matrix.pattern;
    const auto diagonal = [&](int node) -> double& { return matrix.blocks[pattern.find(node, node)][0][0]; };
    for (int node = 0; node < matrix.rows(); ++node) {
      if (open_[node]) diagonal(node) *= 3;  // the traction holds the pressure there, but weakly
    }
    for (const int node : level_.anchors()) diagonal(node) *= 2;

    const auto mass = [&](auto p, auto q, auto, auto phi) { return p / (2 * terms.viscosity(phi)) * q; };
    local_ = assemble_blocks<double>(phase.space(), over_cells(mass, phase).with_degree(2), std::move(local_));
    std::vector<double> lumped(matrix.rows()), stiffness(matrix.rows());
    for (int node = 0; node < matrix.rows(); ++node) {
      for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) lumped[node] += local_.blocks[k][0][0];
      stiffness[node] = diagonal(node);
      scale[node] = 0.3 / std::sqrt(inertia * (1 / stiffness[node] + 1 / lumped[node]));
    }
    halo_.average(lumped.data());
    halo_.average(stiffness.data());
    // With the lumped D, the inverse of a mass matrix M is near 1.2 D⁻¹ + 3 D⁻¹(D − M)D⁻¹. The last term is there since
    // P2 cannot follow the gradient of the roughest pressures, which the Laplacian therefore overrates.
    for (int node = 0; node < matrix.rows(); ++node) {
      for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) {
        double& entry = local_.blocks[k][0][0];
        entry *= -3 / (lumped[node] * lumped[pattern.columns[k]]);
        if (pattern.columns[k] == node) entry += 4.2 / lumped[node] + 0.3 / stiffness[node];
      }
    }

    const int direct = Dim == 2 ? 4000 : 2000;  // up to this size, factors are faster than multigrid
    const bool coarsen = matrix.rows() > direct && !poisson_.shared;
    const Hierarchy hierarchy = coarsen ? aggregation_hierarchy(matrix, direct / 4) : Hierarchy();
    poisson_.setup(std::move(matrix), hierarchy, [](const auto&) { return false; },
                   {smoother_.sweeps, smoother_.range});
  }

  void apply(const double* continuity, double* pressure) {
    auto& source = poisson_.right_side();
    copy_scaled(operators_.mass.size(), source.flat(), -1, continuity);
    level_.make_solvable(source.flat());
    const double* inertial = poisson_.cycle().flat();
    halo_.average(source.flat());
    local_.multiply(source, [=](int node, const auto& sum) { pressure[node] = inertial[node] + sum[0]; });
    halo_.average(pressure);
    level_.remove_mean(pressure);
  }

 private:
  const MeshOperators<Dim>& operators_;
  const Halo& halo_;
  PressureLevel<Dim> level_;
  SmootherOptions smoother_;
  std::vector<bool> open_;  // for each node
  Multigrid<Chebyshev<double, 1>, CholeskySolver> poisson_;
  BlockMatrix<double, 1> local_;  // the part that needs no solve
};

}  // namespace meniscus::detail
