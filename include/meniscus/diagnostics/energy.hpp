/// @file
/// Forwards to measure/energy.hpp.
#pragma once

#include <meniscus/measure/energy.hpp>
