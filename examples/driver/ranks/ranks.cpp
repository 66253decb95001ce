#include "ranks.hpp"

namespace driver {
namespace {

const Ranks one_process;
const Ranks* current_ranks = &one_process;

}  // namespace

const Ranks& ranks() { return *current_ranks; }
void use_ranks(const Ranks& others) { current_ranks = &others; }

}  // namespace driver
