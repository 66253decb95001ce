/// @file
/// What the preconditioners need of a mesh alone, and how they assemble their blocks.
#pragma once

#include <meniscus/fem/lumped_mass.hpp>
#include <meniscus/fem/matrix_kernel.hpp>
#include <meniscus/fem/node_halo.hpp>
#include <meniscus/fem/vector_assembly.hpp>
#include <meniscus/linalg/aggregation.hpp>
#include <meniscus/mesh/basins.hpp>
#include <meniscus/model/phase_field.hpp>
#include <valarray>

namespace meniscus::detail {

/// Where the blocks of a BlockMatrix lie, from this row and column of each block on.
template <class Real, int B>
Destination<Real> destination_in(BlockMatrix<Real, B>& matrix, int row = 0, int column = 0) {
  return {.values = &matrix.blocks[0][row][column],
          .row_starts = matrix.pattern->starts.data(),
          .scale = B * B,
          .row_stride = B,
          .node_stride = B * B,
          .plain = true};
}

/// The matrix of a bilinear form on one space. It reuses the memory of `matrix`.
template <class Real, class S, class F>
BlockMatrix<Real, S::components> assemble_blocks(const S& space, const F& form,
                                                 BlockMatrix<Real, S::components> matrix = {}) {
  if (matrix.pattern) {
    matrix.clear();
  } else {
    matrix = BlockMatrix<Real, S::components>(graph_of(space, space).pattern);
  }
  const Vector zero = Vector::Zero(space.size());
  add_jacobian<Parts<0, 1>, Parts<0, 1>, Real>(as_mixed(space), form, zero.data(),
                                               [&](std::size_t, std::size_t) { return destination_in(matrix); });
  return matrix;
}

/// The longest edge of a cell over its least height.
template <std::size_t Corners, int Dim>
double aspect_ratio(const std::array<Point<Dim>, Corners>& corners) {
  const SimplexGeometry<Dim> geometry(corners);
  double longest = 0, steepest = 0;
  for (int i = 0; i <= Dim; ++i) {
    steepest = std::max(steepest, norm(geometry.gradients[i]));
    for (int j = 0; j < i; ++j) longest = std::max(longest, norm(corners[i] - corners[j]));
  }
  return longest * steepest;
}

template <int Dim>
struct MeshOperators {
  Vector mass;  // ∫ of each P1 basis function
  double volume = 0;
  Vector stiffness;        // the diagonal of the P1 Laplacian
  Hierarchy linear;        // down from P1
  Hierarchy quadratic;     // down from P2, through P1
  std::vector<int> basin;  // of each P1 node
  int basin_count = 0;
  double flat_share = 0;  // of the cells that are over 20 times as long as they are thick

  explicit MeshOperators(const Mesh<Dim>& mesh) {
    const ScalarSpace<Dim, 1> coarse(mesh);
    const ScalarSpace<Dim, 2> fine(mesh);
    mass = lumped_mass(mesh);
    volume = sum_of(mass.size(), mass.data());
    auto matrix = assemble_blocks<double>(
        coarse, over_cells([](auto u, auto w, auto) { return dot(grad(u), grad(w)); }).with_degree(1));
    stiffness.resize(coarse.size());
    for (int node = 0; node < coarse.size(); ++node) stiffness[node] = matrix.diagonal(node)[0][0];
    linear = aggregation_hierarchy(std::move(matrix), 200, halo_of<1>(mesh));

    const auto& basins = mesh.template cached<Basins<Dim>>();
    basin_count = basins.count();
    basin.resize(coarse.size());
    const auto& ends = node_ends(mesh).ends;
    for (const int cell : mesh.template cached<Groups<Dim>>().order) {
      for (int i = 0; i <= Dim; ++i) basin[coarse.node(cell, i)] = basins.of_cell(mesh, cell);
      if (aspect_ratio(mesh.corners(cell)) > 20) flat_share += 1.0 / mesh.cell_count();
    }
    auto embedding = Interpolation::build(fine.size(), coarse.size(), [&](int node, const auto& add) {
      for (const int end : ends[node]) add(end, 0.5);
    });
    const auto first = std::make_shared<Coarsening>(std::move(embedding), graph_of(coarse, coarse).pattern);
    first->halo = halo_of<1>(mesh);
    quadratic = {first};
    quadratic.insert(quadratic.end(), linear.begin(), linear.end());
  }

  /// The sum over each basin of P1 values, or of their products with `weights`.
  [[nodiscard]] std::valarray<double> basin_sums(const double* values, const double* weights = nullptr) const {
    const Index nodes = mass.size();
    if (basin_count == 1) return {weights != nullptr ? dot_of(nodes, values, weights) : sum_of(nodes, values)};
    std::valarray<double> sums(basin_count);
    for (Index i = 0; i < nodes; ++i) sums[basin[i]] += weights != nullptr ? values[i] * weights[i] : values[i];
    return sum_over_ranks(std::move(sums));
  }

  /// About h²/4 for the smallest cells.
  [[nodiscard]] double least_area() const {
    double area = infinity();
    for (Index i = 0; i < mass.size(); ++i) area = std::min(area, mass[i] / stiffness[i]);
    return min_over_ranks(area);
  }
};

}  // namespace meniscus::detail
