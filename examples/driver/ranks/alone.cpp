#include <cstdlib>

#include "../commands.hpp"
#include "../console.hpp"
#include "ranks.hpp"

namespace driver {

int start_ranks(int argc, char** argv, int (*command)(int, char**)) {
  const auto number = [](const char* name) { return std::getenv(name) != nullptr ? std::atoi(std::getenv(name)) : 0; };
  if (number("OMPI_COMM_WORLD_SIZE") <= 1 && number("PMI_SIZE") <= 1) return command(argc, argv);
  if (number("OMPI_COMM_WORLD_RANK") + number("PMI_RANK") > 0) return done;
  say("error", "this build has no MPI; make build-petsc/meniscus with `./run build --petsc`");
  return bad_input;
}

}  // namespace driver
