// Keeps two runs out of one folder, and tells where the file system cannot promise that.
#pragma once

#include <filesystem>
#include <string>

namespace driver {

/// The file `.lock` of a folder. On a cluster a lock can fail, or hold for one machine only, so a run also signs it.
class Lock {
 public:
  explicit Lock(std::filesystem::path folder);
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock();

  /// Opens the file with these further flags, and locks it. Returns 0, or the errno of opening it. Throws InputError
  /// if another run holds it.
  int take(int flags);
  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }

  /// Why the lock could not be taken, or nothing.
  [[nodiscard]] std::string warning() const;
  /// Names a run that has signed the file and that the lock cannot prove dead, or nothing.
  [[nodiscard]] std::string rival() const;
  /// Leaves this machine's name and this process's number in the file, until the run ends.
  void sign();

 private:
  [[nodiscard]] std::string signature_found() const;

  std::filesystem::path folder_;
  std::string signature_;
  int descriptor_ = -1, failure_ = 0;
};

}  // namespace driver
