/// @file
/// Catches `std::log(u)` and the like on a Pack or a Dual, so that the compiler's first error names the slip.
///
/// Each overload needs a conversion for every argument. So it loses to any function that fits, and only a call that
/// could not compile anyway reaches it.
#pragma once

#include <meniscus/core/pack.hpp>

namespace meniscus {

template <class T>
struct Dual;

namespace detail {

void takes_own_number(const Pack* number);
template <class T>
void takes_own_number(const Dual<T>* number);

template <class T>
concept OwnNumber = std::is_class_v<T> && requires(const T* number) {
  detail::takes_own_number(number);
};

template <bool Valid>
void refuse_qualified_call() {
  static_assert(Valid,
                "std::log, std::exp, std::pow and the like take no Pack or Dual, which are the numbers of a form or a "
                "potential; drop the std:: and write log(u)");
}

struct MisplacedNumber {
  template <OwnNumber T>
  MisplacedNumber(const T& /*number*/) {
    refuse_qualified_call<!OwnNumber<T>>();  // the same for all T, so there is one error
  }
};

struct BuiltInNumber {
  template <class T>
  requires std::is_arithmetic_v<T> BuiltInNumber(T /*number*/) {}
};

}  // namespace detail
}  // namespace meniscus

/// @cond
// NOLINTBEGIN(cert-dcl58-cpp): a qualified call looks nowhere else
namespace std {

#define MENISCUS_REFUSE(name) double name(meniscus::detail::MisplacedNumber);
#define MENISCUS_REFUSE_PAIR(name)                                                   \
  double name(meniscus::detail::MisplacedNumber, meniscus::detail::MisplacedNumber); \
  double name(meniscus::detail::MisplacedNumber, meniscus::detail::BuiltInNumber);   \
  double name(meniscus::detail::BuiltInNumber, meniscus::detail::MisplacedNumber);
// clang-format off
MENISCUS_REFUSE(abs) MENISCUS_REFUSE(sqrt) MENISCUS_REFUSE(cbrt) MENISCUS_REFUSE(erf)
MENISCUS_REFUSE(exp) MENISCUS_REFUSE(expm1) MENISCUS_REFUSE(log) MENISCUS_REFUSE(log1p)
MENISCUS_REFUSE(sin) MENISCUS_REFUSE(cos) MENISCUS_REFUSE(tan)
MENISCUS_REFUSE(asin) MENISCUS_REFUSE(acos) MENISCUS_REFUSE(atan)
MENISCUS_REFUSE(sinh) MENISCUS_REFUSE(cosh) MENISCUS_REFUSE(tanh) MENISCUS_REFUSE(atanh)
MENISCUS_REFUSE_PAIR(pow) MENISCUS_REFUSE_PAIR(max) MENISCUS_REFUSE_PAIR(min)
// clang-format on
#undef MENISCUS_REFUSE
#undef MENISCUS_REFUSE_PAIR

}  // namespace std
// NOLINTEND(cert-dcl58-cpp)
/// @endcond
