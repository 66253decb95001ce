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
  std::function<void(const double* unknowns, double* result)> residual{};
  std::function<void(const double* unknowns, const double* direction, double* result)> product{};
  std::function<void(const double* unknowns, BlockMatrix<double, 2>& result)> phase_jacobian{};

  /// Adds what corrections of p, φ and μ take out of the momentum equation. Only the coupled system has it.
  std::function<void(const double* corrections, double* result)> coupling{};
  const double* coupling_phase = nullptr;  // the φ that it is for

  bool built_in = false;  // whether all their terms are the library's own

  [[nodiscard]] bool flow() const { return first == 0; }
  [[nodiscard]] bool phase() const { return last == 4; }
};

/// The result refers to the space and the form.
template <class Active, class M, class F>
Equations equations_of(const M& space, const F& form) {
  Equations equations{Active::first, Active::last};
  equations.built_in = is_built_in(form);
  equations.residual = [&](const double* unknowns, double* result) {
    add_vector<VectorKind::residual, Active>(space, form, unknowns, nullptr, result);
  };
  if constexpr (Active::holds(0)) {
    equations.product = [&](const double* unknowns, const double* direction, double* result) {
      add_vector<VectorKind::jacobian_product, Active>(space, form, unknowns, direction, result);
    };
  }
  if constexpr (Active::holds(3)) {
    equations.phase_jacobian = [&](const double* unknowns, BlockMatrix<double, 2>& result) {
      add_jacobian<PhaseParts, PhaseParts, double>(space, form, unknowns, [&](std::size_t row, std::size_t column) {
        return destination_in(result, row - 2, column - 2);
      });
    };
  }
  return equations;
}

/// The force of a correction of the phase field, at this φ, less the gradient of the pressure that comes with it.
template <int Dim>
auto coupling_form(const Terms<Dim>& terms, const ScalarField<Dim, 1>& phase, double tau) {
  const auto bulk = [&terms](auto u, auto test, auto, auto phi) {
    return dot(grad(get<1>(u)), get<0>(test)) - terms.capillarity(phi, get<3>(u), get<0>(test));
  };
  const auto walls = [&terms, tau](auto u, auto test, auto at, auto phi) {
    return dot(-terms.relaxation(at) / tau * get<2>(u) * grad(phi), get<0>(test));
  };
  return over_cells(bulk, phase).with_degree(3) + over_boundary(terms.boundaries(), walls, phase);
}

}  // namespace meniscus::detail
