#include "outline_files.hpp"

#include <meniscus/io/atomic_file.hpp>

namespace driver {
namespace {

namespace fs = std::filesystem;

bool is_outline_file(const fs::path& name) {
  const fs::path whole = name.extension() == meniscus::detail::partial_suffix ? name.stem() : name;
  const std::string stem = whole.stem().string();
  const bool numbered = stem.size() >= 5 && stem.find_first_not_of("0123456789") == std::string::npos;
  return whole.extension() == ".json" && (numbered || stem == "domain");
}

}  // namespace

std::vector<fs::path> outline_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  const fs::path outlines = outline_folder(folder);
  bool only_ours = fs::is_directory(fs::symlink_status(outlines, error));
  for (const auto& entry : fs::directory_iterator(outlines, error)) {
    if (entry.is_regular_file(error) && is_outline_file(entry.path().filename())) {
      files.push_back(entry.path());
    } else {
      only_ours = false;
    }
  }
  if (only_ours) files.push_back(outlines);
  return files;
}

}  // namespace driver
