/// @file
/// A function of φ whose type is erased, with its derivatives.
#pragma once

#include <concepts>
#include <memory>
#include <meniscus/core/dual.hpp>
#include <meniscus/core/finite.hpp>
#include <optional>
#include <utility>

namespace meniscus {

/// A generic function of one number, such as `[](auto phi) { return 1 - phi * phi; }`. It may branch.
template <class F>
concept Differentiable = requires(const F& f, Dual<double> y, Dual<Dual<double>> z) {
  { f(y) } -> std::convertible_to<Dual<double>>;
  { f(z) } -> std::convertible_to<Dual<Dual<double>>>;
};

/// Says that a function branches only through select(), so that it can run on a whole Pack at once.
template <class F>
struct BranchFree : F {};
/// @cond
template <class F>
BranchFree(F) -> BranchFree<F>;
/// @endcond

namespace detail {

enum class CurveQuery { value, slope, curvature, secant, secant_slope };

template <CurveQuery Query, class F, class T>
MENISCUS_INLINE T evaluate_curve(const F& f, const T& x, const T& from) {
  const auto slope = [&](const auto& y) { return derivative(f, y); };
  const auto value = [&](const T& y) {
    // Never on a bare double: lookup by argument would find no function for it, or the abs() of integers.
    if constexpr (std::same_as<T, double>) {
      return Dual<double>(f(Dual<double>(y))).value;
    } else {
      return T(f(y));
    }
  };
  if constexpr (Query == CurveQuery::value) {
    return value(x);
  } else if constexpr (Query == CurveQuery::slope) {
    return slope(x);
  } else if constexpr (Query == CurveQuery::curvature) {
    return derivative(slope, x);
  } else {
    // Over a shorter distance the quotient is mostly round-off, and the slope in the middle is the better value.
    const auto near = abs(x - from) < 1e-5;
    const T inverse = 1.0 / select(near, T(1.0), x - from), middle = 0.5 * (x + from);
    const T quotient = (value(x) - value(from)) * inverse;
    if constexpr (Query == CurveQuery::secant) return select(near, slope(middle), quotient);
    return select(near, 0.5 * derivative(slope, middle), (slope(x) - quotient) * inverse);
  }
}

struct CurveBase {
  virtual ~CurveBase() = default;
  [[nodiscard]] virtual RawPack evaluate(CurveQuery query, RawPack x, RawPack from) const = 0;
  [[nodiscard]] virtual Dual<Dual<double>> expand(double x) const = 0;
};

template <class F>
inline constexpr bool is_branch_free = false;
template <class F>
inline constexpr bool is_branch_free<BranchFree<F>> = true;

template <class F>
struct CurveOf final : CurveBase {
  F function;
  explicit CurveOf(F f) : function(std::move(f)) {}

  template <CurveQuery Query>
  [[nodiscard]] MENISCUS_INLINE RawPack answer(Pack x, Pack from) const {
    if constexpr (is_branch_free<F>) {
      return evaluate_curve<Query>(function, x, from).raw;
    } else {
      return each_lane([&](double a, double b) { return evaluate_curve<Query>(function, a, b); }, x, from).raw;
    }
  }

  [[nodiscard]] MENISCUS_KERNEL RawPack evaluate(CurveQuery query, RawPack x, RawPack from) const override {
    if (query == CurveQuery::slope) return answer<CurveQuery::slope>(Pack(x), Pack(from));
    if (query == CurveQuery::curvature) return answer<CurveQuery::curvature>(Pack(x), Pack(from));
    if (query == CurveQuery::value) return answer<CurveQuery::value>(Pack(x), Pack(from));
    if (query == CurveQuery::secant) return answer<CurveQuery::secant>(Pack(x), Pack(from));
    return answer<CurveQuery::secant_slope>(Pack(x), Pack(from));
  }

