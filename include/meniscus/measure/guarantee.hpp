/// @file
/// What a scheme promises.
#pragma once

#include <string>

namespace meniscus {

/// Whether the energy inequality is a theorem for a scheme on a problem.
struct Guarantee {
  bool holds = true;     ///< Whether it is.
  std::string reason{};  ///< If not, why.
};

}  // namespace meniscus
