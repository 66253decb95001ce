// The output folder: which files in it belong to a run, and which run may write them.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <string_view>

#include "lock.hpp"

namespace driver {

/// What to do with the results that a folder may hold.
enum class Start { fresh, resume, overwrite };

class Folder {
 public:
  /// Writes nothing. Throws InputError if another run uses the folder, or if results would be replaced unasked.
  Folder(std::filesystem::path path, Start start);

  /// One that only knows its paths, until open() does the rest of the other constructor.
  Folder(std::filesystem::path path, Start start, std::defer_lock_t /*later*/);
  void open();

  /// Creates the folder, and keeps other runs out for as long as this process lives. Throws InputError.
  void claim();
  [[nodiscard]] Lock& lock() { return lock_; }

  /// Removes the files that a run wrote, and no others.
  void clear() const;
  /// Writes the files of the subfolder `setup`.
  void keep(const std::map<std::string, std::string>& files) const;
  /// Removes the frames from this one on, and what a killed run left half written.
  void drop_frames(int first) const;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path checkpoint() const { return path_ / "checkpoint"; }
  [[nodiscard]] std::filesystem::path history() const { return path_ / "history.csv"; }
  [[nodiscard]] std::filesystem::path contacts() const { return path_ / "contacts.csv"; }
  static constexpr std::array more_tables{"boundaries", "drops", "probes"};
  [[nodiscard]] std::filesystem::path table(const std::string& name) const { return path_ / (name + ".csv"); }
  [[nodiscard]] std::filesystem::path summary() const { return path_ / "summary.json"; }
  [[nodiscard]] std::filesystem::path series() const { return path_ / "fields.pvd"; }
  [[nodiscard]] std::filesystem::path report() const { return path_ / "report.html"; }
  /// Relative to the folder.
  static std::string frame(int index);
  /// The same, or the PVTU file if several processes wrote that frame.
  [[nodiscard]] std::string written_frame(int index) const;
  /// Makes the subfolder of the frames.
  void prepare_frames() const;

 private:
  void refuse_results(std::string_view cure) const;

  std::filesystem::path path_;
  Start start_;
  Lock lock_;
};

/// What Folder::keep() has written, if the run in this folder can be resumed.
std::map<std::string, std::string> kept_in(const std::filesystem::path& folder);

}  // namespace driver
