/// @file
/// How a mesh follows the interface.
#pragma once

namespace meniscus {

/// How a mesh follows the interface.
struct Adaptation {
  double finest = 0;  ///< The size of the cells in the interface.
};

}  // namespace meniscus
