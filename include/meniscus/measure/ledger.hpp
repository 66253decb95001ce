/// @file
/// The energy balance of a step.
#pragma once

#include <meniscus/core/bindings.hpp>

namespace meniscus {

/// The energy E of a state, in J, or in J/m for a planar problem in 2D.
struct Energy {
  double kinetic = 0;    ///< ∫ ½ρ|v|²
  double interface = 0;  ///< ∫ σ(ε/2 |∇φ|² + W/ε)
  double wall = 0;       ///< ∫ γ over the walls
  double stored = 0;     ///< What the terms and the companions of the problem hold.

  /// E
  [[nodiscard]] double total() const { return kinetic + interface + wall + stored; }
};

/// Where the energy went in one step. Each entry comes from its own definition.
struct Ledger {
  Energy before{};                  ///< E₀, before any change of mesh.
  Energy after{};                   ///< E
  double physical_dissipation = 0;  ///< Δp: viscosity, diffusion, friction, and all that resists a contact line.
  double gravity_work = 0;          ///< Eg: the work of gravity, and of any Term within the domain.
  double boundary_work = 0;         ///< Eb: all that enters through the boundary, also by a Term.
  double remesh_energy = 0;         ///< Er: E after a change of mesh, less E before it.

  /// Δn, the remainder. The energy inequality says that it is not negative.
  [[nodiscard]] double numerical_dissipation() const {
    return before.total() - after.total() + gravity_work + boundary_work + remesh_energy - physical_dissipation;
  }

  /// Extends the ledger by the step that follows it.
  Ledger& operator+=(const Ledger& next) {
    after = next.after;
    physical_dissipation += next.physical_dissipation;
    gravity_work += next.gravity_work;
    boundary_work += next.boundary_work;
    remesh_energy += next.remesh_energy;
    return *this;
  }
};

/// The entries of the Ledger per unit of time.
struct Power {
  double dissipation = 0;  ///< ∫ 2η|Dv|² + b|∇μ|², and ∫ l|v − v_wall|² + rB² over the walls.
  double gravity = 0;      ///< ∫ ρ g·v
  double boundary = 0;     ///< What moving walls, the pressure at open ends and the flow itself bring in.
};

}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::Energy>
    : meniscus::detail::BoundMembers<&meniscus::Energy::kinetic, &meniscus::Energy::interface,
                                     &meniscus::Energy::wall> {};
/// @endcond
