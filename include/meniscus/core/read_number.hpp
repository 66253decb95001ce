/// @file
/// Numbers from text, whatever the locale. libc++ has std::from_chars for doubles only from version 20 and macOS 26.
#pragma once

#include <cerrno>
#include <charconv>
#include <clocale>
#include <cstdlib>
#include <meniscus/core/finite.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace meniscus::detail {

/// What std::from_chars does for a double, by the C library.
inline std::from_chars_result read_with_strtod(const char* begin, const char* end, double& value) {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", locale_t{});
  // strtod would also take blanks, a plus sign and hexadecimal numbers.
  const std::string_view rest(begin, end - begin);
  const std::string text(rest.substr(0, rest.find_first_not_of("0123456789+-.eEinfatyINFATY")));
  if (text.starts_with('+')) return {begin, std::errc::invalid_argument};
  char* stop = nullptr;
  errno = 0;
  const double number = strtod_l(text.c_str(), &stop, plain);
  const char* after = begin + (stop - text.c_str());
  if (after == begin) return {begin, std::errc::invalid_argument};
  if (errno == ERANGE && (number == 0 || is_infinite(number))) return {after, std::errc::result_out_of_range};
  value = number;
  return {after, std::errc()};
}

/// std::from_chars for an integer or a double.
template <class Number>
std::from_chars_result read_number(const char* begin, const char* end, Number& value) {
#ifdef __cpp_lib_to_chars
  return std::from_chars(begin, end, value);
#else
  if constexpr (std::is_floating_point_v<Number>) {
    return read_with_strtod(begin, end, value);
  } else {
    return std::from_chars(begin, end, value);
  }
#endif
}

}  // namespace meniscus::detail
