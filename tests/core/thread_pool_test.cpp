#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <meniscus/core/threads.hpp>
#include <thread>

#include "support/catch.hpp"

using namespace meniscus;
using detail::for_parts;
using detail::Index;

namespace {

/// Whether each of many loops visits each item once, and has done so when it returns.
bool loops_are_whole(int rounds) {
  std::vector<int> visits(61);
  for (int round = 1; round <= rounds; ++round) {
    for_parts(visits.size(), 1 + round % 7, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) ++visits[i];
    });
    if (std::count(visits.begin(), visits.end(), round) != std::ssize(visits)) return false;
  }
  return true;
}

}  // namespace

TEST_CASE("each part is done once, with more threads than parts or fewer") {
  for (const int threads : {2, 5, 1, 3, 9}) {
    set_thread_count(threads);
    CHECK(loops_are_whole(3000));
  }
}

TEST_CASE("an exception reaches the caller, and the threads go on") {
  set_thread_count(3);
  const auto fail = [](Index begin, Index /*end*/) { detail::require(begin != 2, "part {} failed", begin); };
  CHECK_THROWS_WITH(for_parts(3, 3, fail), Contains("part 2 failed"));
  CHECK(loops_are_whole(10));
}

TEST_CASE("a loop within a loop stays on its thread") {
  set_thread_count(3);
  std::atomic<int> whole = 0;
  for_parts(3, 3, [&](Index /*begin*/, Index /*end*/) { whole += thread_count() == 1 && loops_are_whole(20) ? 1 : 0; });
  CHECK(whole == 3);
}

TEST_CASE("threads of the program's own run loops side by side") {
  std::atomic<int> whole = 0;
  const auto work = [&] {
    set_thread_count(2);
    whole += loops_are_whole(1000) ? 1 : 0;
  };
  std::thread other(work);
  work();
  other.join();
  CHECK(whole == 2);
}

#ifdef _OPENMP
TEST_CASE("the parts run at once, under OpenMP's numbers, also after the workers have fallen asleep") {
  set_thread_count(3);
  for (int round = 0; round < 3; ++round) {
    std::atomic<int> arrived = 0;
    std::vector<int> numbers(3);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    for_parts(3, 3, [&](Index part, Index /*end*/) {
      numbers[part] = omp_get_thread_num();
      ++arrived;
      while (arrived < 3 && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    });
    REQUIRE(numbers == std::vector{0, 1, 2});
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}
#endif

TEST_CASE("the child of a fork runs loops, although the workers stayed behind") {
  set_thread_count(2);
  REQUIRE(loops_are_whole(10));
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(loops_are_whole(100) ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}
