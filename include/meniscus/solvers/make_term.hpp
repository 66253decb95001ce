/// @file
/// Makes a Term from a weak form, and has the usual ones ready.
#pragma once

#include <meniscus/solvers/term_list.hpp>

namespace meniscus {

/// A term that joins the left side of the equations. In each step, `form_of(context)` gets a TermContext and returns a
/// form on the TwoPhaseSpace, as a scheme would write it. It may be nonlinear, and is solved implicitly. Its work goes
/// in the ledger: that of integrals over cells with the work of gravity, and the rest with that of the boundaries.
///
/// `make_term<2>(…)` compiles it for 2D alone. With no dimension it serves both.
template <int... Dims, class F>
Term make_term(F form_of) {
  static_assert(((Dims == 2 || Dims == 3) && ...), "the dimension of a term is 2 or 3");
  const auto join = [&]<int Dim>() -> Term::Join<Dim> {
    if constexpr (sizeof...(Dims) == 0 || ((Dims == Dim) || ...)) {
      return [form_of](detail::TermList<Dim>& list) { list.add(form_of(list.context())); };
    } else {
      return {};
    }
  };
  return {join.template operator()<2>(), join.template operator()<3>()};
}

/// A force per unit of volume, which may vary in space and time.
template <int... Dims>
Term body_force(const VectorExpression& force) {
  return make_term<Dims...>([force]<int Dim>(const TermContext<Dim>& now) {
    const auto value = [&](const Point<Dim>& x) { return detail::evaluate(force, x, now.time, "body force"); };
    const auto form = [](auto, auto test, auto, auto f) { return dot(-1.0 * f, get<0>(test)); };
    return over_cells(form, interpolate(now.old.velocity.space(), value));
  });
}

/// The s in ∂ₜφ + v·∇φ = div(b∇μ) + s, which may vary in space and time. It turns s/2 of each unit of volume from the
/// outer into the inner fluid in a unit of time.
template <int... Dims>
Term phase_source(const Expression& source) {
  return make_term<Dims...>([source]<int Dim>(const TermContext<Dim>& now) {
    const auto value = [&](const Point<Dim>& x) { return detail::evaluate(source, resized<3>(x), now.time, "source"); };
    const auto form = [](auto, auto test, auto, auto s) { return -1.0 * s * get<2>(test); };
    return over_cells(form, interpolate(ScalarSpace<Dim, 2>(now.old.mesh()), value));
  });
}

}  // namespace meniscus
