/// @file
/// The vectors of the library.
#pragma once

// GCC 12 warns falsely about its own AVX-512 intrinsics wherever Eigen uses them (its bug 105593).
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <Eigen/Core>
#pragma GCC diagnostic pop

#include <cstring>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/one_processor.hpp>

namespace meniscus {

/// The unknowns of a field or a system.
using Vector = Eigen::VectorXd;

namespace detail {
inline bool same(const Vector& a, const Vector& b) {
  return on_all_ranks(a.size() == b.size() &&
                      (a.size() == 0 || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0));
}
}  // namespace detail

}  // namespace meniscus
