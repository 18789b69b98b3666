// Random streams. The distributions are written out because those of <random> differ between
// standard libraries.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace coterie {

// The output function of SplitMix64 (Steele, Lea and Flood 2014): a bijection that mixes all bits.
inline std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31);
}

// The xoshiro256++ generator (Blackman and Vigna 2021).
class Random {
 public:
  // Streams of one seed are unrelated, as are those of neighbouring seeds.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) {
    constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15ULL;
    std::uint64_t counter = scramble(scramble(seed + kStep) ^ stream);
    for (std::uint64_t& word : state_) word = scramble(counter += kStep);
  }

  std::uint64_t bits() {
    const std::uint64_t result = rotate(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate(state_[3], 45);
    return result;
  }

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }

  double exponential() { return -std::log(uniform()); }

  // Exactly uniform on 0 .. bound - 1, by multiplying and rejecting (Lemire 2019).
  std::int32_t below(std::int32_t bound) {
    const auto range = static_cast<std::uint32_t>(bound);
    for (;;) {
      const std::uint64_t product = (bits() >> 32) * range;
      const auto low = static_cast<std::uint32_t>(product);
      if (low >= range || low >= (0U - range) % range) {
        return static_cast<std::int32_t>(product >> 32);
      }
    }
  }

  // An index drawn in proportion to its odds, given their running totals.
  std::int32_t by_totals(const double* totals, std::int32_t size) {
    const double target = uniform() * totals[size - 1];
    return static_cast<std::int32_t>(std::upper_bound(totals, totals + size - 1, target) - totals);
  }

  template <class T>
  void shuffle(T* values, std::int32_t size) {
    // The places are drawn a batch ahead, so that their cache misses overlap.
    constexpr std::int32_t kBatch = 32;
    std::int32_t places[kBatch];
    for (std::int32_t last = size - 1; last > 0; last -= kBatch) {
      const std::int32_t count = std::min(kBatch, last);
      for (std::int32_t i = 0; i < count; ++i) {
        __builtin_prefetch(values + (places[i] = below(last - i + 1)), 1);
      }
      for (std::int32_t i = 0; i < count; ++i) std::swap(values[last - i], values[places[i]]);
    }
  }

 private:
  static std::uint64_t rotate(std::uint64_t x, int by) { return (x << by) | (x >> (64 - by)); }

  std::uint64_t state_[4] = {};
};

}  // namespace coterie
