// summary.json: how a run went.
#pragma once

#include <filesystem>
#include <meniscus/advice/monitor.hpp>
#include <meniscus/solvers/options.hpp>
#include <optional>
#include <string>
#include <vector>

#include "../input/value.hpp"

namespace driver {

struct Summary {
  struct Inequality {
    meniscus::InequalityVerdict verdict{};
    meniscus::Guarantee guarantee{};
    bool broken = false;   ///< Whether it was missed by enough for a warning.
    bool settles = false;  ///< Whether the way was made up, so that only its end counts.
  };

  std::string name{}, status = "running", error{};
  long steps = 0, unknowns = 0, cells = 0;
  int threads = 1;
  double time = 0, seconds = 0;
  std::optional<double> progress{};  ///< The share of time.end, if the run has not reached that.
  std::optional<bool> at_rest{};     ///< If the run goes on until then.
  std::vector<std::string> warnings{}, notes{};
  std::optional<Inequality> inequality{};
  meniscus::SolverEffort effort{};
};

/// The verdict, which the summary must have, in plain words. The report takes the first sentence for a heading.
std::string inequality_message(const Summary& summary);

void write_summary(const std::filesystem::path& path, const Summary& summary, const Value& document);

}  // namespace driver
