#include "report.hpp"

#include <fstream>
#include <meniscus/io/atomic_file.hpp>
#include <nlohmann/json.hpp>

#include "curves.hpp"
#include "outline_files.hpp"

namespace driver {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr std::string_view page{
#include "report_page.inc"
};

/// Null if the file is missing or damaged: the report then shows the rest.
json read_object(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  json content = json::parse(file, nullptr, false);
  return content.is_object() ? content : json();
}

/// Evenly chosen outlines up to the time `end`, as many as keep the page small.
json read_frames(const fs::path& folder, double end) {
  constexpr double most_bytes = 5e6, most_frames = 300;
  int count = 0;
  double bytes = 0;
  for (std::error_code error;; ++count) {
    const auto size = fs::file_size(outline_path(folder, count), error);
    if (error) break;
    bytes += static_cast<double>(size);
  }
  const int kept = static_cast<int>(std::min(most_frames, count * std::min(1.0, most_bytes / std::max(bytes, 1.0))));
  json frames = json::array();
  for (long i = 0; i < kept; ++i) {
    json frame = read_object(outline_path(folder, static_cast<int>(i * (count - 1) / std::max(kept - 1, 1))));
    if (frame["time"].is_number() && frame["time"] <= end) frames.push_back(std::move(frame));
  }
  return frames;
}

/// JSON that cannot end the script element that holds it.
std::string embedded(const json& content) {
  std::string text;
  for (const char c : content.dump(-1, ' ', false, json::error_handler_t::replace)) {
    text += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  }
  return text;
}

bool is_outline_file(const fs::path& name) {
  const fs::path whole = name.extension() == meniscus::detail::partial_suffix ? name.stem() : name;
  const std::string stem = whole.stem().string();
  const bool numbered = stem.size() >= 5 && stem.find_first_not_of("0123456789") == std::string::npos;
  return whole.extension() == ".json" && (numbered || stem == "domain");
}

}  // namespace

void write_report(const fs::path& folder) {
  json data{{"summary", read_object(folder / "summary.json")},
            {"history", history_curves(folder / "history.csv")},
            {"contacts", contact_curves(folder / "contacts.csv")},
            {"domain", read_object(domain_path(folder))}};
  data["frames"] = read_frames(folder, data["history"]["time"].get<double>());
  constexpr std::string_view marker = "/*DATA*/";
  std::string text(page);
  text.replace(text.find(marker), marker.size(), embedded(data));
  meniscus::write_atomically(folder / "report.html", text);
}

std::vector<fs::path> report_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  const fs::path report = folder / "report.html", outlines = outline_folder(folder);
  for (const fs::path& path : {report, fs::path(report).concat(meniscus::detail::partial_suffix)}) {
    if (fs::is_regular_file(path, error)) files.push_back(path);
  }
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
