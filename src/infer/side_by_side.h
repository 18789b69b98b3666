// Runs whole fits side by side, each on threads of its own. That is quicker than sharing every fit
// among all the threads, since the searches have serial parts.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "coterie/context.h"
#include "coterie/error.h"

namespace coterie {

// What the runs may take together. No result depends on it.
struct Allowance {
  int threads = 1;
  double bytes = 1e300;
};

// Stands in for the host within one run, whose thread may not call the host.
class RunMonitor : public Monitor {
 public:
  RunMonitor(Context& outer, const char* stage, double done, double bytes, Random seeds)
      : outer_(outer), stage_(stage), done_(done), bytes_(bytes), seeds_(seeds) {}

  void poll(const char* /*stage*/, double /*done*/) override { outer_.progress(stage_, done_); }
  void check_memory(double bytes, const std::string& job, const char* /*hint*/) override {
    if (bytes > bytes_) throw Error(job + " needs more memory than this job may take.");
  }
  std::uint64_t draw_seed() override { return seeds_.bits(); }

 private:
  Context& outer_;
  const char* stage_;
  double done_;
  double bytes_;
  Random seeds_;
};

// Calls run(i, context) for each of the `seeds`, with a context whose random numbers depend on that
// seed alone. A run needs about `bytes`. `stage` is a string literal.
template <class Run>
void run_side_by_side(const std::vector<std::uint64_t>& seeds, double bytes,
                      const Allowance& allowance, const char* stage, Context& context,
                      const Run& run) {
  const auto count = static_cast<int>(seeds.size());
  const double most = std::min<double>(allowance.threads, count);
  const int lanes = static_cast<int>(std::max(std::min(most, allowance.bytes / (bytes + 1)), 1.0));
  std::atomic<int> next{0};
  context.run(lanes, [&](std::int64_t /*lane*/) {
    for (int i = next++; i < count; i = next++) {
      const double done = static_cast<double>(i) / count;
      context.progress(stage, done);
      RunMonitor monitor(context, stage, done, allowance.bytes, Random(seeds[i], 1));
      Context own(allowance.threads / lanes, seeds[i], context.simd(), &monitor);
      run(i, own);
    }
  });
}

inline std::vector<std::uint64_t> draw_seeds(int count, Context& context) {
  std::vector<std::uint64_t> seeds(count);
  for (std::uint64_t& seed : seeds) seed = context.seed();
  return seeds;
}

}  // namespace coterie
