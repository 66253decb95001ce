/// @file
/// What the kernels ask of the compiler.
///
/// Elsewhere, `template <class = void>` stands where `inline` would do. Compilers instantiate all that an inline
/// function uses, even if nothing calls it. A template costs little until it is called, and meniscus::compiled can hold
/// it.
#pragma once

/// @cond
// Forms are only fast when all their arithmetic melts into the loop over the quadrature points.
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define MENISCUS_SANITIZED  // Clang 14 has no macro for it
#endif
#endif
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && !defined(MENISCUS_SANITIZED)
#ifdef __clang__  // whose `flatten` reaches only one call deep
#define MENISCUS_INLINE __attribute__((always_inline)) inline
#else
#define MENISCUS_INLINE inline
#endif
#define MENISCUS_KERNEL __attribute__((flatten, noinline))
#define MENISCUS_UNROLL _Pragma("GCC unroll 30")
#else
#define MENISCUS_INLINE inline
#define MENISCUS_KERNEL
#define MENISCUS_UNROLL
#endif
/// @endcond
