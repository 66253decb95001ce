#include "process.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <meniscus/core/threads.hpp>
#include <meniscus/io/program.hpp>
#include <string>
#include <vector>

#ifdef __linux__
#include <sys/prctl.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace driver {
namespace {

const auto process_start = std::chrono::steady_clock::now();
const char* own_program = "meniscus";
std::atomic<int> first_signal = 0;
std::atomic<double> first_signal_time = -1;

void on_signal(int number) {
  // `timeout` and batch systems send one signal twice, to the process and to its group. That is not impatience.
  double first = -1;
  if (first_signal_time.compare_exchange_strong(first, seconds_running())) {
    first_signal = number;
  } else if (seconds_running() > first + 1) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

/// A container shows all cores of its host, however few it may keep busy.
int within_quota(int cores) {
  double quota = 0, period = 0;
  std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period;
  return quota > 0 && period > 0 ? static_cast<int>(std::min<double>(cores, std::ceil(quota / period))) : cores;
}

#ifdef __GLIBC__
/// As it loads, OpenBLAS starts a thread with 128 MB for each core, and under a cap on memory these wait for ever. Only
/// the environment can forbid them, so the program starts again, before any library has begun.
void restart_without_blas_threads(int /*argc*/, char** argv, char** environment) {
  const auto capped = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if (!capped(RLIMIT_AS) && !capped(RLIMIT_DATA)) return;
  std::string setting = "OPENBLAS_NUM_THREADS=1";
  std::vector<char*> entries{setting.data()};
  for (; *environment != nullptr; ++environment) {
    if (*environment == setting) return;
    entries.push_back(*environment);
  }
  entries.push_back(nullptr);
  execve(reinterpret_cast<const char*>(getauxval(AT_EXECFN)), argv, entries.data());  // NOLINT(*-no-int-to-ptr)
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_libraries = &restart_without_blas_threads;
#endif

}  // namespace

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void catch_stop_signals() {
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
}

int stop_signal() { return first_signal; }

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

void use_threads(std::optional<int> count) {
  const int usual = meniscus::thread_count();
  // OpenBLAS's threads would spin on the cores that OpenMP's need. Some builds of it change OpenMP's count too.
  if (void* setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) reinterpret_cast<void (*)(int)>(setter)(1);
  meniscus::set_thread_count(count.value_or(std::getenv("OMP_NUM_THREADS") != nullptr ? usual : within_quota(usual)));
}

void set_own_program(const char* name) { own_program = name; }

int start_own_program(std::vector<std::string> words, const std::filesystem::path& log) {
  using meniscus::detail::pointers_to;
  words.insert(words.begin(), own_program);
  std::vector<std::string> environment = meniscus::detail::environment_for_children();
  std::vector<char*> arguments = pointers_to(words), variables = pointers_to(environment);
  const int output = ::open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (output < 0) meniscus::detail::throw_write_error(log, errno);
  std::error_code ignored;
  [[maybe_unused]] const std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", ignored);
  [[maybe_unused]] const pid_t parent = ::getpid();
  const pid_t child = ::fork();
  if (child == 0) {
    ::dup2(output, STDOUT_FILENO);
    ::dup2(output, STDERR_FILENO);
    environ = variables.data();
#ifdef __linux__
    if (::prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && ::getppid() != parent) ::_exit(1);
    if (!self.empty()) ::execv(self.c_str(), arguments.data());
#endif
    ::execvp(own_program, arguments.data());
    ::_exit(1);
  }
  const int failure = errno;
  ::close(output);
  if (child < 0) throw meniscus::Error("cannot start another process: " + std::generic_category().message(failure));
  return child;
}

double seconds_running() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - process_start).count();
}

}  // namespace driver
