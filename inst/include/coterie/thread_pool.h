// Workers that live for one call of the engine. None outlives it, which makes `fork` safe.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace coterie {

class ThreadPool {
 public:
  using Job = std::function<void()>;

  ThreadPool() = default;
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  ~ThreadPool() {
    stopping_ = true;
    wake_workers();
    for (std::thread& worker : workers_) worker.join();
  }

  // Runs `job`, which must not throw, once on every worker. It first adds workers until there are
  // `wanted`, or until the system refuses more.
  void start(const Job& job, int wanted) {
    try {
      while (static_cast<int>(workers_.size()) < wanted) {
        workers_.emplace_back([this, seen = round_.load()] { serve(seen); });
      }
    } catch (const std::system_error&) {
      // The caller takes part in every job, so it gets done with any number of workers.
    }
    job_ = &job;
    busy_ = static_cast<int>(workers_.size());
    wake_workers();
  }

  // Waits up to `limit`, and says whether every worker has finished the job.
  bool finished_within(std::chrono::milliseconds limit) {
    const auto idle = [this] { return busy_ == 0; };
    if (spin_until(idle)) return true;
    std::unique_lock<std::mutex> lock(mutex_);
    return finished_.wait_for(lock, limit, idle);
  }

 private:
  // Iterative methods start the next job within microseconds, sooner than a sleeping thread wakes.
  template <class Condition>
  static bool spin_until(Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
    while (!condition()) {
      if (std::chrono::steady_clock::now() > deadline) return false;
      std::this_thread::yield();
    }
    return true;
  }

  void wake_workers() {
    const std::lock_guard<std::mutex> lock(mutex_);
    ++round_;
    started_.notify_all();
  }

  void serve(std::uint64_t seen) {
    for (;; ++seen) {
      const auto called = [&] { return round_ != seen; };
      if (!spin_until(called)) {
        std::unique_lock<std::mutex> lock(mutex_);
        started_.wait(lock, called);
      }
      if (stopping_) return;
      (*job_)();
      if (--busy_ == 0) {
        const std::lock_guard<std::mutex> lock(mutex_);
        finished_.notify_one();
      }
    }
  }

  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  const Job* job_ = nullptr;
  std::atomic<std::uint64_t> round_{0};
  std::atomic<int> busy_{0};
  std::atomic<bool> stopping_{false};
};

}  // namespace coterie
