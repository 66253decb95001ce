/// @file
/// Forwards to advice/warnings.hpp.
#pragma once

#include <meniscus/advice/warnings.hpp>
