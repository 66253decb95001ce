/// @file
/// The connected parts of the inner fluid, each measured alone.
#pragma once

#include <meniscus/fem/connected_pieces.hpp>
#include <meniscus/measure/measures.hpp>
#include <meniscus/mesh/distance.hpp>

namespace meniscus {

/// One connected part of the region φ > 0. On an axisymmetric mesh it is the whole body of revolution, so its centroid
/// and its velocity have no part along x, and its extent along x is its diameter. A drop that lies across a periodic
/// seam is measured whole.
template <int Dim>
struct DropMeasures {
  long number = 0;         ///< From 0. A DropTracker keeps it from step to step.
  double volume = 0;       ///< In m³, or in m² in 2D.
  Point<Dim> centroid{};   ///< In m.
  Point<Dim> velocity{};   ///< Its mean, in m/s.
  Point<Dim> extent{};     ///< Its width along each axis, in m.
  double wetted_area = 0;  ///< Of the walls and the no-slip boundaries that it covers, in m².
};

namespace detail {

/// The connected parts of the region where sign · φ > 0.
struct Regions : ConnectedPieces {
  std::vector<int> of_cell;  // −1 outside them

  template <int Dim>
  explicit Regions(const ScalarField<Dim, 1>& phase, double sign = 1)
      : ConnectedPieces(phase.space(), [&](int /*cell*/, int node) { return sign * phase.values[node] > 0; }),
        of_cell(phase.mesh().cell_count(), -1) {
    for (int cell = 0; cell < std::ssize(of_cell); ++cell) {
      for (int i = 0; i <= Dim; ++i) of_cell[cell] = std::max(of_cell[cell], of_node[phase.space().node(cell, i)]);
    }
  }
};

/// The drops of one level, in the order of their Regions.
template <int Dim>
class DropSurvey {
 public:
  Regions regions;
  std::vector<DropMeasures<Dim>> drops;
  std::map<int, int> feeds;  // for each drop that is fed, the cell through which most enters, or −1 on other processes
  std::vector<double> cell_volumes;  // of the inner fluid

  DropSurvey(const Problem& problem, const Level<Dim>& level)
      : regions(level.phase), drops(regions.count), cell_volumes(regions.of_cell.size()) {
    const Mesh<Dim>& mesh = level.mesh();
    const CommunicatorScope scope(mesh.communicator());
    const ScalarField<Dim, 1> locator = interface_locator(level);
    if constexpr (Dim == 2) {
      if (mesh.axisymmetric()) measure_cells<true>(level, locator);
    }
    if (!mesh.axisymmetric()) measure_cells<false>(level, locator);
    measure_boundaries(problem, level, locator);
  }

  /// By their centroids, along x first. That depends neither on the mesh nor on round-off.
  [[nodiscard]] std::vector<int> in_order(const Mesh<Dim>& mesh) const {
    const double unit = 1.0123e-3 * norm(mesh.bounds()[1] - mesh.bounds()[0]);
    const auto key = [&](int drop) {
      std::array<long, Dim> rounded;
      for (int i = 0; i < Dim; ++i) rounded[i] = std::lround(drops[drop].centroid[i] / unit);
      return rounded;
    };
    std::vector<int> order(drops.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return key(a) < key(b); });
    return order;
  }

 private:
  struct Sums {
    Moments<Dim> moments{};
    Point<Dim> start{}, low{}, high{};

    void include(const Corners<Dim>& corners) {
      for (const auto& x : corners) {
        for (int i = 0; i < Dim; ++i) low[i] = std::min(low[i], x[i]), high[i] = std::max(high[i], x[i]);
      }
    }
  };

  void measure_boundaries(const Problem& problem, const Level<Dim>& level, const ScalarField<Dim, 1>& locator) {
    std::vector<double> wetted(drops.size()), outflow(drops.size());
    std::vector<int> feeding(drops.size());
    for (const auto& [name, facets] : level.mesh().boundaries()) {
      const Boundary& kind = problem.boundaries.at(name);
      for (const Facet facet : facets) {
        const int drop = regions.of_cell[facet.cell];
        const double area = drop < 0 ? 0 : wetted_area(locator, facet);
        if (area > 0 && is_solid(kind)) wetted[drop] += area;
        if (area == 0 || !is_end(kind)) continue;
        const double inflow = inflow_at(level.velocity, facet, std::holds_alternative<Inflow>(kind));
        if (-inflow < outflow[drop]) outflow[drop] = -inflow, feeding[drop] = facet.cell;
      }
    }
    const std::vector<char> feeds_most = has_least(outflow);
    sum_each_over_ranks(outflow);
    sum_each_over_ranks(wetted);
    for (int drop = 0; drop < std::ssize(drops); ++drop) {
      drops[drop].wetted_area = wetted[drop];
      if (outflow[drop] < 0) feeds[drop] = feeds_most[drop] != 0 ? feeding[drop] : -1;
    }
  }

