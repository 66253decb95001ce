/// @file
/// Forwards to control/step_control.hpp.
#pragma once

#include <meniscus/control/step_control.hpp>
