// The schemes take long to compile, so the driver, the tests and the benchmarks share one copy of each.
#pragma once

#include <meniscus/compiled.hpp>
