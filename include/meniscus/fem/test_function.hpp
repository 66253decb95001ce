/// @file
/// Test functions. A form is linear in them, so it is not evaluated for each basis function. A test function is a
/// symbol instead, and one evaluation of the form collects the factors that stand before its value and its gradient.
#pragma once

#include <meniscus/core/tuple.hpp>
#include <meniscus/fem/values.hpp>

namespace meniscus {
namespace detail {

/// A factor that the form does not have.
struct Absent {};

/// The value of a form. Slot 2i has the factor of test function i, and slot 2i + 1 that of its gradient.
template <class... Slots>
struct Factors : Slots... {};

template <std::size_t I, class T>
MENISCUS_INLINE const T& factor(const Slot<I, T>& slot) {
  return slot.content;
}
template <std::size_t I, class F>
inline constexpr bool has_factor = requires(const F& f) {
  get<I>(f);
};
template <std::size_t I, class F>
requires(!has_factor<I, F>) MENISCUS_INLINE Absent factor(const F& /*factors*/) { return {}; }

template <std::size_t I, class T>
MENISCUS_INLINE Factors<Slot<I, T>> only(const T& content) {
  return {{content}};
}

template <Scalar S, std::size_t... I, class... T>
MENISCUS_INLINE auto operator*(const S& s, const Factors<Slot<I, T>...>& a) {
  return Factors<Slot<I, decltype(s * get<I>(a))>...>{{s * get<I>(a)}...};
}

template <std::size_t... I, class... T, std::size_t J, class U>
MENISCUS_INLINE auto operator+(const Factors<Slot<I, T>...>& a, const Factors<Slot<J, U>>& b) {
  if constexpr (((I == J) || ...)) {
    const auto sum = [&]<std::size_t K, class V>(const Slot<K, V>& slot) {
      if constexpr (K == J) {
        return slot.content + get<J>(b);
      } else {
        return slot.content;
      }
    };
    return Factors<Slot<I, decltype(sum(Slot<I, T>{}))>...>{{sum(static_cast<const Slot<I, T>&>(a))}...};
  } else {
    return Factors<Slot<I, T>..., Slot<J, U>>{{get<I>(a)}..., {get<J>(b)}};
  }
}

template <class... A, std::size_t... J, class... U>
requires(sizeof...(J) > 1) MENISCUS_INLINE auto operator+(const Factors<A...>& a, const Factors<Slot<J, U>...>& b) {
  return (a + ... + only<J>(get<J>(b)));
}

/// A scalar, vector or matrix (Rank 0, 1, 2) that is linear in the test functions. `pull(c)` gives the Factors of its
/// contraction with c. The last parameter lets a form find grad(), sym() and the like without naming their namespace.
template <int Rank, int Dim, class Pull, class Home = Pack>
struct Tested {
  Pull pull;

