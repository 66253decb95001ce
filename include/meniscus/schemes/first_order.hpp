/// @file
/// Forwards to model/first_order.hpp.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/schemes/scheme.hpp>
