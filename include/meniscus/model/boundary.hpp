/// @file
/// The kinds of boundary.
#pragma once

#include <meniscus/core/bindings.hpp>
#include <meniscus/energy/curve.hpp>
#include <meniscus/energy/wall_energies.hpp>
#include <meniscus/energy/wall_law.hpp>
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
  Expression contact_angle = degrees(90);      ///< θ in radians, through the inner fluid.
  double relaxation = 0;                       ///< The r, in kg/s, with which φ relaxes at the wall.
  std::optional<Curve> friction{};             ///< The shear stress per unit of slip, l or l(φ), in Pa s/m.
  std::optional<double> slip_length{};         ///< Instead of the friction: l = η(φ) / slip_length, in m.
  AnyWallEnergy energy = ConvexConcaveWall{};  ///< The shape ϑ(φ) of the wall's energy.
  VectorExpression velocity{};                 ///< Of the wall, in m/s. Only its tangential part counts.
  /// With `receding_angle`, and instead of `contact_angle`: a contact line stays where it is between the two.
  std::optional<Expression> advancing_angle{};
  std::optional<Expression> receding_angle{};  ///< In radians, and nowhere above the advancing angle.
  /// Instead of the relaxation: the ζ in σ₁₂(cos θ_s − cos θ_d) = ζU, in Pa s. U is the speed over the fluid at the
  /// wall.
  double line_friction = 0;
  /// The real slip length, in m, below inner_length(). The CoxLaw then stands in for the scales between the two.
  std::optional<double> microscopic_length{};
  std::optional<AnyWallLaw> law{};  ///< What else resists a contact line. It adds to all of the above.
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

namespace detail {

inline bool is_solid(const Boundary& boundary) {
  return std::holds_alternative<Wall>(boundary) || std::holds_alternative<NoSlip>(boundary);
}
inline bool is_end(const Boundary& boundary) {
  return std::holds_alternative<Inflow>(boundary) || std::holds_alternative<Open>(boundary);
}

}  // namespace detail
}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::Wall>
    : meniscus::detail::BoundMembers<&meniscus::Wall::contact_angle, &meniscus::Wall::relaxation,
                                     &meniscus::Wall::friction, &meniscus::Wall::slip_length, &meniscus::Wall::energy,
                                     &meniscus::Wall::velocity> {};
/// @endcond
