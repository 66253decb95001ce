/// @file
/// Overloads that only catch the common slips in a form, so that the compiler's first error names them.
#pragma once

#include <meniscus/fem/test_function.hpp>

namespace meniscus {
namespace detail {

template <class... T>
inline constexpr bool always_false = false;

/// What stands in for a term that is wrong, so that no further errors follow.
using AnyTerm = Factors<Slot<0, Pack>>;

template <class A>
AnyTerm untested_term() {
  static_assert(always_false<A>, "a term of this form has no test function; write f * w for a load f");
  return {};
}
template <class A>
AnyTerm twice_tested_term() {
  static_assert(always_false<A>, "a term of this form has two test functions; one of them should be the unknown");
  return {};
}

template <TestedScalar A, Scalar S>
AnyTerm operator+(const A& /*a*/, const S& /*s*/) {
  return untested_term<A>();
}
template <TestedScalar A, Scalar S>
AnyTerm operator+(const S& /*s*/, const A& /*a*/) {
  return untested_term<A>();
}
template <TestedScalar A, Scalar S>
AnyTerm operator-(const A& /*a*/, const S& /*s*/) {
  return untested_term<A>();
}
template <TestedScalar A, Scalar S>
AnyTerm operator-(const S& /*s*/, const A& /*a*/) {
  return untested_term<A>();
}
template <AnyTested A, AnyTested B>
AnyTerm operator*(const A& /*a*/, const B& /*b*/) {
  return twice_tested_term<A>();
}

/// A number or a Vec that was computed inside a form, and so does not know its gradient.
template <class T>
concept Computed = holds_packs<T> && !requires(const T& x) {
  x.gradient;
};

template <class T>
auto refuse_derivative() {
  static_assert(always_false<T>,
                "grad, div and strain take only the unknown, a test function, a field, and sums and differences of "
                "the unknown and fields; write 0.5 * grad(u + u0) for grad(0.5 * (u + u0))");
}

/// The factors of the test functions in an integrand at one point. `Unknown` says whether it should take one.
template <bool Unknown, class Integrand, class... Arguments>
MENISCUS_INLINE auto factors_at(const Integrand& integrand, const Arguments&... arguments) {
  if constexpr (!requires { integrand(arguments...); }) {
    static_assert(!Unknown,
                  "cannot call this integrand with (u, w, at) and its fields; a load, which takes (w, at), "
                  "belongs in assemble_vector");
    static_assert(Unknown,
                  "cannot call this integrand with (w, at) and its fields; one that takes (u, w, at) "
                  "belongs in assemble_matrix");
    return AnyTerm{};
  } else if constexpr (!TestedScalar<decltype(integrand(arguments...))>) {
    static_assert(always_false<Integrand>,
                  "a form must return a scalar in which every term has one test function, such as dot(f, w) or f * w");
    return AnyTerm{};
  } else {
    return factors_of(integrand(arguments...));
  }
}

}  // namespace detail

/// @cond
template <detail::AnyTested A, detail::AnyTested B>
detail::AnyTerm dot(const A& /*a*/, const B& /*b*/) {
  return detail::twice_tested_term<A>();
}
// With `auto`, the error comes before those that follow from it.
auto grad(const detail::Computed auto& x) { detail::refuse_derivative<decltype(x)>(); }
auto div(const detail::Computed auto& x) { detail::refuse_derivative<decltype(x)>(); }
auto strain(const detail::Computed auto& x) { detail::refuse_derivative<decltype(x)>(); }
/// @endcond

}  // namespace meniscus
