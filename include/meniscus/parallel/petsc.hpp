/// @file
/// The start and the end of PETSc and MPI, and the ownership of PETSc's objects.
#pragma once

#include <petscsys.h>

#include <memory>
#include <meniscus/core/error.hpp>

namespace meniscus {
namespace detail {

/// PETSc's words for an error. It gives the cause as a `char*` or as a `const char*`, by its version.
template <class Code, class Text>
const char* petsc_message(PetscErrorCode (*describe)(Code, const char**, Text*), PetscErrorCode code) {
  const char* kind = nullptr;
  Text cause = nullptr;
  static_cast<void>(describe(code, &kind, &cause));
  if (cause != nullptr && *cause != 0) return cause;
  return kind != nullptr ? kind : "no cause";
}

/// Other processes may not have failed, so this is no SolverError, after which a step is tried again.
inline void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  throw Error(fmt::format("PETSc failed: {}", petsc_message(PetscErrorMessage, code)));
}

/// Owns one of PETSc's handles.
template <class Handle, auto Destroy>
struct Owned {
  Handle handle = nullptr;
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { Destroy(&handle); }
  operator Handle() const { return handle; }
};

inline int own_rank() {
  int rank = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank;
}

inline int rank_count() {
  int count = 0;
  MPI_Comm_size(PETSC_COMM_WORLD, &count);
  return count;
}

}  // namespace detail

/// The processes of PETSC_COMM_WORLD. PETSc runs from the first of these until its last copy is gone, and cannot
/// start again. If the program has started PETSc itself, it must also end it.
class Processes {
 public:
  /// PETSc reads its options from the arguments, and from the variable PETSC_OPTIONS.
  Processes(int argc, char** argv) {
    if (PetscInitializeCalled == PETSC_TRUE) return;
    PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr);
    detail::check_petsc(PetscInitialize(&argc, &argv, nullptr, nullptr));
    PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);  // the usual one prints
    end_ = std::shared_ptr<void>(nullptr, [](void*) { PetscFinalize(); });
  }

  /// The number of this process, from 0.
  [[nodiscard]] int rank() const { return detail::own_rank(); }
  /// How many there are.
  [[nodiscard]] int count() const { return detail::rank_count(); }

 private:
  std::shared_ptr<void> end_;
};

}  // namespace meniscus
