// What a method may use besides its input: threads, random seeds, and a line to the user.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <future>
#include <mutex>
#include <string>
#include <thread>

#include "coterie/random.h"
#include "coterie/simd.h"
#include "coterie/thread_pool.h"

namespace coterie {

// The host's side of interrupts, progress and limits. Only the thread that made the Context calls
// it.
class Monitor {
 public:
  virtual ~Monitor() = default;
  // Shows how far `stage` has come, from 0 to 1. Throws to stop the work.
  virtual void poll(const char* stage, double done) = 0;
  // Throws if `bytes` is more than a job may take. `job` starts the message, and `hint` ends it.
  virtual void check_memory(double bytes, const std::string& job, const char* hint) = 0;
  // A seed from the host's own generator.
  virtual std::uint64_t draw_seed() = 0;
};

class Context {
 public:
  Context(int threads, std::uint64_t seed, Simd simd = best_simd(), Monitor* monitor = nullptr)
      : threads_(std::max(threads, 1)), simd_(simd), seeds_(seed), monitor_(monitor) {}

  Simd simd() const { return simd_; }

  // A fresh seed, drawn outside parallel work. Task `i` then uses `Random(seed, i)`.
  std::uint64_t seed() { return seeds_.bits(); }
  // Goes on from a new seed of the host's. A step that starts with this draws the same numbers
  // whether the host calls it alone or as a part of a longer job.
  void reseed() {
    if (monitor_ != nullptr) seeds_ = Random(monitor_->draw_seed());
  }
  // The same in two steps, for a step that may run in another process.
  std::uint64_t draw_host_seed() { return monitor_ != nullptr ? monitor_->draw_seed() : seed(); }
  void reseed(std::uint64_t host_seed) { seeds_ = Random(host_seed); }

  // Refuses a step that cannot fit, before it starts. Not for use inside parallel work.
  void check_memory(double bytes, const std::string& job, const char* hint) {
    if (monitor_ != nullptr) monitor_->check_memory(bytes, job, hint);
  }

  // Names the current stage; `stage` must be a string literal. Any thread may call it.
  void progress(const char* stage, double done) {
    stage_ = stage;
    done_ = std::clamp(done, 0.0, 1.0);
    checkpoint();
  }

  // Throws if the work should stop. Any thread may call it, and long loops must.
  void checkpoint() {
    if (cancelled_) throw Cancelled();
    if (monitor_ == nullptr || std::this_thread::get_id() != owner_) return;
    const auto now = std::chrono::steady_clock::now();
    if (now < next_poll_) return;
    next_poll_ = now + kPollInterval;
    monitor_->poll(stage_, done_);
  }

  // The same, cheap enough for every `step` of an inner loop.
  void checkpoint(std::int64_t step) {
    if ((step & 0xffff) == 0) checkpoint();
  }

  // Calls task(0) .. task(count - 1) on the threads, and rethrows the first exception once all have
  // stopped. A call from inside a task runs on that task's thread.
  template <class Task>
  void run(std::int64_t count, const Task& task) {
    if (threads_ == 1 || count <= 1 || in_parallel_) {
      for (std::int64_t i = 0; i < count; ++i) {
        checkpoint();
        task(i);
      }
      return;
    }
    std::atomic<std::int64_t> next{0};
    const ThreadPool::Job job = [&] {
      guarded([&] {
        for (std::int64_t i = next++; i < count; i = next++) {
          checkpoint();
          task(i);
        }
      });
    };
    in_parallel_ = true;
    pool_.start(job, static_cast<int>(std::min<std::int64_t>(threads_, count)) - 1);
    job();
    while (!pool_.finished_within(kPollInterval)) guarded([&] { checkpoint(); });
    in_parallel_ = false;
    if (failure_) std::rethrow_exception(failure_);
  }

  // For one long call that has no checkpoints. It runs on a thread that is left to finish by itself
  // if the work is stopped, so `job` must own all that it uses.
  template <class Job>
  auto run_abandonable(Job job) {
    std::packaged_task<decltype(job())()> task(std::move(job));
    auto result = task.get_future();
    std::thread(std::move(task)).detach();
    while (result.wait_for(kPollInterval) != std::future_status::ready) checkpoint();
    return result.get();
  }

 private:
  struct Cancelled : std::exception {};
  static constexpr std::chrono::milliseconds kPollInterval{50};

  template <class Body>
  void guarded(const Body& body) {
    try {
      body();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(failure_mutex_);
      if (!failure_) failure_ = std::current_exception();
      cancelled_ = true;
    }
  }

  int threads_;
  Simd simd_;
  Random seeds_;
  Monitor* monitor_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point next_poll_ =
      std::chrono::steady_clock::now() + kPollInterval;
  std::atomic<const char*> stage_{"Working"};
  std::atomic<double> done_{0};
  bool in_parallel_ = false;
  std::atomic<bool> cancelled_{false};
  std::mutex failure_mutex_;
  std::exception_ptr failure_;
  ThreadPool pool_;
};

}  // namespace coterie
