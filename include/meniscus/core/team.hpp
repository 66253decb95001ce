/// @file
/// Forwards to core/communicator.hpp.
#pragma once

#include <meniscus/core/communicator.hpp>
