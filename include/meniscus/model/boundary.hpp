/// @file
/// The kinds of boundary.
#pragma once

#include <meniscus/energy/curve.hpp>
#include <meniscus/energy/wall_energies.hpp>
#include <meniscus/model/expression.hpp>
#include <optional>
#include <variant>

namespace meniscus {

/// The fluid sticks to the boundary, and the interface meets it at 90°.
struct NoSlip {
  VectorExpression velocity{};  ///< Of the boundary, in m/s. Only its tangential part counts.
};

/// No flow through the boundary, no shear and 90°. It also serves as a plane of symmetry.
struct FreeSlip {};

/// A wall with the generalised Navier condition and the dynamic contact angle.
/// With neither a friction nor a slip length, the fluid sticks to it.
struct Wall {
  Expression contact_angle = degrees(90);      ///< θ in radians, through the inner fluid; constant in time.
  double relaxation = 0;                       ///< The r, in kg/s, with which φ relaxes at the wall.
  std::optional<Curve> friction{};             ///< The shear stress per unit of slip, l or l(φ), in Pa s/m.
  std::optional<double> slip_length{};         ///< Instead of the friction: l = η(φ) / slip_length, in m.
  AnyWallEnergy energy = ConvexConcaveWall{};  ///< The shape ϑ(φ) of the wall's energy.
  VectorExpression velocity{};                 ///< Of the wall, in m/s. Only its tangential part counts.
};

/// The velocity is given.
struct Inflow {
  VectorExpression velocity{};  ///< The velocity v, in m/s.
  Expression phase = -1.0;      ///< What flows in: positive where it is the inner fluid.
};

/// The pressure is given, and the flow is normal to the boundary.
struct Open {
  Expression pressure = 0.0;          ///< The physical, static pressure, in Pa.
  std::optional<Expression> phase{};  ///< What flows back in, as for Inflow. By default, the fluid next to it.
};

/// Any kind of boundary.
using Boundary = std::variant<NoSlip, FreeSlip, Wall, Inflow, Open>;

}  // namespace meniscus
