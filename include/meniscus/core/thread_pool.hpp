/// @file
/// OpenMP's threads, waiting for work in a way that shares a machine.
///
/// Between two parallel regions, and at the end of each, OpenMP's threads spin for milliseconds, also while the thread
/// that they wait for has no core. Only the environment can change that. So the threads stay in one region for good,
/// and wait here: they spin while the cores are free, and sleep while other programs want them.
#pragma once

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <memory>
#include <meniscus/core/function_ref.hpp>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace meniscus::detail {

/// Decides whether a waiting thread may spin, which saves the tens of microseconds that it takes to wake it.
class Spinner {
 public:
  /// Whether the condition came true before spinning ceased to pay.
  bool spin_until(FunctionRef<bool()> condition) {
    const auto start = Clock::now();
    for (auto before = start; before >= crowded_until_.load() && before - start < longest_spin;) {
      for (int i = 0; i < 64; ++i) {
        if (condition()) return true;
        relax();
      }
      // This returns at once, unless another thread is waiting for the core.
      std::this_thread::yield();
      const auto now = Clock::now();
      const auto absence = now - before;
      if (absence > longest_interrupt) crowded_until_ = now + std::min(rest_per_absence * absence, longest_rest);
      before = now;
    }
    return condition();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr Clock::duration longest_spin = std::chrono::milliseconds(5);
  static constexpr Clock::duration longest_interrupt = std::chrono::microseconds(100);
  static constexpr Clock::duration longest_rest = std::chrono::milliseconds(500);
  // In proportion, so that a rare visitor costs a quiet machine little.
  static constexpr int rest_per_absence = 50;

  static void relax() {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
  }

  static bool told_to_sleep() {
    const char* policy = std::getenv("OMP_WAIT_POLICY");
    return policy != nullptr && (*policy == 'p' || *policy == 'P');
  }

  std::atomic<Clock::time_point> crowded_until_ = told_to_sleep() ? Clock::time_point::max() : Clock::time_point::min();
};

/// What a worker and the thread that gives it work tell each other. Each has a cache line of its own.
class alignas(128) Mailbox {
 public:
  enum State { idle, offered, taken, closed };

  void post(State state) {
    state_ = state;
    if (sleepers_ == 0) return;
    // A sleeper holds the lock from its last look at the state until it sleeps.
    mutex_.lock();
    mutex_.unlock();
    changed_.notify_all();
  }

  /// Whether there was an offer that nobody had taken.
  bool take() {
    State expected = offered;
    return state_.compare_exchange_strong(expected, taken);
  }

  [[nodiscard]] State state() const { return state_; }

  void sleep_until(FunctionRef<bool()> condition) {
    std::unique_lock lock(mutex_);
    ++sleepers_;
    changed_.wait(lock, condition);
    --sleepers_;
  }

 private:
  std::atomic<State> state_ = idle;
  std::atomic<int> sleepers_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
};

/// The workers of one calling thread, which itself counts as number 0.
class ThreadPool {
 public:
  explicit ThreadPool(int size) : mailboxes_(size) {
    try {
      host_ = std::thread([this] { host(); });
    } catch (const std::system_error&) {
      return;  // the caller takes back all that it offers, and so works alone
    }
  }
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() {
    for (Mailbox& mailbox : mailboxes_) mailbox.post(Mailbox::closed);
    if (host_.joinable()) host_.join();
  }

  /// Calls task(0), …, task(count − 1) at once, on a pool of `size` ≥ `count` threads. The task must not throw.
  static void run(int size, int count, FunctionRef<void(int)> task) {
    // The child of a fork has none of the threads, so it could not join them.
    [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { forget(); });
    std::unique_ptr<ThreadPool>& pool = own();
    if (!pool || pool->size() < size) {
      pool.reset();
      pool = std::make_unique<ThreadPool>(size);
    }
    running() = true;
    pool->share_out(count, task);
    running() = false;
  }

  /// Whether this thread is within run().
  static bool& running() {
    thread_local bool flag = false;
    return flag;
  }

 private:
  static std::unique_ptr<ThreadPool>& own() {
    thread_local std::unique_ptr<ThreadPool> pool;
    return pool;
  }

  static void forget() { [[maybe_unused]] const ThreadPool* const abandoned = own().release(); }

  [[nodiscard]] int size() const { return static_cast<int>(mailboxes_.size()); }

  void share_out(int count, FunctionRef<void(int)> task) {
    task_ = &task;
    for (int number = 1; number < count; ++number) mailboxes_[number].post(Mailbox::offered);
    task(0);
    // A worker that has not begun by now may have no core, and is not waited for.
    for (int number = 1; number < count; ++number) serve(number);
    for (int number = 1; number < count; ++number) {
      Mailbox& mailbox = mailboxes_[number];
      wait(mailbox, [&] { return mailbox.state() == Mailbox::idle; });
    }
  }

  void serve(int number) {
    if (!mailboxes_[number].take()) return;
    (*task_)(number);
    mailboxes_[number].post(Mailbox::idle);
  }

  void wait(Mailbox& mailbox, FunctionRef<bool()> condition) {
    if (!condition() && !spinner_.spin_until(condition)) mailbox.sleep_until(condition);
  }

  /// OpenMP makes the workers, so they keep its numbers, places and stack sizes. Its thread 0 only holds them.
  void host() {
#pragma omp parallel num_threads(size())
    {
      const int number = omp_get_thread_num();
      Mailbox& mailbox = mailboxes_[number];
      const auto is_closed = [&] { return mailbox.state() == Mailbox::closed; };
      if (number == 0) mailbox.sleep_until(is_closed);
      while (!is_closed()) {
        wait(mailbox, [&] { return mailbox.state() == Mailbox::offered || is_closed(); });
        serve(number);
      }
    }
  }

  std::vector<Mailbox> mailboxes_;
  const FunctionRef<void(int)>* task_ = nullptr;
  Spinner spinner_;
  std::thread host_;
};

}  // namespace meniscus::detail
#endif
