/// @file
/// The size, place and speed of the inner fluid.
#pragma once

#include <algorithm>
#include <meniscus/core/messages.hpp>
#include <meniscus/core/threads.hpp>
#include <meniscus/measure/content.hpp>
#include <meniscus/measure/moments.hpp>
#include <meniscus/measure/wetted_area.hpp>
#include <numbers>
#include <utility>
#include <vector>

namespace meniscus {

/// The size, place and speed of the inner fluid. What is undefined, such as the centroid of no drop, is NaN.
///
/// On an axisymmetric mesh every integral carries 2πx. Volumes and areas are then those of the body of revolution, and
/// the x-components are the fluid's mean distance from the axis and its mean radial speed.
///
/// Along a periodic axis, centroids are taken over the period that starts in the widest gap between the drops, and are
/// then moved back into the domain. So a drop that lies across the seam stays whole.
template <int Dim>
struct Measures {
  double phase_integral = 0;   ///< ∫φ
  Point<Dim> centroid{};       ///< Weighted by (1 + φ)/2, as in the paper.
  Point<Dim> velocity{};       ///< Weighted by (1 + φ)/2, as in the paper.
  double drop_volume = 0;      ///< Of the region φ > 0, cut exactly from the cells.
  Point<Dim> drop_centroid{};  ///< Of the region φ > 0.
  Point<Dim> drop_velocity{};  ///< The mean over the region φ > 0.
  double interface_area = 0;   ///< Of the level φ = 0.
  double max_speed = 0;        ///< The largest |v| at a node.
  double content = 0;          ///< See content(). In the precise model it is NaN unless measure() is given the problem.
};

namespace detail {

template <int Dim>
struct MeasureSums {
  Moments<Dim> diffuse, sharp;
  double volume = 0, phase = 0, area = 0;

