/// @file
/// The fields of a flow, and all else that the next step depends on.
#pragma once

#include <map>
#include <meniscus/fem/field.hpp>
#include <string>
#include <vector>

namespace meniscus {

/// The fields at one time.
template <int Dim>
struct Level {
  double time = 0;                         ///< t
  VectorField<Dim, 2> velocity;            ///< v
  ScalarField<Dim, 1> pressure;            ///< The physical pressure. In a closed domain its mean is zero.
  ScalarField<Dim, 1> phase;               ///< φ
  ScalarField<Dim, 1> chemical_potential;  ///< μ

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

}  // namespace meniscus
