#include <cctype>
#include <csignal>
#include <meniscus/compiled.hpp>
#include <meniscus/parallel/distribute.hpp>

#include "../process.hpp"
#include "ranks.hpp"
#include "together.hpp"

namespace driver {
namespace {

using namespace meniscus;
using detail::broadcast;
using detail::from_first;

class MpiRanks final : public Ranks {
 public:
  MpiRanks(Processes processes, bool has_petsc_options)
      : processes_(std::move(processes)), has_petsc_options_(has_petsc_options) {}

  [[nodiscard]] int count() const override { return processes_.count(); }
  [[nodiscard]] bool is_first() const override { return processes_.rank() == 0; }
  [[nodiscard]] int agreed(int number) const override { return from_first(number); }
  void together(Work work, ExitStatus status) const override { work_together(work, status); }

  [[nodiscard]] AnyMesh part_of(const AnyMesh& mesh) const override {
    // One process is fastest on its own solvers.
    if (count() == 1 && !has_petsc_options_) return mesh;
    return std::visit([&](const auto& whole) { return AnyMesh(distribute(processes_, whole)); }, mesh);
  }

  void share_run(const std::string& file, const std::vector<std::string>& settings, const Kept& kept,
                 const RunOptions& options) const override {
    from_first(true);
    RunOptions same = options;
    static_cast<void>(read_everywhere(file, settings, kept, same));
  }

  /// What all but the first process do, until that one has no run for them. It also reports what goes wrong.
  void follow() const {
    // The first process hears these too, and ends the run with a checkpoint.
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_IGN);
    be_silent(true);
    while (from_first(false)) {
      try {
        RunOptions options;
        const Case spec = read_everywhere({}, {}, {}, options).value();
        run(spec, options);
      } catch (const Error&) {
        continue;
      }
    }
  }

 private:
  [[nodiscard]] std::optional<Case> read_everywhere(std::string file, std::vector<std::string> settings,
                                                    const Kept& kept, RunOptions& options) const {
    std::string folder = options.folder.string();
    for (std::string* text : {&file, &folder}) broadcast(*text);
    options = {folder, from_first(options.start), from_first(options.last_step), true};
    settings.resize(from_first(settings.size()));
    for (auto& setting : settings) broadcast(setting);
    std::vector<std::pair<std::string, std::string>> files(kept.begin(), kept.end());
    files.resize(from_first(files.size()));
    for (auto& [name, bytes] : files) broadcast(name), broadcast(bytes);
    use_threads(from_first(thread_count()));
    std::optional<Case> spec;
    const auto read = [&] {
      if (!is_first()) spec = load_case(file, settings, {files.begin(), files.end()});
    };
    together(read, bad_input);
    return spec;
  }

  Processes processes_;
  bool has_petsc_options_;
};

/// PETSc's options start with one dash and have a long name. The word after one is its value, unless it is an option.
std::vector<char*> without_petsc_options(int argc, char** argv) {
  const auto is_petsc = [](std::string_view word) {
    return word.size() > 2 && word[0] == '-' && std::isalpha(word[1]) != 0;
  };
  std::vector<char*> words;
  for (int i = 0; i < argc; ++i) {
    const bool value = i > 0 && is_petsc(argv[i - 1]) && !std::string_view(argv[i]).starts_with("--");
    if (!is_petsc(argv[i]) && !value) words.push_back(argv[i]);
  }
  return words;
}

}  // namespace

int start_ranks(int argc, char** argv, int (*command)(int, char**)) {
  std::vector<char*> ours = without_petsc_options(argc, argv), theirs{argv[0]};
  std::copy_if(argv, argv + argc, std::back_inserter(theirs),
               [&](char* word) { return std::count(ours.begin(), ours.end(), word) == 0; });
  const bool has_petsc_options = theirs.size() > 1 || std::getenv("PETSC_OPTIONS") != nullptr;
  theirs.push_back(nullptr);
  const MpiRanks all(Processes(theirs.size() - 1, theirs.data()), has_petsc_options);
  use_ranks(all);
  MPI_Comm_dup(PETSC_COMM_WORLD, &outcomes);
  int status = done;
  if (all.is_first()) {
    status = command(ours.size(), ours.data());
    from_first(false);
  } else {
    all.follow();
  }
  MPI_Comm_free(&outcomes);
  return status;
}

}  // namespace driver
