/// @file
/// Keeps the BLAS under SuiteSparse on one thread, since its other threads would spin between the calls.
#pragma once

#include <cstdlib>
#include <meniscus/core/threads.hpp>
#include <mutex>

namespace meniscus::detail {

// Weak, so that they are null with another BLAS. The names are our own, so that they cannot clash with cblas.h.
#ifdef __ELF__
[[gnu::weak]] int blas_threads() __asm__("openblas_get_num_threads");
[[gnu::weak]] void set_blas_threads(int count) __asm__("openblas_set_num_threads");
#else
inline constexpr int (*blas_threads)() = nullptr;
inline constexpr void (*set_blas_threads)(int) = nullptr;
#endif

/// While one lives, the BLAS works alone. It does nothing if OPENBLAS_NUM_THREADS asks for a number.
class SerialBlas {
 public:
  SerialBlas() {
    if (!wanted_) return;
#ifdef _OPENMP
    omp_set_num_threads(1);  // which a BLAS that is built on OpenMP follows
#endif
    const std::lock_guard lock(mutex_);
    if (living_++ > 0 || !has_openblas()) return;
    usual_ = blas_threads();
    set_blas_threads(1);
  }
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas() {
    if (!wanted_) return;
    const std::lock_guard lock(mutex_);
    if (--living_ == 0 && has_openblas()) set_blas_threads(usual_);
#ifdef _OPENMP
    omp_set_num_threads(own_threads_);
#endif
  }

 private:
  static bool has_openblas() { return blas_threads != nullptr && set_blas_threads != nullptr; }

  // OpenBLAS has one count for the process, so the last to leave puts it back.
  static inline std::mutex mutex_;
  static inline int living_ = 0, usual_ = 1;
  bool wanted_ = std::getenv("OPENBLAS_NUM_THREADS") == nullptr;
#ifdef _OPENMP
  int own_threads_ = omp_get_max_threads();
#endif
};

}  // namespace meniscus::detail
