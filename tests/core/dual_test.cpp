#include <meniscus/core/dual.hpp>

#include "support/catch.hpp"

namespace {

using meniscus::derivative;
using meniscus::Dual;

template <class F>
double second_derivative(const F& f, double x) {
  return derivative([&](auto y) { return derivative(f, y); }, x);
}

/// Against the same formula on doubles, and its differences.
template <class F>
void check_derivatives(const char* name, double x, const F& f) {
  INFO(name << " at " << x);
  const double h = 1e-4;
  CHECK_THAT(f(Dual<double>(x)).value, WithinRel(f(x), 1e-13));
  CHECK_THAT(derivative(f, x), WithinRel((f(x + h) - f(x - h)) / (2 * h), 1e-6));
  CHECK_THAT(second_derivative(f, x), WithinAbs((f(x + h) - 2 * f(x) + f(x - h)) / (h * h), 1e-5));
}

}  // namespace

TEST_CASE("Dual differentiates every function twice") {
#define MENISCUS_CHECK_FORMULA(at, formula) check_derivatives(#formula, at, [](auto x) { return formula; })
  for (const double at : {-0.6, 0.3}) {
    MENISCUS_CHECK_FORMULA(at, (2 - x) * x / (3.0 + x) - 1 / (x + 2) + x / 4);
    MENISCUS_CHECK_FORMULA(at, sqrt(x + 2) + cbrt(x) + hypot(x, 0.5));
    MENISCUS_CHECK_FORMULA(at, exp(x) + 2 * expm1(x) + exp2(x));
    MENISCUS_CHECK_FORMULA(at, log(x + 2) + log1p(x) + log2(x + 3) + log10(x + 4));
    MENISCUS_CHECK_FORMULA(at, sin(x) + 2 * cos(x) + tan(x));
    MENISCUS_CHECK_FORMULA(at, asin(x) + 3 * acos(x) + atan(x));
    MENISCUS_CHECK_FORMULA(at, sinh(x) + 2 * cosh(x) + tanh(x));
    MENISCUS_CHECK_FORMULA(at, asinh(x) + acosh(x + 3) + atanh(x));
    MENISCUS_CHECK_FORMULA(at, erf(x) + 3 * erfc(x));
    MENISCUS_CHECK_FORMULA(at, pow(x, 3) + pow(2.0, x) + pow(x + 2, x) + pow(x, decltype(x)(2)));
    MENISCUS_CHECK_FORMULA(at, fabs(x) * x + fmax(x, 0.0) + 2 * fmin(0.0, x) + copysign(x * x, x));
    MENISCUS_CHECK_FORMULA(at, x > 0 ? x * x + x : 1.0);
  }
#undef MENISCUS_CHECK_FORMULA
}

TEST_CASE("A constant has no slope where the function around it has an infinite one") {
  const auto ramp = [](auto x) { return pow(max(x, 0.0), 1.5) + sqrt(max(x, 0.0)); };
  CHECK(derivative(ramp, -1.0) == 0);
  CHECK(second_derivative(ramp, -1.0) == 0);
  CHECK(second_derivative([](auto x) { return pow(x * x, 1.5); }, 0.0) == 0);
}

TEST_CASE("A Dual of Packs takes its own branch in each lane") {
  meniscus::Pack x = 2.0;
  x.raw[1] = -3;
  const meniscus::Pack slope = derivative([](auto y) { return select(y < 0.0, y * y, clamp(5 * y, 0.0, 20.0)); }, x);
  CHECK(slope.raw[0] == 5);
  CHECK(slope.raw[1] == -6);
}

TEST_CASE("clamp takes every kind of number that a form sees") {
  CHECK(meniscus::clamp(2.0, -1.0, 1.0) == 1);
  CHECK(clamp(meniscus::Pack(-2.0), -1.0, 1.0).raw[0] == -1);
  CHECK(clamp(meniscus::Dual<double>(0.5, 3.0), -1.0, 1.0).slope == 3);
}
