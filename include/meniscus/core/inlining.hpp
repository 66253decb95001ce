/// @file
/// What the kernels ask of the compiler.
#pragma once

/// @cond
// Forms are only fast when all their arithmetic melts into the loop over the quadrature points.
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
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
