// All that differs between the builds with and without MPI. The first process reads the command line, and alone speaks
// and writes the tables. In a run, all processes take the same way through the same code.
#pragma once

#include <meniscus/core/function_ref.hpp>
#include <string>
#include <vector>

#include "../commands.hpp"
#include "../input/case.hpp"

namespace driver {

/// As it stands, it is one process.
class Ranks {
 public:
  using Work = meniscus::detail::FunctionRef<void()>;

  virtual ~Ranks() = default;
  [[nodiscard]] virtual int count() const { return 1; }
  [[nodiscard]] virtual bool is_first() const { return true; }
  /// Has the other processes read the case too, and start the run. The first must then start it.
  virtual void share_run(const std::string& /*file*/, const std::vector<std::string>& /*settings*/,
                         const Kept& /*kept*/, const RunOptions& /*options*/) const {}
  /// The part of this process.
  [[nodiscard]] virtual AnyMesh part_of(const AnyMesh& mesh) const { return mesh; }
  /// The number that the first process gives.
  [[nodiscard]] virtual int agreed(int number) const { return number; }
  /// If the work throws anywhere, this throws everywhere. But where the others cannot finish without the process that
  /// failed, it prints the cause and ends them all; after an InputError, with `status`. Calls must not nest.
  virtual void together(Work work, ExitStatus /*status*/) const { work(); }
};

const Ranks& ranks();
/// It must outlive its use.
void use_ranks(const Ranks& others);

inline void together(Ranks::Work work, ExitStatus status = failed) { ranks().together(work, status); }

/// All processes call it, the first does the work, and all hear of a failure.
inline void on_first(Ranks::Work work) {
  together([&] {
    if (ranks().is_first()) work();
  });
}

/// Calls `command` on the first process, with the arguments that are not PETSc's. Returns the exit status.
int start_ranks(int argc, char** argv, int (*command)(int, char**));

}  // namespace driver
