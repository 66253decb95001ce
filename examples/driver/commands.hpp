// `meniscus run`, which `meniscus settle` is a form of, and `meniscus check`.
#pragma once

#include <filesystem>
#include <optional>

#include "output/folder.hpp"

namespace driver {

struct Case;

/// A run that a signal stopped exits with `signalled` plus the signal's number, as a shell would report it.
enum ExitStatus { done = 0, failed = 1, bad_input = 2, signalled = 128 };

struct RunOptions {
  std::filesystem::path folder{};
  Start start = Start::fresh;
  std::optional<long> last_step{};
  bool quiet = false;
};

/// Returns the exit status. Throws InputError only while the folder is still as it was.
int run(const Case& spec, const RunOptions& options);

/// Prints the size of the problem, its dimensionless numbers and its warnings.
void check(const Case& spec);

}  // namespace driver
