/// @file
/// A form on v, p, φ and μ with its type erased, so that the solvers compile once for all schemes.
#pragma once

#include <meniscus/solvers/workspace.hpp>

namespace meniscus::detail {

using FlowParts = Parts<0, 2>;
using PhaseParts = Parts<2, 4>;
using AllParts = Parts<0, 4>;

/// Each function takes all the unknowns, and adds to its result.
struct Equations {
  std::size_t first = 0, last = 0;  // the parts that are solved for
  Blocks blocks{};
  std::function<void(const double* unknowns, double* result)> residual{};
  std::function<void(const double* unknowns, const double* direction, double* result)> product{};
  std::function<void(const double* unknowns, const PhaseDestinations& result)> phase_jacobian{};

  /// Adds what corrections of p, φ and μ take out of the momentum equation. Only the coupled system has it.
  std::function<void(const double* corrections, double* result)> coupling{};
  const double* carried = nullptr;  // carried(φ) at the vertices, for the φ that it is for

  bool trusted = false;  // see trusted()

  [[nodiscard]] bool flow() const { return first == 0; }
  [[nodiscard]] bool phase() const { return last == 4; }
  [[nodiscard]] Index begin() const { return flow() ? 0 : blocks.phase; }
  [[nodiscard]] Index end() const { return phase() ? blocks.end : blocks.phase; }
};

/// The result refers to the space and the form.
template <class Active, class M, class F>
Equations equations_of(const M& space, const F& form) {
  Equations equations{Active::first, Active::last, Blocks::of(space)};
  equations.trusted = is_built_in(form);
  equations.residual = [&](const double* unknowns, double* result) {
    add_vector<VectorKind::residual, Active>(space, form, unknowns, nullptr, result);
  };
  if constexpr (Active::holds(0)) {
    equations.product = [&](const double* unknowns, const double* direction, double* result) {
      add_vector<VectorKind::jacobian_product, Active>(space, form, unknowns, direction, result);
    };
  }
  if constexpr (Active::holds(3)) {
    equations.phase_jacobian = [&](const double* unknowns, const PhaseDestinations& result) {
      add_jacobian<PhaseParts, PhaseParts, double>(
          space, form, unknowns, [&](std::size_t row, std::size_t column) { return result[row - 2][column - 2]; });
    };
  }
  return equations;
}

/// The force of a correction of the phase field, at this φ, less the gradient of the pressure that comes with it.
template <int Dim, ModelKind Model>
auto coupling_form(const Terms<Dim, Model>& terms, const PhaseField<Dim, Model>& phase, double tau) {
  const auto bulk = [&terms](auto u, auto test, auto, auto phi) {
    return dot(grad(get<1>(u)), get<0>(test)) - terms.capillarity(phi, get<3>(u), get<0>(test));
  };
  const auto walls = [&terms, tau](auto u, auto test, auto at, auto phi) {
    return dot(terms.wall_law(at, phi, grad(phi), get<2>(u) / -tau) * grad(phi), get<0>(test));
  };
  return over_cells(bulk, phase).with_degree(3) + over_boundary(terms.boundaries(), walls, phase);
}

}  // namespace meniscus::detail
