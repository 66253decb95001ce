/// @file
/// Forwards to adapt/mesh_control.hpp.
#pragma once

#include <meniscus/adapt/mesh_control.hpp>
