/// @file
/// Infinity, NaN and the tests for them, in a form that survives `-ffast-math`.
/// That flag lets the compiler assume that neither exists. It then drops std::isfinite(x), reads !(x > 0) as x <= 0,
/// and may remove code that names one. So these functions work on the bits, out of the compiler's sight.
#pragma once

#include <bit>
#include <cstdint>

namespace meniscus::detail {

inline constexpr std::uint64_t infinity_bits = 0x7ff0'0000'0000'0000, nan_bits = 0x7ff8'0000'0000'0000;

/// The same bits, of which the compiler then knows nothing. It costs no instruction.
inline std::uint64_t hidden(std::uint64_t bits) {
  __asm__("" : "+r"(bits));
  return bits;
}

inline std::uint64_t bits_without_sign(const double& x) {
  return hidden(std::bit_cast<std::uint64_t>(x)) & ~(std::uint64_t{1} << 63);
}

inline double infinity() { return std::bit_cast<double>(hidden(infinity_bits)); }
inline double not_a_number() { return std::bit_cast<double>(hidden(nan_bits)); }

inline bool is_finite(const double& x) { return bits_without_sign(x) < infinity_bits; }
inline bool is_infinite(const double& x) { return bits_without_sign(x) == infinity_bits; }
inline bool is_nan(const double& x) { return bits_without_sign(x) > infinity_bits; }
/// Finite, and neither zero nor subnormal.
inline bool is_normal(const double& x) { return is_finite(x) && (bits_without_sign(x) & infinity_bits) != 0; }

template <class Numbers>
bool all_finite(const Numbers& numbers) {
  for (decltype(numbers.size()) i = 0; i < numbers.size(); ++i) {
    if (!is_finite(numbers[i])) return false;
  }
  return true;
}

/// a < b, and false if either is NaN.
inline bool is_below(const double& a, const double& b) { return !is_nan(a) && !is_nan(b) && a < b; }
/// a ≤ b, and false if either is NaN.
inline bool is_at_most(const double& a, const double& b) { return !is_nan(a) && !is_nan(b) && a <= b; }

}  // namespace meniscus::detail
