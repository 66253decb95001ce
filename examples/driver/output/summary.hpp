// summary.json, and the case as JSON.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "../input/value.hpp"

namespace driver {

struct Summary {
  struct Inequality {
    bool guaranteed = false, held = true;
    double worst = 0, largest_dissipation = 0;
    long step = 0;
    std::string reason{};  ///< Why it is no theorem.
  };

  std::string name{}, status = "running", error{};
  long steps = 0, unknowns = 0;
  int cells = 0, threads = 1;
  double time = 0, seconds = 0;
  std::vector<std::string> warnings{}, notes{};
  std::optional<Inequality> inequality{};
  std::map<std::string, long> effort{};
};

/// The verdict in plain words.
std::string inequality_message(const Summary::Inequality& inequality);

void write_summary(const std::filesystem::path& path, const Summary& summary, const Value& document);

std::string case_json(const Value& document);

/// The case that a summary.json holds, or nothing if that cannot be read.
std::optional<std::string> case_json_in(const std::filesystem::path& summary);

/// What has changed, the `free` keys aside, such as "time.step was 0.1 and is now 0.2"; or nothing.
std::string case_differences(const std::string& json_before, const Value& document,
                             const std::vector<std::string>& free);

}  // namespace driver
