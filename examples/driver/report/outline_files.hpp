// Where the outlines lie in the output folder.
#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <vector>

namespace driver {

inline std::filesystem::path outline_folder(const std::filesystem::path& folder) { return folder / "outlines"; }

inline std::filesystem::path domain_path(const std::filesystem::path& folder) {
  return outline_folder(folder) / "domain.json";
}

inline std::filesystem::path outline_path(const std::filesystem::path& folder, int frame) {
  return outline_folder(folder) / fmt::format("{:05}.json", frame);
}

/// The files that a run wrote there, and last the subfolder itself if it holds no others.
std::vector<std::filesystem::path> outline_files(const std::filesystem::path& folder);

}  // namespace driver