  void operator+=(const MeasureSums& other) {
    diffuse += other.diffuse;
    sharp += other.sharp;
    volume += other.volume;
    phase += other.phase;
    area += other.area;
  }
};

/// The region φ > 0 of a cut cell, and its area at φ = 0. The velocity is quadratic on each piece too.
template <int Dim, bool Axisymmetric>
MeasureSums<Dim> measure_cut_cell(const Level<Dim>& level, int cell, Corners<Dim> x, CornerValues<Dim> phi) {
  using Barycentric = Vec<double, Dim + 1>;
  MeasureSums<Dim> sums;
  std::array<Barycentric, Dim + 1> whole{};
  for (int i = 0; i <= Dim; ++i) whole[i][i] = 1;
  const auto velocity = [&](const Barycentric& place) {
    return level.velocity.in_cell(cell, std::to_array(place.entries));
  };
  for_cut_simplices<Dim + 1>(whole, phi, [&](const std::array<Barycentric, Dim + 1>& piece) {
    Corners<Dim> corners{};
    NodalVectors<Dim> v;
    CornerValues<Dim> one;
    one.fill(1);
    for (int i = 0; i <= Dim; ++i) {
      for (int j = 0; j <= Dim; ++j) corners[i] += piece[i][j] * x[j];
      v[i] = velocity(piece[i]);
    }
    for (int e = 0; e < edge_count<Dim>; ++e) {
      v[Dim + 1 + e] = velocity(0.5 * (piece[simplex_edges[e][0]] + piece[simplex_edges[e][1]]));
    }
    sums.sharp += simplex_moments<Dim, Axisymmetric>(corners, one, v);
  });
  for_cut_simplices<Dim>(
      x, phi, [&](const std::array<Point<Dim>, Dim>& piece) { sums.area += piece_area<Dim>(piece, Axisymmetric); });
  return sums;
}

/// The middle of the widest gap between the drops along a periodic axis. Without a gap, the lower end of the domain.
/// Only the cells for which counts(cell) holds are looked at.
template <int Dim>
double period_start(const ScalarField<Dim, 1>& phase, int axis, FunctionRef<bool(int)> counts) {
  const Mesh<Dim>& mesh = phase.mesh();
  const double low = mesh.bounds()[0][axis], period = mesh.bounds()[1][axis] - low;
  std::vector<std::array<double, 2>> spans;
  const auto cover = [&](const Corners<Dim>& x) {
    double from = x[0][axis], to = from;
    for (const auto& corner : x) {
      from = std::min(from, corner[axis]);
      to = std::max(to, corner[axis]);
    }
    if (spans.empty() || from > spans.back()[1] || to < spans.back()[0]) spans.push_back({from, to});
    spans.back() = {std::min(spans.back()[0], from), std::max(spans.back()[1], to)};
  };
  for (int cell = 0, cells = mesh.cell_count(); cell < cells; ++cell) {
    const auto phi = corner_values(phase, cell);
    if (count_positive(phi) == 0 || !counts(cell)) continue;
    const auto x = mesh.corners(cell);
    count_positive(phi) > Dim ? cover(x) : for_cut_simplices<Dim + 1>(x, phi, cover);
  }
  std::sort(spans.begin(), spans.end());
  std::vector<std::array<double, 2>> joined;
  for (const auto& span : spans) {
    if (joined.empty() || span[0] > joined.back()[1]) joined.push_back(span);
    joined.back()[1] = std::max(joined.back()[1], span[1]);
  }
  spans = gathered(std::move(joined));
  std::sort(spans.begin(), spans.end());
  // The margin keeps round-off from choosing among equal gaps, or the side for a cell in the very middle of one.
  const double margin = 1e-9 * period;
  double start = low, widest = 0, reached = low - period;
  for (const auto& span : spans) reached = std::max(reached, span[1] - period);
  for (const auto& [from, to] : spans) {
    if (from - reached > widest + margin) {
      widest = from - reached;
      start = (from + reached) / 2 + margin;
    }
    reached = std::max(reached, to);
  }
  return start < low ? start + period : start;
}

/// A cell whose middle lies below `start` along a periodic axis counts as one period further on.
template <int Dim>
MENISCUS_INLINE Corners<Dim> corners_from(const Mesh<Dim>& mesh, int cell, const Point<Dim>& start) {
  Corners<Dim> x;
  Point<Dim> middle{};
  MENISCUS_UNROLL
  for (int i = 0; i <= Dim; ++i) {
    x[i] = mesh.vertices()[mesh.cells()[cell][i]];
    middle += x[i] / (Dim + 1.0);
  }
  MENISCUS_UNROLL
  for (int axis = 0; axis < Dim; ++axis) {
    if (!mesh.data().periodic[axis] || middle[axis] >= start[axis]) continue;
    MENISCUS_UNROLL
    for (auto& corner : x) corner[axis] += mesh.bounds()[1][axis] - mesh.bounds()[0][axis];
  }
  return x;
}

template <int Dim>
MENISCUS_INLINE NodalVectors<Dim> nodal_vectors(const VectorField<Dim, 2>& field, int cell) {
  NodalVectors<Dim> v;
  MENISCUS_UNROLL
  for (int i = 0; i <= Dim + edge_count<Dim>; ++i) v[i] = field.at_node(field.space().node(cell, i));
  return v;
}

template <int Dim, bool Axisymmetric>
MeasureSums<Dim> measure_cells(const Level<Dim>& level, const ScalarField<Dim, 1>& locator, const Point<Dim>& start,
                               Index begin, Index end) {
  MeasureSums<Dim> sums, cut;
  CornerValues<Dim> one;
  one.fill(1);
  for (int cell = static_cast<int>(begin); cell < end; ++cell) {
    const auto phi = corner_values(level.phase, cell);
    const Corners<Dim> x = corners_from(level.mesh(), cell, start);
    const NodalVectors<Dim> v = nodal_vectors(level.velocity, cell);
    CornerValues<Dim> share;
    Point<Dim> middle{};
    MENISCUS_UNROLL
    for (int i = 0; i <= Dim; ++i) {
      share[i] = (1 + phi[i]) / 2;
      middle += x[i] / (Dim + 1.0);
    }

    const Moments<Dim> diffuse = simplex_moments<Dim, Axisymmetric>(x, share, v);
    const double volume = simplex_volume<Dim>(x) * (Axisymmetric ? 2 * std::numbers::pi * middle[0] : 1);
    sums.diffuse += diffuse;
    sums.volume += volume;
    sums.phase += 2 * diffuse.weight - volume;
    if (const int inside = count_positive(phi); inside > Dim) {
      sums.sharp += simplex_moments<Dim, Axisymmetric>(x, one, v);
    } else if (inside > 0) {
      cut += measure_cut_cell<Dim, Axisymmetric>(level, cell, x, corner_values(locator, cell));
    }
  }
  cut += sums;
  return cut;
}

}  // namespace detail

/// Measures the inner fluid. In the classic model every integral is exact for the discrete fields. In the precise one,
/// the interface is the zero of atanh(0.93 φ), which is nearly a distance, interpolated between the vertices.
template <int Dim>
Measures<Dim> measure(const Level<Dim>& level) {
  const Mesh<Dim>& mesh = level.mesh();
  const detail::CommunicatorScope scope(mesh.communicator());
  const auto& periodic = mesh.data().periodic;
  const ScalarField<Dim, 1> locator = detail::interface_locator(level);
  Point<Dim> start{};
  for (int axis = 0; axis < Dim; ++axis) {
    if (periodic[axis]) start[axis] = detail::period_start(locator, axis, [](int) { return true; });
  }
  const auto sums = detail::global_sum(mesh.cell_count(), 4096, [&](detail::Index begin, detail::Index end) {
    if constexpr (Dim == 2) {
      if (mesh.axisymmetric()) return detail::measure_cells<Dim, true>(level, locator, start, begin, end);
    }
    return detail::measure_cells<Dim, false>(level, locator, start, begin, end);
  });

  Measures<Dim> result{.phase_integral = sums.phase, .drop_volume = sums.sharp.weight, .interface_area = sums.area};
  result.content = level.phase_bubbles ? detail::not_a_number() : sums.phase;
  if (level.phase_bubbles) {
    result.phase_integral +=
        integrate(mesh, over_cells([](auto, auto rest) { return 1.0 * rest; }, *level.phase_bubbles).with_degree(3));
  }
  const auto average = [&](const detail::Moments<Dim>& moments, double least, Point<Dim>& x, Point<Dim>& v) {
    for (int axis = 0; axis < Dim; ++axis) {
      const double low = mesh.bounds()[0][axis], high = mesh.bounds()[1][axis];
      const double weight = moments.weight > least ? moments.weight : detail::not_a_number();
      x[axis] = moments.position[axis] / weight;
      v[axis] = moments.velocity[axis] / weight;
      if (periodic[axis]) x[axis] -= (high - low) * std::floor((x[axis] - low) / (high - low));
    }
  };
  // With the outer fluid alone, ∫(1 + φ)/2 is the round-off that the steps have gathered.
  average(sums.diffuse, 1e-10 * sums.volume, result.centroid, result.velocity);
  average(sums.sharp, 0, result.drop_centroid, result.drop_velocity);

  double square = 0;
  for (int node = 0, nodes = level.velocity.space().node_count(); node < nodes; ++node) {
    const Point<Dim> v = level.velocity.at_node(node);
    if (dot(v, v) > square || detail::is_nan(dot(v, v))) square = dot(v, v);
  }
  result.max_speed = std::sqrt(detail::max_over_ranks(square));
  return result;
}

/// The same, with the content in either model.
template <int Dim>
Measures<Dim> measure(const Problem& problem, const Level<Dim>& level) {
  Measures<Dim> result = measure(level);
  if (problem.interface.precise) result.content = content(problem, level);
  return result;
}

}  // namespace meniscus

/// @cond
template <int Dim>
struct std::tuple_size<meniscus::Measures<Dim>>
    : meniscus::detail::BoundMembers<&meniscus::Measures<Dim>::phase_integral, &meniscus::Measures<Dim>::centroid,
                                     &meniscus::Measures<Dim>::velocity, &meniscus::Measures<Dim>::drop_volume,
                                     &meniscus::Measures<Dim>::drop_centroid, &meniscus::Measures<Dim>::drop_velocity,
                                     &meniscus::Measures<Dim>::interface_area, &meniscus::Measures<Dim>::max_speed> {};
/// @endcond
