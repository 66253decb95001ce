// What --version and summary.json say.
#pragma once

#include <meniscus/core/version.hpp>

namespace driver {

inline constexpr const char* version = meniscus::library_version;

}  // namespace driver
