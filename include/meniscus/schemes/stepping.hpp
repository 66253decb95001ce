/// @file
/// Forwards to control/stepping.hpp.
#pragma once

#include <meniscus/control/stepping.hpp>
