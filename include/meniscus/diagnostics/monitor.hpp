/// @file
/// Forwards to advice/monitor.hpp.
#pragma once

#include <meniscus/advice/monitor.hpp>
