/// @file
/// Forwards to measure/measures.hpp.
#pragma once

#include <meniscus/measure/measures.hpp>
