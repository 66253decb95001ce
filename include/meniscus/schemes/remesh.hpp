/// @file
/// Forwards to adapt/remesher.hpp.
#pragma once

#include <meniscus/adapt/remesher.hpp>
