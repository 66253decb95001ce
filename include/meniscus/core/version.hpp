/// @file
/// The version of the library. CMake, the manual and the driver all read it from here.
#pragma once

/// All of the library. What is in its namespace `detail` may change in any release.
namespace meniscus {

/// Major, minor and patch number.
inline constexpr const char* library_version = "1.1.0";

}  // namespace meniscus
