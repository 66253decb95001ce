// The drag of a porous medium, −kv per unit of volume, as a Term.
#pragma once

#include <meniscus/solvers/make_term.hpp>

template <int Dim>
meniscus::Term drag(double coefficient) {
  return meniscus::make_term<Dim>([coefficient](const meniscus::TermContext<Dim>& /*now*/) {
    return meniscus::over_cells([coefficient](auto u, auto test, auto) {
      const auto [v, p, phi, mu] = u;
      const auto [w, q, psi, chi] = test;
      return dot(coefficient * v, w);
    });
  });
}
