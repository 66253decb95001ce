/// @file
/// Forwards to solvers/start.hpp.
#pragma once

#include <meniscus/schemes/scheme.hpp>
#include <meniscus/solvers/start.hpp>
