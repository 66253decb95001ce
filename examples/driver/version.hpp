// What --version and summary.json say.
#pragma once

namespace driver {

inline constexpr const char* version = "0.1.0";

}  // namespace driver
