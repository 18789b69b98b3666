// How belief propagation stores a message, a distribution over k communities. Each kind writes it
// as a few terms, so that the affinities times a message are a sum of a few columns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "coterie/simd.h"

namespace coterie {

// All k <= kWidth probabilities.
template <int kWidth>
class DenseMessages {
 public:
  static constexpr int kLanes = kWidth;
  static constexpr int kTerms = kWidth;
  struct Message {
    float probs[kWidth];
    int column(int term) const { return term; }
    float share(int term) const { return probs[term]; }
  };

  explicit DenseMessages(const std::vector<float>& /*background*/) {}
  static constexpr int width() { return kWidth; }
  void focus_on(const float* /*belief*/) {}

  void encode(const float* ratios, float factor, Message& message) const {
    Floats<kWidth> probs;
    load(probs, ratios);
    probs *= factor;
    store(message.probs, probs);
  }
};

// 32 bytes at any k: the sender's five likeliest communities exactly, and the rest in proportion to
// the background. The column after the last stands for the affinities times the background.
class SparseMessages {
 public:
  static constexpr int kLanes = 8;
  static constexpr int kExact = 5;
  static constexpr int kTerms = kExact + 1;
  struct Message {
    float shares[kExact];
    std::uint16_t columns[kTerms];
    int column(int term) const { return columns[term]; }
    float share(int term) const {
      return term < kExact ? shares[term] : 1 - std::accumulate(shares, shares + kExact, 0.0F);
    }
  };

  // `background` is padded with zeros to a multiple of kLanes.
  explicit SparseMessages(const std::vector<float>& background) : background_(background) {}
  int width() const { return static_cast<int>(background_.size()); }

  // Picks the communities that the next messages keep exactly.
  void focus_on(const float* belief) {
    int found = 0;
    for (int l = 0; l < width(); ++l) {
      if (found == kExact && belief[l] <= belief[top_[kExact - 1]]) continue;
      int at = found < kExact ? found++ : kExact - 1;
      for (; at > 0 && belief[top_[at - 1]] < belief[l]; --at) top_[at] = top_[at - 1];
      top_[at] = static_cast<std::uint16_t>(l);
    }
    float outside = 1;
    for (const std::uint16_t l : top_) outside -= background_[l];
    // With two modes, the exact ones may be all that the sender's mode has.
    constexpr float kRounding = 5e-7F;
    per_rest_ = outside > kRounding ? 1 / outside : 0;
  }

  void encode(const float* ratios, float factor, Message& message) const {
    float rest = 1;
    for (const std::uint16_t l : top_) rest -= ratios[l] * factor;
    const float spread = std::max(rest, 0.0F) * per_rest_;
    for (int t = 0; t < kExact; ++t) {
      message.shares[t] = ratios[top_[t]] * factor - spread * background_[top_[t]];
      message.columns[t] = top_[t];
    }
    message.columns[kExact] = static_cast<std::uint16_t>(width());
  }

 private:
  const std::vector<float>& background_;
  std::uint16_t top_[kExact] = {};
  float per_rest_ = 1;
};

}  // namespace coterie
