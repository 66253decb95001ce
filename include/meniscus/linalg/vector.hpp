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

namespace meniscus {

/// The unknowns of a field or a system.
using Vector = Eigen::VectorXd;

}  // namespace meniscus
