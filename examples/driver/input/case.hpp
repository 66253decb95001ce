// A case file, read and checked.
#pragma once

#include <filesystem>
#include <meniscus/diagnostics/warnings.hpp>
#include <meniscus/mesh/mesh.hpp>
#include <meniscus/model/problem.hpp>
#include <meniscus/schemes/stepping.hpp>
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
  double end = 0;
  int frames = 0;
  std::optional<double> checkpoint_interval{};  ///< In seconds on the clock.
  std::vector<std::string> notes{};             ///< What was dropped from the mesh file.
  std::vector<meniscus::Warning> warnings{};
  Value document{};  ///< The case as it is run: with its settings and defaults, and in plain spelling.

  /// The step, unless steps are adaptive.
  [[nodiscard]] std::optional<double> fixed_step() const { return stepping.tolerance ? std::nullopt : stepping.step; }
};

/// Reads a parsed case. `file` is where it came from. Throws InputError with the place, the key and the cause.
Case read_case(Value document, const std::filesystem::path& file);

/// Reads a case file, after the changes that --set asks for.
Case load_case(const std::filesystem::path& file, const std::vector<std::string>& settings);

}  // namespace driver
