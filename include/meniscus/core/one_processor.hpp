/// @file
/// Makes it a link error to mix files that were compiled for vectors of different widths, as by different `-march`.
///
/// The size of a Pack and the alignment of Eigen's memory follow that width, so such a program would corrupt its heap.
/// An inline namespace would notice only where a type of ours crosses between the files, and would not cover Eigen.
/// But a linker refuses any symbol that is thread-local in one file and not in another, and prints its name.
#pragma once

/// @cond
#if defined(__x86_64__) && defined(__ELF__)
extern "C" {
#if defined(__AVX512F__)
inline thread_local char meniscus_needs_the_same_march_in_all_files_512;
inline char meniscus_needs_the_same_march_in_all_files_256, meniscus_needs_the_same_march_in_all_files_128;
#elif defined(__AVX__)
inline thread_local char meniscus_needs_the_same_march_in_all_files_256;
inline char meniscus_needs_the_same_march_in_all_files_512, meniscus_needs_the_same_march_in_all_files_128;
#else
inline thread_local char meniscus_needs_the_same_march_in_all_files_128;
inline char meniscus_needs_the_same_march_in_all_files_512, meniscus_needs_the_same_march_in_all_files_256;
#endif
}

namespace meniscus::detail {
/// Nothing calls it. It puts the symbols into each object file.
[[gnu::used]] static int use_march_symbols() {
  return meniscus_needs_the_same_march_in_all_files_128 + meniscus_needs_the_same_march_in_all_files_256 +
         meniscus_needs_the_same_march_in_all_files_512;
}
}  // namespace meniscus::detail
#endif
/// @endcond
