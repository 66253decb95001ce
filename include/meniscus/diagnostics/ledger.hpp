/// @file
/// Forwards to measure/ledger.hpp.
#pragma once

#include <meniscus/measure/ledger.hpp>
