#include "store/checksum.h"

#include <algorithm>
#include <vector>

#include "coterie/random.h"

namespace coterie {
namespace {

constexpr Offset kLanes = 32;

// A bijection of the lane, and of the word: no change to a single word can go unseen.
template <class Word>
void absorb(Word& lane, Word& largest, const Word& word) {
  lane = (lane ^ word) * 0x9e3779b1U;
  lane ^= lane >> 15;
  largest = word > largest ? word : largest;
}

}  // namespace

WordSummary summarize_words(const std::uint32_t* words, Offset count, Simd simd) {
  using Eight = std::uint32_t __attribute__((vector_size(32)));
  std::uint32_t lanes[kLanes];
  std::uint32_t largest[8];
  for (Offset j = 0; j < kLanes; ++j) lanes[j] = j + 1;
  const Offset whole = count / kLanes * kLanes;
  vectorized(simd, [&] {
    Eight state[4];
    Eight top = {};
    load(state, lanes);
    for (Offset i = 0; i < whole; i += kLanes) {
#pragma GCC unroll 4
      for (Offset v = 0; v < 4; ++v) {
        Eight eight;
        load(eight, words + i + 8 * v);
        absorb(state[v], top, eight);
      }
    }
    store(lanes, state);
    store(largest, top);
  });
  WordSummary summary{static_cast<std::uint64_t>(count), *std::max_element(largest, largest + 8)};
  for (Offset i = whole; i < count; ++i) absorb(lanes[i - whole], summary.largest, words[i]);
  for (const std::uint32_t lane : lanes) summary.checksum = scramble(summary.checksum ^ lane);
  return summary;
}

std::uint64_t checksum_bytes(Span<std::uint8_t> bytes) {
  std::vector<std::uint32_t> words((bytes.size() + 3) / 4 + 1);
  for (Offset i = 0; i < bytes.size(); ++i) words[i / 4] |= std::uint32_t{bytes[i]} << (i % 4 * 8);
  words.back() = static_cast<std::uint32_t>(bytes.size());
  return summarize_words(words.data(), static_cast<Offset>(words.size()), best_simd()).checksum;
}

std::string checksum_text(std::uint64_t checksum) {
  std::string text(16, '0');
  for (int i = 15; i >= 0; --i, checksum >>= 4) text[i] = "0123456789abcdef"[checksum & 15];
  return text;
}

}  // namespace coterie
