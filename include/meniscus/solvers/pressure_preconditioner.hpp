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
        smoother_(smoother),
        drag_(channel_drag(problem, mesh)) {
    const ScalarSpace<Dim, 1> space(mesh);
    openness_.resize(operators_.mass.size());
    for_facet_points(mesh, facets_of(mesh, boundaries_of_kind<Open>(problem)), [&](const FacetPoint<Dim>& point) {
      for (int i = 0; i <= Dim; ++i)
        openness_[space.node(point.cell, i)] += point.barycentric[i] * point.area / point.height;
    });
    // Its aggregates must follow the jump of the density.
    poisson_.hints = {.name = "pressure", .fixed_graph = false};
  }

  /// For α = `inertia`. It also writes the square root of each node's weight in the energy norm.
  template <ModelKind Model>
  void build(const Terms<Dim, Model>& terms, const ScalarField<Dim, 1>& phase, const ScalarField<Dim, 1>& thickening,
             double inertia, double* scale) {
    const auto resistance = [&](const auto& phi, const auto& factor) {
      return inertia * terms.density(phi) + drag_ * factor * terms.viscosity(phi);
    };
    const auto laplacian = [&](auto p, auto q, auto, auto phi, auto factor) {
      return dot(grad(p) / resistance(phi, factor), grad(q));
    };
    auto matrix = assemble_blocks<double>(phase.space(), over_cells(laplacian, phase, thickening).with_degree(2),
                                          poisson_.release());
    const Pattern& pattern = *matrix.pattern;
    const auto diagonal = [&](int node) -> double& { return matrix.blocks[pattern.find(node, node)][0][0]; };
    for (int node = 0; node < matrix.rows(); ++node) {
      // The traction holds the pressure at an open end, but weakly: only through the flow across one cell. In a cell
      // that is long in that direction, this is far less than the diagonal.
      if (openness_[node] > 0)
        diagonal(node) += std::min(2 * diagonal(node),
                                   20 * openness_[node] / resistance(phase.values[node], thickening.values[node]));
    }
    for (const int node : level_.anchors()) diagonal(node) *= 2;

    const auto mass = [&](auto p, auto q, auto, auto phi, auto factor) {
      return p / (2 * factor * terms.viscosity(phi)) * q;
    };
    local_ =
        assemble_blocks<double>(phase.space(), over_cells(mass, phase, thickening).with_degree(2), std::move(local_));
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
    const bool coarsen = halo_.total(matrix.rows()) > direct;
    const Hierarchy hierarchy = coarsen ? aggregation_hierarchy(matrix, direct / 4, halo_) : Hierarchy();
    poisson_.setup(std::move(matrix), hierarchy, [](const auto&) { return false; },
                   {smoother_.sweeps, smoother_.range, &halo_});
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
  /// In a long channel of width H, the walls resist a flow by 12η/H² as inertia does. Without that, the error of the
  /// flow along the channel would be underrated by the square of its length over H.
  [[nodiscard]] double channel_drag(const Problem& problem, const Mesh<Dim>& mesh) const {
    double area = 0;
    for (const auto& names : {boundaries_of_kind<NoSlip>(problem), boundaries_of_kind<Wall>(problem)}) {
      for_facet_points(mesh, facets_of(mesh, names), [&](const FacetPoint<Dim>& point) { area += point.area; });
    }
    const double inverse_width = sum_over_ranks(area) / (2 * operators_.volume);
    const bool slender = inverse_width * norm(mesh.bounds()[1] - mesh.bounds()[0]) > 20;
    return slender ? 12 * inverse_width * inverse_width : 0;
  }

  const MeshOperators<Dim>& operators_;
  const Halo& halo_;
  PressureLevel<Dim> level_;
  SmootherOptions smoother_;
  double drag_;                   // per unit of viscosity
  std::vector<double> openness_;  // for each node: its area of open end, over the height of the cells there
  Multigrid<Chebyshev<double, 1>, CholeskySolver> poisson_;
  BlockMatrix<double, 1> local_;  // the part that needs no solve
};

}  // namespace meniscus::detail
