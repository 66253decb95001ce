#include "folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <meniscus/io/atomic_file.hpp>
#include <meniscus/io/read_back.hpp>
#include <regex>
#include <utility>
#include <vector>

#include "../report/outline_files.hpp"

namespace driver {
namespace {

namespace fs = std::filesystem;
using meniscus::detail::partial_suffix;
using meniscus::detail::require;

constexpr std::string_view frame_folder = "frames", frame_prefix = "fields_", setup_folder = "setup";
constexpr std::array setup_files{"start", "sketch", "mesh", "picture"};
constexpr std::string_view fresh_cure =
    "add --resume to continue that run or --overwrite to replace it, or choose another --out";

/// The checkpoint comes first: without it, a folder that was only half cleared cannot be taken for a run to resume.
std::vector<fs::path> named_files(const Folder& folder) {
  std::vector files{folder.checkpoint(), folder.summary(), folder.report(),
                    folder.series(),     folder.history(), folder.contacts()};
  for (const char* name : Folder::more_tables) files.push_back(folder.table(name));
  std::error_code ignored;
  if (!is_directory(folder.path() / setup_folder, ignored)) return files;
  for (const char* name : setup_files) files.push_back(folder.path() / setup_folder / name);
  return files;
}

std::vector<fs::path> frame_files(const fs::path& folder, int first) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (const auto& item : fs::directory_iterator(folder / frame_folder, ignored)) {
    static const std::regex ours(
        fmt::format(R"({}(\d{{6,9}})((_\d+)?\.vtu|\.pvtu)({})?)", frame_prefix, partial_suffix));
    const std::string name = item.path().filename().string();
    std::smatch parts;
    if (std::regex_match(name, parts, ours) && std::stoi(parts[1]) >= first) files.push_back(item.path());
  }
  return files;
}

void remove_file(const fs::path& path) {
  std::error_code failure;
  fs::remove(path, failure);
  if (failure) meniscus::detail::throw_write_error(path, failure.value());
}

}  // namespace

Folder::Folder(fs::path path, Start start) : Folder(std::move(path), start, std::defer_lock) { open(); }

Folder::Folder(fs::path path, Start start, std::defer_lock_t /*later*/)
    : path_(std::move(path)), start_(start), lock_(path_) {}

void Folder::open() {
  std::error_code ignored;
  require(!path_.empty(), "--out needs the name of a folder");
  require(!exists(path_, ignored) || is_directory(path_, ignored), "{} is not a folder; choose another --out",
          path_.string());
  lock_.take(0);
  if (start_ == Start::fresh) refuse_results(fresh_cure);
  // A run that was killed before its first checkpoint has left its lock.
  if (start_ == Start::resume && !lock_.is_open() && !exists(checkpoint(), ignored)) {
    refuse_results("they have no checkpoint, so only --overwrite can replace them");
  }
}

void Folder::refuse_results(std::string_view cure) const {
  for (const auto& files : {named_files(*this), frame_files(path_, 0)}) {
    for (const auto& file : files) {
      std::error_code ignored;
      require(!exists(file, ignored), "{} already holds results ({}); {}", path_.string(), file.filename().string(),
              cure);
    }
  }
}

void Folder::claim() {
  std::error_code failure;
  create_directories(path_, failure);
  if (!failure && ::access(path_.c_str(), W_OK | X_OK) != 0) failure.assign(errno, std::generic_category());
  if (!failure) failure.assign(lock_.take(O_CREAT), std::generic_category());
  require(!failure, "cannot write to the folder {}: {}; choose another --out", path_.string(), failure.message());
  if (start_ == Start::fresh) refuse_results(fresh_cure);
}

void Folder::clear() const {
  for (const auto& file : named_files(*this)) remove_file(file);
  for (const auto& file : outline_files(path_)) remove_file(file);
  drop_frames(0);
  ::rmdir((path_ / frame_folder).c_str());
  ::rmdir((path_ / setup_folder).c_str());
}

void Folder::keep(const std::map<std::string, std::string>& files) const {
  std::error_code ignored;  // the write says more
  if (!files.empty()) create_directory(path_ / setup_folder, ignored);
  for (const auto& [name, bytes] : files) meniscus::write_atomically(path_ / setup_folder / name, bytes);
}

std::map<std::string, std::string> kept_in(const fs::path& folder) {
  std::map<std::string, std::string> files;
  std::error_code ignored;
  for (const char* name : setup_files) {
    const fs::path path = folder / setup_folder / name;
    if (exists(path, ignored) && exists(folder / "checkpoint", ignored))
      files[name] = meniscus::detail::read_start(path, UINTMAX_MAX);
  }
  return files;
}

void Folder::drop_frames(int first) const {
  std::vector<fs::path> doomed = named_files(*this);
  for (auto& file : doomed) file += partial_suffix;
  for (auto& file : frame_files(path_, first)) doomed.push_back(std::move(file));
  for (const auto& file : doomed) remove_file(file);
}

std::string Folder::frame(int index) { return fmt::format("{}/{}{:06}.vtu", frame_folder, frame_prefix, index); }

std::string Folder::written_frame(int index) const {
  const fs::path parallel = fs::path(frame(index)).replace_extension(".pvtu");
  std::error_code ignored;
  return exists(path_ / parallel, ignored) ? parallel.string() : frame(index);
}

void Folder::prepare_frames() const {
  std::error_code failure;
  create_directory(path_ / frame_folder, failure);
  if (failure) meniscus::detail::throw_write_error(path_ / frame_folder, failure.value());
}

}  // namespace driver
