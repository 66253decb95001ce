// A case file, read and checked.
#pragma once

#include <filesystem>
#include <meniscus/advice/case_length.hpp>
#include <meniscus/advice/warnings.hpp>
#include <meniscus/control/stepping.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <meniscus/model/problem.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "value.hpp"

namespace driver {

using AnyMesh = std::variant<meniscus::Mesh<2>, meniscus::Mesh<3>>;

struct Case {
  std::string name{};
  AnyMesh mesh;
  meniscus::Problem problem{};
  meniscus::Initial initial{};
  meniscus::Stepping stepping{};
  std::optional<meniscus::CaseLength> length{};  ///< What the thickness was chosen for, if it was.
  double end = 0;
  int frames = 0;
  std::optional<double> checkpoint_interval{};  ///< In seconds on the clock.
  std::vector<std::string> notes{};             ///< What was dropped from the mesh file, or adjusted in the case.
  std::vector<meniscus::Warning> warnings{};
  Value document{};  ///< The case as it is run: with its settings and defaults, and in plain spelling.

  /// The step, unless steps are adaptive.
  [[nodiscard]] std::optional<double> fixed_step() const { return stepping.tolerance ? std::nullopt : stepping.step; }

  /// The number of the first frame whose time lies ahead. Frame 0 is the start, and the last one the end.
  [[nodiscard]] int next_frame(double time) const { return static_cast<int>((time / end + 1e-10) * frames) + 1; }

  /// The time that the next step must not pass. Adaptive steps land on the frames; fixed ones keep their length.
  [[nodiscard]] double next_stop(double time) const {
    const int frame = next_frame(time);
    return fixed_step() || frame >= frames ? end : end * frame / frames;
  }
};

/// Reads a parsed case. `file` is where it came from. Throws InputError with the place, the key and the cause.
Case read_case(Value document, const std::filesystem::path& file);

/// Reads a case file, after the changes that --set asks for.
Case load_case(const std::filesystem::path& file, const std::vector<std::string>& settings);

}  // namespace driver
