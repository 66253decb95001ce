// The public names for warnings that came after 1.0. Later releases must compile this file as it is.
#include <meniscus/advice/warnings.hpp>

#include "support/catch.hpp"

using meniscus::Concern;

static_assert(Concern::mobility < Concern::damping && Concern::damping < Concern::sticking &&
              Concern::sticking < Concern::shear && Concern::shear < Concern::condensing);

TEST_CASE("the concerns of 1.0 keep their numbers") { CHECK(static_cast<int>(Concern::mobility) == 6); }
