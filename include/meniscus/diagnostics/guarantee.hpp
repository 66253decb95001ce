/// @file
/// Forwards to measure/guarantee.hpp.
#pragma once

#include <meniscus/measure/guarantee.hpp>
