/// @file
/// Forwards to adapt/adaptation.hpp.
#pragma once

#include <meniscus/adapt/adaptation.hpp>
