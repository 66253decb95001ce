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

  [[nodiscard]] bool flow() const { return first == 0; }
  [[nodiscard]] bool phase() const { return last == 4; }
};

/// The result refers to the space and the form.
template <class Active, class M, class F>
Equations equations_of(const M& space, const F& form) {
  Equations equations{Active::first, Active::last};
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
      add_jacobian<PhaseParts, double>(space, form, unknowns, [&](std::size_t row, std::size_t column) {
        return destination_in(result, row - 2, column - 2);
      });
    };
  }
  return equations;
}

}  // namespace meniscus::detail
