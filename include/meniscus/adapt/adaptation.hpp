/// @file
/// How a mesh follows the interface.
#pragma once

#include <meniscus/core/bindings.hpp>

namespace meniscus {

/// How a mesh follows the interface.
struct Adaptation {
  double finest = 0;  ///< The size of the cells in the interface, in m.
  /// If it is positive, cells at a distance d from the interface are no larger than about this factor times d. It must
  /// then lie between 0.05 and 1. Otherwise they grow as fast as they can, up to the coarse ones.
  double grading = 0;
};

}  // namespace meniscus

/// @cond
template <>
struct std::tuple_size<meniscus::Adaptation> : meniscus::detail::BoundMembers<&meniscus::Adaptation::finest> {};
/// @endcond
