/// @file
/// Tells the bulk of the fluids from the interface, and finds the pressure from which others are counted.
#pragma once

#include <meniscus/measure/moments.hpp>
#include <meniscus/model/state.hpp>
#include <meniscus/model/velocity_constraints.hpp>

namespace meniscus::detail {

template <int Dim>
class Bulk {
 public:
  Bulk(const Problem& problem, const Level<Dim>& level) : mesh_(level.mesh()), steep_(mesh_.cell_count()) {
    const CommunicatorScope scope(mesh_.communicator());
    const auto& batches = mesh_.template cached<Batches<Dim>>().cells;
    const auto& basins = mesh_.template cached<Basins<Dim>>();
    // The pieces do not depend on the number of threads, so neither does the round-off.
    constexpr Index pieces = 8;
    std::vector<std::vector<Sums>> parts(pieces);
    for_ranges(pieces, std::ssize(batches) * lanes < 4096 ? pieces : 1, [&](Index begin, Index end) {
      for (Index piece = begin; piece < end; ++piece) {
        std::vector<Sums> part(basins.count());
        for (Index k = piece * std::ssize(batches) / pieces; k < (piece + 1) * std::ssize(batches) / pieces; ++k)
          survey(batches[k], level, problem.interface.thickness, basins, part);
        parts[piece] = std::move(part);
      }
    });
    const std::vector<bool> open = open_basins(problem, mesh_);
    const Interface& interface = problem.interface;
    const double depth = interface.potential.tension_factor() * problem.fluids.surface_tension / interface.thickness;
    std::vector<Sums> totals(basins.count());
    for (const auto& part : parts) {
      for (int basin = 0; basin < basins.count(); ++basin) totals[basin] += part[basin];
    }
    sum_each_over_ranks(totals);
    for (int basin = 0; basin < basins.count(); ++basin) {
      const Vec<double, 3>&outer = totals[basin][0], &all = totals[basin][1];
      const Vec<double, 3>& sum = outer[0] > 0 ? outer : all;
      levels_.push_back({open[basin] ? 0 : sum[1] / sum[0],
                         outer[0] > 0 ? depth * interface.potential.whole()(outer[2] / outer[0]) : 0});
    }
  }

  struct Levels {
    double pressure;  // the mean in the bulk of the outer fluid, or zero if an open end gives the level
    double energy;    // the density σW/ε there, which is not zero if something has dissolved
  };

  /// Whether the cell lies in the interface, with its tails.
  [[nodiscard]] bool is_steep(int cell) const { return steep_[cell] != 0; }
  /// Of the basin of a vertex.
  [[nodiscard]] const Levels& at_vertex(int vertex) const {
    return levels_[levels_.size() > 1 ? mesh_.template cached<Basins<Dim>>().of_vertex[vertex] : 0];
  }

 private:
  // The volume, ∫p and ∫φ: over the bulk of the outer fluid, and over everything.
  using Sums = Vec<Vec<double, 3>, 2>;

  void survey(const Batch<Dim>& batch, const Level<Dim>& level, double thickness, const Basins<Dim>& basins,
              std::vector<Sums>& sums) {
    const Pack radius = (batch.corners[0][0] + batch.corners[1][0] + batch.corners[2][0]) / 3.0;
    const Pack volume = mesh_.axisymmetric() ? radius * batch.measure : batch.measure;
    for (int lane = 0; lane < batch.count; ++lane) {
      const int cell = batch.cells[lane];
      const auto phi = corner_values(level.phase, cell), p = corner_values(level.pressure, cell);
      Vec<double, 3> means{Dim + 1.0, 0, 0};
      double low = phi[0], high = phi[0];
      MENISCUS_UNROLL
      for (int i = 0; i <= Dim; ++i) {
        means[1] += p[i];
        means[2] += phi[i];
        low = std::min(low, phi[i]);
        high = std::max(high, phi[i]);
      }
      steep_[cell] = (high - low) * thickness > 0.01 * batch.cell_size.raw[lane] || low * high < 0.25;
      Sums& sum = sums[basins.count() > 1 ? basins.of_cell(mesh_, cell) : 0];
      if (high < 0 && steep_[cell] == 0) sum[0] += volume.raw[lane] * means;
      sum[1] += volume.raw[lane] * means;
    }
  }

  Mesh<Dim> mesh_;
  std::vector<char> steep_;
  std::vector<Levels> levels_;
};

}  // namespace meniscus::detail