  MENISCUS_INLINE auto operator[](int i) const requires(Rank > 0);
};

template <int Rank, int Dim, class Pull>
MENISCUS_INLINE Tested<Rank, Dim, Pull> tested(const Pull& pull) {
  return {pull};
}

template <int Rank, int Dim, class Pull, class Home>
MENISCUS_INLINE auto Tested<Rank, Dim, Pull, Home>::operator[](int i) const requires(Rank > 0) {
  return tested<Rank - 1, Dim>([i, inner = pull]<class C>(const C& c) {
    Vec<C, Dim> spread{};
    spread[i] = c;
    return inner(spread);
  });
}

template <std::size_t I>
struct Put {
  template <class C>
  MENISCUS_INLINE auto operator()(const C& c) const {
    return only<I>(1.0 * c);  // the product drops the gradient that a ScalarValue or VectorValue carries
  }
};

template <std::size_t Part, int Rank, int Dim, class Home = Pack>
struct TestFunction : Tested<Rank, Dim, Put<2 * Part>> {
  Pack inverse_radius;
};

template <class... Slots>
MENISCUS_INLINE const Factors<Slots...>& factors_of(const Factors<Slots...>& a) {
  return a;
}
template <int Dim, class Pull>
MENISCUS_INLINE auto factors_of(const Tested<0, Dim, Pull>& a) {
  return a.pull(1.0);
}

/// A scalar that is linear in the test functions: what a form returns.
template <class T>
concept TestedScalar = requires(const T& a) {
  factors_of(a);
};
template <class T>
concept AnyTested = TestedScalar<T> || requires(const T& a) {
  a.pull;
};

template <Scalar S, int Rank, int Dim, class Pull>
MENISCUS_INLINE auto operator*(const S& s, const Tested<Rank, Dim, Pull>& a) {
  if constexpr (Rank == 0) {
    return a.pull(s);
  } else {
    return tested<Rank, Dim>([a, s = 1.0 * s](const auto& c) { return a.pull(s * c); });
  }
}
template <Scalar S, int Dim, TestedScalar A>
MENISCUS_INLINE auto operator*(const Vec<S, Dim>& u, const A& a) {
  return tested<1, Dim>([a, u](const auto& c) { return dot(u, c) * a; });
}
template <Scalar S, int Dim, TestedScalar A>
MENISCUS_INLINE auto operator*(const A& a, const Vec<S, Dim>& u) {
  return u * a;
}
template <Scalar S, int Dim, class Pull>
MENISCUS_INLINE auto operator*(const Tested<2, Dim, Pull>& a, const Vec<S, Dim>& u) {
  return tested<1, Dim>([a, u](const auto& c) { return a.pull(outer(c, u)); });
}
template <Scalar S, int Dim, class Pull>
MENISCUS_INLINE auto operator*(const Mat<S, Dim>& m, const Tested<1, Dim, Pull>& a) {
  return tested<1, Dim>([a, m](const auto& c) { return a.pull(dot(c, m)); });
}
template <AnyTested A, Scalar S>
MENISCUS_INLINE auto operator*(const A& a, const S& s) {
  return s * a;
}
template <AnyTested A, Scalar S>
MENISCUS_INLINE auto operator/(const A& a, const S& s) {
  return (1.0 / s) * a;
}
template <AnyTested A>
MENISCUS_INLINE auto operator-(const A& a) {
  return -1.0 * a;
}

template <int Rank, int Dim, class A, class B>
requires(Rank > 0) MENISCUS_INLINE auto operator+(const Tested<Rank, Dim, A>& a, const Tested<Rank, Dim, B>& b) {
  return tested<Rank, Dim>([a, b](const auto& c) { return a.pull(c) + b.pull(c); });
}
template <TestedScalar A, int Dim, class B>
MENISCUS_INLINE auto operator+(const A& a, const Tested<0, Dim, B>& b) {
  return factors_of(a) + factors_of(b);
}
template <int Dim, class A, class... B>
MENISCUS_INLINE auto operator+(const Tested<0, Dim, A>& a, const Factors<B...>& b) {
  return factors_of(a) + b;
}
template <AnyTested A, AnyTested B>
MENISCUS_INLINE auto operator-(const A& a, const B& b) {
  return a + -b;
}

}  // namespace detail

/// @cond
// The same operations as on values.
template <Scalar S, int Dim, class Pull>
MENISCUS_INLINE auto dot(const Vec<S, Dim>& u, const detail::Tested<1, Dim, Pull>& w) {
  return w.pull(u);
}
template <Scalar S, int Dim, class Pull>
MENISCUS_INLINE auto dot(const detail::Tested<1, Dim, Pull>& w, const Vec<S, Dim>& u) {
  return w.pull(u);
}
template <Scalar S, int Dim, class Pull>
MENISCUS_INLINE auto inner(const Mat<S, Dim>& m, const detail::Tested<2, Dim, Pull>& a) {
  return a.pull(m);
}
template <Scalar S, int Dim, class Pull>
MENISCUS_INLINE auto inner(const detail::Tested<2, Dim, Pull>& a, const Mat<S, Dim>& m) {
  return a.pull(m);
}
template <int Dim, class Pull>
MENISCUS_INLINE auto transpose(const detail::Tested<2, Dim, Pull>& a) {
  return detail::tested<2, Dim>([a](const auto& c) { return a.pull(transpose(c)); });
}
template <int Dim, class Pull>
MENISCUS_INLINE auto sym(const detail::Tested<2, Dim, Pull>& a) {
  return detail::tested<2, Dim>([a](const auto& c) { return a.pull(sym(c)); });
}
template <int Dim, class Pull>
MENISCUS_INLINE auto trace(const detail::Tested<2, Dim, Pull>& a) {
  return detail::tested<0, Dim>([a](const auto& c) {
    Mat<decltype(1.0 * c), Dim> diagonal{};
    MENISCUS_UNROLL
    for (int i = 0; i < Dim; ++i) diagonal[i][i] = c;
    return a.pull(diagonal);
  });
}
template <std::size_t Part, int Rank, int Dim>
MENISCUS_INLINE auto grad(const detail::TestFunction<Part, Rank, Dim>& /*w*/) {
  return detail::tested<Rank + 1, Dim>(detail::Put<2 * Part + 1>{});
}
template <std::size_t Part, int Dim>
MENISCUS_INLINE auto div(const detail::TestFunction<Part, 1, Dim>& w) {
  if constexpr (Dim == 2) {
    return trace(grad(w)) + w.inverse_radius * w[0];
  } else {
    return trace(grad(w));
  }
}
template <std::size_t Part, int Dim>
MENISCUS_INLINE auto strain(const detail::TestFunction<Part, 1, Dim>& w) {
  // The other side of inner() is symmetric too, so the gradient may stand for its symmetric part.
  return detail::strain_of<Dim>(grad(w), w.inverse_radius * w[0], w.inverse_radius);
}
/// @endcond

}  // namespace meniscus
