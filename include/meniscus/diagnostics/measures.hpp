/// @file
/// What is measured of a state.
#pragma once

#include <meniscus/core/tensor.hpp>
#include <string>

namespace meniscus {

/// The size, place and speed of the inner fluid. What is undefined, such as the centroid of no drop, is NaN.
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
};

/// A zero of φ on an edge of a wall.
template <int Dim>
struct ContactPoint {
  std::string boundary;   ///< The name of the wall.
  Point<Dim> position{};  ///< Where it lies.
  double angle = 0;       ///< In radians, through the inner fluid: of the chord to the zero level one cell above.
};

}  // namespace meniscus