  static void join_over_ranks(std::vector<Sums>& sums) {
    std::vector<Moments<Dim>> moments;
    std::vector<double> ends;
    for (const Sums& sum : sums) {
      moments.push_back(sum.moments);
      for (int i = 0; i < Dim; ++i) ends.insert(ends.end(), {-sum.low[i], sum.high[i]});
    }
    sum_each_over_ranks(moments);
    max_each_over_ranks(ends);
    for (std::size_t k = 0, next = 0; k < sums.size(); ++k) {
      sums[k].moments = moments[k];
      for (int i = 0; i < Dim; ++i, next += 2) sums[k].low[i] = -ends[next], sums[k].high[i] = ends[next + 1];
    }
  }

  /// An Inflow counts even while it pauses.
  static double inflow_at(const VectorField<Dim, 2>& velocity, Facet facet, bool given) {
    std::array<double, Dim + 1> middle;
    middle.fill(1.0 / Dim);
    middle[facet.side] = 0;
    const Point<Dim> normal = SimplexGeometry<Dim>(velocity.mesh().corners(facet.cell)).outward_normal(facet.side);
    return std::max(-dot(velocity.in_cell(facet.cell, middle), normal), given ? 1e-300 : 0);
  }

  /// Only a drop across a seam has its period start elsewhere than the domain does.
  [[nodiscard]] std::vector<Sums> empty_sums(const ScalarField<Dim, 1>& locator) const {
    const Mesh<Dim>& mesh = locator.mesh();
    const auto& [low, high] = mesh.bounds();
    std::vector<Sums> sums(drops.size(), {.start = low, .low = high + (high - low), .high = low});
    for (int axis = 0; axis < Dim; ++axis) {
      if (!mesh.data().periodic[axis]) continue;
      std::vector<double> crosses(drops.size());
      for (int vertex = 0; vertex < std::ssize(mesh.vertices()); ++vertex) {
        const int drop = regions.of_node[locator.space().node_at_vertex(vertex)];
        if (drop >= 0 && mesh.image(vertex).shift[axis] != 0) crosses[drop] = 1;
      }
      max_each_over_ranks(crosses);
      for (int drop = 0; drop < std::ssize(drops); ++drop) {
        if (crosses[drop] == 0) continue;
        sums[drop].start[axis] = period_start(locator, axis, [&](int cell) { return regions.of_cell[cell] == drop; });
      }
    }
    return sums;
  }

  template <bool Axisymmetric>
  void measure_cells(const Level<Dim>& level, const ScalarField<Dim, 1>& locator) {
    const Mesh<Dim>& mesh = level.mesh();
    std::vector<Sums> sums = empty_sums(locator);
    CornerValues<Dim> one;
    one.fill(1);
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      if (regions.of_cell[cell] < 0) continue;
      Sums& sum = sums[regions.of_cell[cell]];
      const Corners<Dim> x = corners_from(mesh, cell, sum.start);
      const auto phi = corner_values(locator, cell);
      const bool whole = count_positive(phi) > Dim;
      const Moments<Dim> moments = whole
                                       ? simplex_moments<Dim, Axisymmetric>(x, one, nodal_vectors(level.velocity, cell))
                                       : measure_cut_cell<Dim, Axisymmetric>(level, cell, x, phi).sharp;
      whole ? sum.include(x) : for_cut_simplices<Dim + 1>(x, phi, [&](const auto& piece) { sum.include(piece); });
      sum.moments += moments;
      cell_volumes[cell] = moments.weight;
    }
    join_over_ranks(sums);
    for (std::size_t k = 0; k < drops.size(); ++k) {
      const auto& [moments, start, low, high] = sums[k];
      const bool weighs = moments.weight > 0;
      drops[k] = {.volume = moments.weight,
                  .centroid = wrapped(mesh, weighs ? moments.position / moments.weight : low),
                  .velocity = weighs ? moments.velocity / moments.weight : Point<Dim>{},
                  .extent = high - low};
      if (Axisymmetric) drops[k].centroid[0] = drops[k].velocity[0] = 0, drops[k].extent[0] = 2 * high[0];
    }
  }
};

}  // namespace detail

/// The drops, numbered by their centroids, along x first. Their volumes add up to Measures::drop_volume.
template <int Dim>
std::vector<DropMeasures<Dim>> measure_drops(const Problem& problem, const Level<Dim>& level) {
  const detail::DropSurvey<Dim> survey(problem, level);
  std::vector<DropMeasures<Dim>> drops;
  for (const int drop : survey.in_order(level.mesh())) {
    drops.push_back(survey.drops[drop]);
    drops.back().number = std::ssize(drops) - 1;
  }
  return drops;
}

}  // namespace meniscus
