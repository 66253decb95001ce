/// @file
/// The physics of a two-phase flow. It knows neither the mesh nor the dimension.
#pragma once

#include <map>
#include <meniscus/core/bindings.hpp>
#include <meniscus/energy/potentials.hpp>
#include <meniscus/model/boundary.hpp>
#include <meniscus/model/term.hpp>
#include <string>
#include <vector>

namespace meniscus {

/// One pure fluid.
struct Fluid {
  double density = 0;    ///< ρ
  double viscosity = 0;  ///< η, the dynamic one.
};

/// The two fluids and the forces on them.
struct Fluids {
  Fluid inner{};               ///< Where φ = +1.
  Fluid outer{};               ///< Where φ = −1.
  double surface_tension = 0;  ///< σ₁₂, the physical one.
  Point<3> gravity{};          ///< g
};

/// The diffuse interface.
struct Interface {
  double thickness = 0;                         ///< ε
  Curve mobility{};                             ///< b, or b(φ).
  AnyPotential potential = TruncatedQuartic{};  ///< W
};

/// Everything that the equations need.
struct Problem {
  Fluids fluids{};                               ///< The fluids.
  Interface interface = {};                      ///< The interface between them.
  std::map<std::string, Boundary> boundaries{};  ///< One entry for each boundary of the mesh.
  std::vector<Term> terms{};                     ///< What joins the equations of the model.
};

/// A ball of the inner fluid.
struct Drop {
  Position center{};  ///< Its centre.
  double radius = 0;  ///< Its radius.
};

/// How a run starts. With neither drops nor a shape, there is only the outer fluid.
struct Initial {
  std::vector<Drop> drops{};          ///< Joined with each other and with the shape.
  std::optional<Expression> shape{};  ///< Positive in the inner fluid. It need not be a distance.
  VectorExpression velocity{};        ///< It is projected onto the divergence-free fields that meet the boundary data.
  bool relax = false;                 ///< Whether Cahn–Hilliard alone first runs to a steady state, at 90°.
};

}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::Problem>
    : meniscus::detail::BoundMembers<&meniscus::Problem::fluids, &meniscus::Problem::interface,
                                     &meniscus::Problem::boundaries> {};
/// @endcond
