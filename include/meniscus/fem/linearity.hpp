/// @file
/// Checks that a form is bilinear. Its matrix is its derivative at u = 0, which says nothing of any other kind of form.
///
/// At each quadrature point the integrand f must have f(0) = 0 and f(sz) = s f′(0)z, for an arbitrary z and for
/// factors s of both signs and many sizes. That takes two evaluations a point, and writes to no memory.
#pragma once

#include <meniscus/fem/integrate.hpp>

namespace meniscus::detail {

/// A large s brings out a weak nonlinearity, a small one a narrow bump, and a negative one abs() and max().
inline constexpr std::array<double, 8> probe_factors{1, -0x1p40, -1, 0x1p40, 0x1p-20, -0x1p10, -0x1p-10, 0x1p20};

/// z for one part of the unknowns: a value and a gradient whose entries stand in no simple ratio.
template <class S>
MENISCUS_INLINE typename Local<S>::AtPoint probe(std::size_t part, double factor, const Pack& inverse_radius) {
  double entry = 0.37 + 0.113 * static_cast<double>(part);
  const auto next = [&] {
    entry = 3.9 * entry * (1 - entry);  // the logistic map, which is chaotic
    return factor * (entry - 0.45);
  };
  typename Local<S>::Value value;
  typename Local<S>::Gradient gradient;
  MENISCUS_UNROLL
  for (int c = 0; c < S::components; ++c) {
    Local<S>::component(value, c) = next();
    MENISCUS_UNROLL
    for (int axis = 0; axis < S::dimension; ++axis) {
      if constexpr (S::components == 1) {
        gradient[axis] = next();
      } else {
        gradient[c][axis] = next();
      }
    }
  }
  if constexpr (S::components == 1) {
    return {value, gradient};
  } else {
    return {value, gradient, inverse_radius};
  }
}

/// The sums of |f(0)|, of |f′(0)z| and of |f(sz)/s − f′(0)z| over the factors of the test functions.
using Departures = Vec<Pack, 3>;

MENISCUS_INLINE Departures departures(const Dual<Pack>& at_zero, const Dual<Pack>& away, double inverse_factor) {
  return {abs(at_zero.value), abs(at_zero.slope), abs(inverse_factor * away.value - at_zero.slope)};
}
template <class T, int N>
MENISCUS_INLINE Departures departures(const Vec<T, N>& at_zero, const Vec<T, N>& away, double inverse_factor) {
  Departures sum = departures(at_zero[0], away[0], inverse_factor);
  MENISCUS_UNROLL
  for (int i = 1; i < N; ++i) sum += departures(at_zero[i], away[i], inverse_factor);
  return sum;
}
template <std::size_t... I, class... T>
MENISCUS_INLINE Departures departures(const Factors<Slot<I, T>...>& at_zero, const Factors<Slot<I, T>...>& away,
                                      double inverse_factor) {
  return (... + departures(get<I>(at_zero), get<I>(away), inverse_factor));
}

template <class M, class Integral, std::size_t... P, std::size_t... C>
Point<3> sum_departures(const M& space, const Integral& integral, std::index_sequence<P...> /*parts*/,
                        std::index_sequence<C...> /*fields*/) {
  constexpr int dim = M::dimension;
  const Sweep<dim> sweep(space.mesh(), integral, highest_degree<M>());
  // Where there are many points, they share the factors out among them.
  const bool few = Integral::on_boundary || space.mesh().cell_count() < 1000;
  const std::size_t rounds = few ? probe_factors.size() : 1;
  return to_double(sweep.template sum<Departures>([&](const Batch<dim>& batch, Departures& total) MENISCUS_KERNEL {
    const auto fields = gather_all<C...>(integral, batch);
    std::size_t turn = batch.index;
    Departures sum{};
    for (const auto& point : sweep.points(batch)) {
      const auto place = sweep.template place<Integral::on_boundary>(batch, point);
      const Pack& inverse = place.inverse_radius;
      const auto evaluate = [&](double factor) {
        const auto u = bundle(with_slope(probe<typename M::template Part<P>>(P, factor, inverse),
                                         probe<typename M::template Part<P>>(P, 1, inverse))...);
        const auto test = bundle(test_function<P, typename M::template Part<P>>(inverse)...);
        return factors_at<true>(integral.integrand, u, test, place.at, get<C>(fields).at(point, inverse)...);
      };
      const auto at_zero = evaluate(0);
      for (std::size_t round = 0; round < rounds; ++round) {
        const double factor = probe_factors[turn++ % probe_factors.size()];
        sum += departures(at_zero, evaluate(factor), 1 / factor);
      }
    }
    total += sum;
  }));
}

[[gnu::cold]] inline void judge_departures(const Point<3>& sums, const std::vector<std::string>& boundaries) {
  std::string place = boundaries.empty() ? "the cells" : "";
  for (const std::string& name : boundaries) place += fmt::format("{}`{}`", place.empty() ? "" : ", ", name);
  const auto [load, size, gap] = sums.entries;
  const auto demand = [&](bool condition, std::string_view slip) {
    require(condition, "assemble_matrix needs a bilinear form, but the integral over {} {}", place, slip);
  };
  demand(
      is_finite(load) && is_finite(size),
      "is not finite at u = 0: a coefficient is not finite, or it is not linear in u and belongs in solve_nonlinear");
  demand(load == 0,
         "has a term without the unknown u, which a matrix cannot hold; move that load to assemble_vector, or call "
         "assemble_jacobian if you mean the derivative");
  demand(is_at_most(gap, 1e-11 * size),
         "is not linear in the unknown u; solve it with solve_nonlinear, or call assemble_jacobian for its derivative "
         "at a given u");
}

/// Throws InputError unless each integral is linear in the unknown.
template <class M, class F>
void require_bilinear(const M& space, const F& form) {
  for_integrals(form, [&]<class Integral>(const Integral& integral) {
    const Point<3> sums = sum_departures(space, integral, std::make_index_sequence<M::count>{},
                                         std::make_index_sequence<Integral::field_count>{});
    judge_departures(sums, integral.boundaries);
  });
}

}  // namespace meniscus::detail
