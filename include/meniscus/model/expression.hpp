/// @file
/// Data that vary in space and time.
#pragma once

#include <array>
#include <concepts>
#include <functional>
#include <meniscus/core/error.hpp>
#include <meniscus/core/tensor.hpp>
#include <numbers>
#include <optional>
#include <utility>

namespace meniscus {

/// A place in the description of a problem. In 2D its last coordinate is zero.
using Position = Point<3>;

/// The angle in radians.
constexpr double degrees(double angle) { return angle / 180 * std::numbers::pi; }

/// A number, a function of the Position, or a function of the Position and the time.
/// The library calls it from one thread at a time.
class Expression {
 public:
  /// A constant.
  Expression(double constant = 0) : constant_(constant) {}
  /// A function of the place.
  template <std::invocable<Position> F>
  Expression(F function) : function_([f = std::move(function)](const Position& x, double) mutable { return f(x); }) {}
  /// A function of the place and the time.
  template <std::invocable<Position, double> F>
  requires(!std::same_as<F, Expression>) Expression(F function) : function_(std::move(function)), unsteady_(true) {}

  /// The value at a place and a time.
  [[nodiscard]] double operator()(const Position& x, double time) const {
    return function_ ? function_(x, time) : constant_;
  }
  /// The value, if the expression was given as a constant.
  [[nodiscard]] std::optional<double> constant() const { return function_ ? std::nullopt : std::optional(constant_); }
  /// Whether it was given as a function of the time.
  [[nodiscard]] bool unsteady() const { return unsteady_; }

  /// The sum of two.
  friend Expression operator+(Expression a, Expression b) {
    if (a.constant() && b.constant()) return a.constant_ + b.constant_;
    const bool unsteady = a.unsteady_ || b.unsteady_;
    Expression sum = [a = std::move(a), b = std::move(b)](const Position& x, double t) { return a(x, t) + b(x, t); };
    sum.unsteady_ = unsteady;
    return sum;
  }

 private:
  double constant_ = 0;
  std::function<double(const Position&, double)> function_;
  bool unsteady_ = false;
};

/// One Expression for each axis; those left out are zero.
class VectorExpression {
 public:
  /// From its components.
  // As an aggregate it would crash GCC 12 wherever a template leaves it to its default, as `Wall{.friction = 1}` does.
  VectorExpression(Expression x = {}, Expression y = {}, Expression z = {})
      : components_{std::move(x), std::move(y), std::move(z)} {}
  /// The component along an axis.
  Expression& operator[](int axis) { return components_[axis]; }
  /// The component along an axis.
  const Expression& operator[](int axis) const { return components_[axis]; }

 private:
  std::array<Expression, 3> components_;
};

namespace detail {

inline double evaluate(const Expression& expression, const Position& x, double time, std::string_view what,
                       std::string_view boundary = {}) {
  const double value = expression(x, time);
  if (is_finite(value)) return value;
  const std::string owner = boundary.empty() ? "" : fmt::format(" of `{}`", boundary);
  throw InputError(fmt::format("the {}{} is {} at {} and t = {:.6g}", what, owner, value, coordinates(x), time));
}

template <int Dim>
Point<Dim> evaluate(const VectorExpression& expression, const Point<Dim>& x, double time, std::string_view what,
                    std::string_view boundary = {}) {
  Point<Dim> value;
  for (int i = 0; i < Dim; ++i) value[i] = evaluate(expression[i], resized<3>(x), time, what, boundary);
  require(Dim == 3 || expression[2].constant() == 0.0, "the {} has a third component, but the mesh is 2D", what);
  return value;
}

}  // namespace detail
}  // namespace meniscus
