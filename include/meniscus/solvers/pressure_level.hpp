/// @file
/// The level of the pressure, which is free in each basin that has no open end.
#pragma once

#include <meniscus/model/velocity_constraints.hpp>
#include <meniscus/solvers/mesh_operators.hpp>

namespace meniscus::detail {

template <int Dim>
class PressureLevel {
 public:
  PressureLevel(const Problem& problem, const Mesh<Dim>& mesh)
      : operators_(mesh.template cached<MeshOperators<Dim>>()),
        weights_(operators_.basin_sums(operators_.mass.data())) {
    const auto& basins = mesh.template cached<Basins<Dim>>();
    const std::vector<bool> open = open_basins(problem, mesh);
    const ScalarSpace<Dim, 1> space(mesh);
    for (int basin = 0; basin < basins.count(); ++basin) {
      weights_[basin] = open[basin] ? 0 : 1 / weights_[basin];
      const int cell = basins.first_cell[basin];
      if (!open[basin] && cell >= 0) anchors_.push_back(space.node(cell, 0));
    }
  }

  /// One node in each closed basin, over all processes.
  [[nodiscard]] const std::vector<int>& anchors() const { return anchors_; }

  /// Makes the mean of the pressure zero in each closed basin.
  void remove_mean(double* pressure) const {
    const std::valarray<double> means = weights_ * operators_.basin_sums(pressure, operators_.mass.data());
    for_entries(operators_.mass.size(), [pressure, mean = &means[0], basin = operators_.basin.data()](Index i) {
      pressure[i] -= mean[basin[i]];
    });
  }

  /// Spreads out the sum of the continuity equations over each closed basin, where no pressure could remove it.
  void make_solvable(double* continuity) const {
    const std::valarray<double> means = weights_ * operators_.basin_sums(continuity);
    const double* mass = operators_.mass.data();
    for_entries(operators_.mass.size(), [continuity, mass, mean = &means[0], basin = operators_.basin.data()](Index i) {
      continuity[i] -= mean[basin[i]] * mass[i];
    });
  }

 private:
  const MeshOperators<Dim>& operators_;
  std::valarray<double> weights_;  // one over the volume of a closed basin, and zero for an open one
  std::vector<int> anchors_;
};

}  // namespace meniscus::detail
