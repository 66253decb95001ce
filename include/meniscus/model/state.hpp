/// @file
/// The fields of a flow, and all else that the next step depends on.
#pragma once

#include <map>
#include <meniscus/core/bindings.hpp>
#include <meniscus/fem/field.hpp>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {

/// The fields at one time.
template <int Dim>
struct Level {
  double time = 0;                         ///< The time t, in s.
  VectorField<Dim, 2> velocity;            ///< The velocity v, in m/s.
  ScalarField<Dim, 1> pressure;            ///< The physical pressure, in Pa. In a closed domain its mean is zero.
  ScalarField<Dim, 1> phase;               ///< φ at the vertices: +1 in the inner fluid, and −1 in the outer one.
  ScalarField<Dim, 1> chemical_potential;  ///< μ, in Pa.
  /// In the precise model φ is the sum of `phase` and this field, which is zero at the vertices. See quadratic_phase().
  std::optional<ScalarField<Dim, 2>> phase_bubbles;
  /// The fields of the problem's companions, by name.
  std::map<std::string, ScalarField<Dim, 1>> companions;

  /// All fields zero.
  explicit Level(const Mesh<Dim>& mesh) : velocity(mesh), pressure(mesh), phase(mesh), chemical_potential(mesh) {}
  /// The mesh that the fields live on.
  [[nodiscard]] const Mesh<Dim>& mesh() const { return phase.mesh(); }
};

/// A Level with its history. A step depends on nothing but the problem and the State, so a copy is a way back, and a
/// run that is read from a checkpoint goes on exactly as it would have.
template <int Dim>
struct State : Level<Dim> {
  long step = 0;                 ///< How many steps led here.
  std::vector<Level<Dim>> past;  ///< The last few levels, newest first, on the same mesh.
  /// Numbers that schemes, solvers and step control keep between steps, by name. Programs may add their own;
  /// the names that begin with "meniscus." are reserved.
  std::map<std::string, std::vector<double>> notes;
  /// A program's own fields, by name, on the same mesh. Steps leave them alone, a change of mesh takes them along and
  /// keeps their integrals, and checkpoints hold them.
  std::map<std::string, ScalarField<Dim, 1>> fields;
  /// Fields that the solvers keep from earlier steps, by name, such as the φ for which they last built a
  /// preconditioner. A change of mesh drops them.
  std::map<std::string, ScalarField<Dim, 1>> lagged;

  using Level<Dim>::Level;
};

namespace detail {

/// Calls visit(field of each level...) for the fields of the first level. The others get any that they lack.
template <int Dim, class Visit>
void for_fields(const Visit& visit, const Level<Dim>& first, std::same_as<Level<Dim>> auto&... others) {
  visit(first.velocity, others.velocity...);
  visit(first.pressure, others.pressure...);
  visit(first.phase, others.phase...);
  visit(first.chemical_potential, others.chemical_potential...);
  if (first.phase_bubbles) {
    visit(*first.phase_bubbles,
          (others.phase_bubbles ? *others.phase_bubbles : others.phase_bubbles.emplace(others.mesh()))...);
  }
  for (const auto& entry : first.companions) {
    visit(entry.second, others.companions.try_emplace(entry.first, others.mesh()).first->second...);
  }
}

}  // namespace detail
}  // namespace meniscus

/// @cond
template <int Dim>
struct std::tuple_size<meniscus::Level<Dim>>
    : meniscus::detail::BoundMembers<&meniscus::Level<Dim>::time, &meniscus::Level<Dim>::velocity,
                                     &meniscus::Level<Dim>::pressure, &meniscus::Level<Dim>::phase,
                                     &meniscus::Level<Dim>::chemical_potential> {};
/// @endcond
