// A valid case for tests to change.
#pragma once

#include <string>
#include <vector>

#include "../../examples/driver/input/case.hpp"
#include "../../examples/driver/input/text.hpp"

inline const std::string sample_case = R"([mesh]
box = { min = [0.0, 0.0], max = [0.5, 2.0], cells = [20, 80] }
[fluids]
inner = { density = 1000.0, viscosity = 10.0 }
outer = { density = 100.0, viscosity = 1.0 }
surface_tension = 24.5
gravity = [0.0, -0.98]
[interface]
thickness = 0.04
[[initial.drop]]
center = [0.0, 1.5]
radius = 0.25
[boundary]
xmin = { type = "wall", contact_angle = 150.0, friction = 140.0 }
xmax = { type = "free-slip" }
ymin = { type = "no-slip" }
ymax = { type = "no-slip" }
[time]
step = 0.004
end = 0.2
)";

inline driver::Case case_from(const std::string& bytes, const std::vector<std::string>& settings = {}) {
  driver::Value document = driver::parse_toml(driver::decode(bytes), "drop.toml");
  for (const auto& setting : settings) driver::apply_setting(document, setting);
  return driver::read_case(document, "drop.toml");
}
