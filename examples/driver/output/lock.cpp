#include "lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <meniscus/core/error.hpp>
#include <sstream>
#include <system_error>
#include <utility>

namespace driver {
namespace {

std::string machine_name() {
  std::array<char, 256> name{};
  return ::gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "unknown";
}

}  // namespace

Lock::Lock(std::filesystem::path folder) : folder_(std::move(folder)) {}

Lock::~Lock() {
  if (!is_open()) return;
  if (!signature_.empty() && signature_found() == signature_) {
    [[maybe_unused]] const int ignored = ::ftruncate(descriptor_, 0);
  }
  ::close(descriptor_);
}

int Lock::take(int flags) {
  if (is_open()) return 0;
  descriptor_ = ::open((folder_ / ".lock").c_str(), flags | O_RDWR | O_CLOEXEC, 0666);
  if (!is_open()) return errno;
  // A file system without locks is no reason to refuse the run.
  failure_ = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  meniscus::detail::require(failure_ != EWOULDBLOCK,
                            "{} is in use by another run; wait for that to end, or choose another --out",
                            folder_.string());
  return 0;
}

std::string Lock::warning() const {
  if (failure_ == 0) return "";
  return fmt::format(
      "cannot lock {}: {}; nothing keeps a second run out of that folder, and two would spoil each other's results, so "
      "start no other there, or choose an --out on a file system with locks",
      (folder_ / ".lock").string(), std::generic_category().message(failure_));
}

std::string Lock::rival() const {
  long process = 0;
  std::string machine;
  std::istringstream words(signature_found());
  if (!std::getline(words >> process >> std::ws, machine)) return "";
  if (failure_ == 0 && machine == machine_name()) return "";
  return fmt::format(
      "process {} on {} used {} and was killed, or else is still running, which the lock here may not show; if it is "
      "running, stop both runs and start again with --overwrite",
      process, machine, folder_.string());
}

void Lock::sign() {
  signature_ = fmt::format("{} {}\n", ::getpid(), machine_name());
  // If these fail, so will the run's next write, which says why.
  if (::ftruncate(descriptor_, 0) != 0) return;
  [[maybe_unused]] const auto ignored = ::pwrite(descriptor_, signature_.data(), signature_.size(), 0);
}

std::string Lock::signature_found() const {
  std::array<char, 300> text{};
  return ::pread(descriptor_, text.data(), text.size() - 1, 0) > 0 ? text.data() : "";
}

}  // namespace driver
