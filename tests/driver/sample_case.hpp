// Reads drop.toml, or a text made from it, as the driver would.
#pragma once

#include <string>
#include <vector>

#include "../../examples/driver/input/case.hpp"
#include "../../examples/driver/input/text.hpp"

inline std::string sample_case() { return driver::read_text(MENISCUS_SOURCE_DIR "/tests/driver/drop.toml"); }

inline driver::Case case_from(const std::string& bytes, const std::vector<std::string>& settings = {}) {
  driver::Value document = driver::parse_toml(driver::decode(bytes), "drop.toml");
  for (const auto& setting : settings) driver::apply_setting(document, setting);
  return driver::read_case(document, "drop.toml");
}