  [[nodiscard]] Dual<Dual<double>> expand(double x) const override {
    return function(Dual<Dual<double>>({x, 1.0}, {1.0, 0.0}));
  }
};

/// Being `pure` lets the compiler drop the half of a Dual that a kernel does not use, and hoist the other half.
[[gnu::pure, gnu::noinline]] inline RawPack ask(const CurveBase* curve, CurveQuery query, RawPack x,
                                                RawPack from) noexcept {
  try {
    return curve->evaluate(query, x, from);
  } catch (...) {
    return Pack(not_a_number()).raw;
  }
}

}  // namespace detail

/// Holds a constant or any Differentiable function, and evaluates it on doubles and inside forms. The type is erased
/// per Pack of quadrature points, so that schemes compile once for all potentials. The function must have no side
/// effects. Where it is undefined it returns NaN, which the solvers report; an exception counts as NaN.
class Curve {
 public:
  /// A constant.
  Curve(double constant = 0) : constant_(constant) {}
  /// A function.
  template <class F>
  requires(!std::derived_from<F, Curve> && Differentiable<F>) Curve(F function)
      : function_(std::make_shared<detail::CurveOf<F>>(std::move(function))) {}

  /// The value, if the curve was given as a constant.
  [[nodiscard]] std::optional<double> constant() const { return function_ ? std::nullopt : std::optional(constant_); }

  /// f(x)
  [[nodiscard]] double operator()(double x) const { return (*this)(Pack(x)).raw[0]; }
  /// f(x)
  [[nodiscard]] MENISCUS_INLINE Pack operator()(const Pack& x) const { return ask(Query::value, x, x); }
  /// f(x)
  [[nodiscard]] MENISCUS_INLINE Dual<Pack> operator()(const Dual<Pack>& x) const {
    return {(*this)(x.value), detail::chained(slope(x.value), x.slope)};
  }

  /// f′(x)
  [[nodiscard]] double slope(double x) const { return slope(Pack(x)).raw[0]; }
  /// f′(x)
  [[nodiscard]] MENISCUS_INLINE Pack slope(const Pack& x) const { return ask(Query::slope, x, x); }
  /// f′(x)
  [[nodiscard]] MENISCUS_INLINE Dual<Pack> slope(const Dual<Pack>& x) const {
    return {slope(x.value), detail::chained(curvature(x.value), x.slope)};
  }

  /// f″(x)
  [[nodiscard]] double curvature(double x) const { return curvature(Pack(x)).raw[0]; }
  /// f″(x)
  [[nodiscard]] MENISCUS_INLINE Pack curvature(const Pack& x) const { return ask(Query::curvature, x, x); }

  /// (f(x) − f(from))/(x − from), also where the two meet.
  [[nodiscard]] double secant(double from, double x) const { return secant(Pack(from), Pack(x)).raw[0]; }
  /// (f(x) − f(from))/(x − from)
  [[nodiscard]] MENISCUS_INLINE Pack secant(const Pack& from, const Pack& x) const {
    return ask(Query::secant, x, from);
  }
  /// (f(x) − f(from))/(x − from)
  [[nodiscard]] MENISCUS_INLINE Dual<Pack> secant(const Pack& from, const Dual<Pack>& x) const {
    return {secant(from, x.value), ask(Query::secant_slope, x.value, from) * x.slope};
  }

  /// @cond
  // {{f, f′}, {f′, f″}} at one point, in one evaluation.
  [[nodiscard]] Dual<Dual<double>> expand(double x) const noexcept {
    try {
      return function_ ? function_->expand(x) : Dual<Dual<double>>(constant_);
    } catch (...) {
      return detail::not_a_number();
    }
  }
  // The function that it holds, if that is an F.
  template <class F>
  [[nodiscard]] const F* target() const {
    const auto* holder = dynamic_cast<const detail::CurveOf<F>*>(function_.get());
    return holder != nullptr ? &holder->function : nullptr;
  }
  /// @endcond

 private:
  using Query = detail::CurveQuery;

  [[nodiscard]] MENISCUS_INLINE Pack ask(Query query, const Pack& x, const Pack& from) const {
    if (!function_) return query == Query::value ? constant_ : 0.0;
    return Pack(detail::ask(function_.get(), query, x.raw, from.raw));
  }

  double constant_ = 0;
  std::shared_ptr<const detail::CurveBase> function_;
};

}  // namespace meniscus
