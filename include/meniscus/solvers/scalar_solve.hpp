/// @file
/// The root of one equation whose every evaluation solves for the fields.
#pragma once

#include <meniscus/core/error.hpp>
#include <meniscus/core/function_ref.hpp>

namespace meniscus::detail {

/// The secant method, for a residual with a slope near one. The last call is at the root that it returns.
inline double solve_scalar(FunctionRef<double(double)> residual, double guess, double tolerance) {
  constexpr int most_iterations = 40;
  double x = guess, value = residual(x), slope = 1;
  const double first = std::abs(value);
  for (int iteration = 0; iteration < most_iterations && is_finite(value); ++iteration) {
    const double step = -value / slope;
    if (std::abs(step) <= tolerance * std::abs(x - guess) + 1e-13 * std::abs(x)) return x;
    const double next = residual(x + step);
    // A smaller difference may be only the error of the fields.
    if (std::abs(next - value) > 100 * tolerance * first) slope = (next - value) / step;
    x += step;
    value = next;
  }
  throw SolverError(
      fmt::format("a scalar unknown could not be solved for: at {:.6g} its residual is {:.3g}", x, value));
}

}  // namespace meniscus::detail
