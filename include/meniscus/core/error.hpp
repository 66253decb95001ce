/// @file
/// The exceptions that the library throws.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <meniscus/core/finite.hpp>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace meniscus {

/// The base of every exception of the library.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An argument or a file is wrong.
struct InputError : Error {
  using Error::Error;
};

/// A solver did not converge, or its result is not finite.
struct SolverError : Error {
  using Error::Error;
};

/// A file could not be written.
struct OutputError : Error {
  using Error::Error;
};

namespace detail {

/// Out of line, since a copy at each check would add to the time that a program takes to compile.
[[noreturn, gnu::cold, gnu::noinline]] inline void refuse(fmt::string_view message, fmt::format_args args) {
  throw InputError(fmt::vformat(message, args));
}

template <class... Args>
void require(bool condition, fmt::format_string<Args...> message, Args&&... args) {
#if FMT_VERSION >= 100000
  if (!condition) refuse(message.get(), fmt::make_format_args(args...));
#else
  if (!condition) refuse(message, fmt::make_format_args(args...));
#endif
}

inline void require_positive(double value, std::string_view name) {
  require(is_finite(value) && value > 0, "{} must be positive and finite, but is {}", name, value);
}

inline void require_not_negative(double value, std::string_view name) {
  require(is_finite(value) && value >= 0, "{} must be finite and not negative, but is {}", name, value);
}

}  // namespace detail
}  // namespace meniscus
