/// @file
/// Forwards to control/simulation.hpp.
#pragma once

#include <meniscus/control/simulation.hpp>
