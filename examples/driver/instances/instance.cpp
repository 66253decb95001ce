// Compiled once for each dimension, which MENISCUS_DIMENSION gives.
#include <meniscus/compiled.hpp>

namespace meniscus {
MENISCUS_INSTANCES(template, MENISCUS_DIMENSION);
#if MENISCUS_DIMENSION == 2 && !defined(MENISCUS_DEMO)
MENISCUS_CHECK_INSTANCES(template);
#endif
}  // namespace meniscus
