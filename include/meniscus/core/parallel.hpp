/// @file
/// Forwards to core/threads.hpp.
#pragma once

#include <meniscus/core/threads.hpp>
