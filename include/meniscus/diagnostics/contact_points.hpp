/// @file
/// Forwards to measure/contact_points.hpp.
#pragma once

#include <meniscus/measure/contact_points.hpp>
