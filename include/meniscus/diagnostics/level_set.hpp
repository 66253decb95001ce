/// @file
/// Forwards to measure/level_set.hpp.
#pragma once

#include <meniscus/measure/level_set.hpp>
