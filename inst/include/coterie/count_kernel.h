// The first kernel: how many of a node's neighbours carry each label.
#pragma once

#include <algorithm>
#include <cstdint>

#include "coterie/buffer.h"
#include "coterie/graph.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"

#if COTERIE_AVX2
#include <immintrin.h>
#endif

namespace coterie {

// Labels are read at random, so they are kept as narrow as k allows: more of them stay in cache.
// Neighbours with `kNoLabel` are not counted. Where edges have marks, the count for a mark and a
// label is in column mark * k + label. Where weights are strengths, an edge counts as many parts
// as its strength has.
class NeighborCounter {
 public:
  NeighborCounter(Span<Label> labels, int k, Reading reading, Context& context)
      : k_(k),
        marks_(reading.marks()),
        simd_(context.simd()),
        large_(labels.size() > kFetchAbove),
        paired_(k < 16 && labels.size() > kPairAbove) {
    const auto n = static_cast<Node>(labels.size());
    if (paired_) {
      bytes_ = Buffer<std::uint8_t>(divide_up(n, 2), 0);
    } else if (narrow()) {
      bytes_ = Buffer<std::uint8_t>(n);
    } else {
      words_ = Buffer<Label>(n);
    }
    static_assert(kDefaultGrain % 2 == 0, "two threads must not share a byte");
    for_each_index(context, n, [&](Node node) { set_label(node, labels[node]); });
  }

  int columns() const { return k_ * marks_; }
  // The length of the array that `count` needs; the entries from columns() on are scratch.
  int width() const { return std::max(columns() + 1, kLanes); }
  // What counts have to be divided by.
  static double parts(Reading reading) {
    return reading.use == WeightUse::kStrength ? Weighting::kStrengthParts : 1;
  }

  // Nodes 2i and 2i + 1 may share a byte, so two threads must not set them at once.
  void set_label(Node node, Label label) {
    const Label slot = label == kNoLabel ? k_ : label;
    if (paired_) {
      const int shift = 4 * (node & 1);
      std::uint8_t& pair = bytes_[node >> 1];
      pair = static_cast<std::uint8_t>((pair & ~(15 << shift)) | (slot << shift));
    } else if (narrow()) {
      bytes_[node] = static_cast<std::uint8_t>(slot);
    } else {
      words_[node] = slot;
    }
  }

  void count(const Lists& lists, Node row, std::int32_t* counts) const {
    if (lists.weights() != nullptr || lists.reading().flow > Flow::kEither) {
      return count_weighted(lists, row, counts);
    }
    const Span<Node> neighbors = lists.list(row);
    const bool room = lists.entries() + lists.end() - neighbors.end() >= kAhead;
    if (large_ && room) return count_list<kAhead>(neighbors, counts);
    count_list<0>(neighbors, counts);
  }

 private:
  // In nodes: above these, one-byte labels outgrow a core's own caches, and then the shared one.
  static constexpr Offset kFetchAbove = 1 << 19;
  static constexpr Offset kPairAbove = 1 << 22;
  static constexpr int kLanes = 32;
  static constexpr std::int32_t kMostParts = 1 << 30;
  // Where the labels outgrow the nearest caches, each is fetched this many entries before its turn.
  static constexpr int kAhead = 96;

  bool narrow() const { return k_ < 256; }

  template <class Stored>
  struct Whole {
    const Stored* labels;
    const Stored* address(Node node) const { return labels + node; }
    Label operator[](Node node) const { return labels[node]; }
  };

  // Taking a label out of its byte costs time, which pays once bytes would crowd the last cache.
  struct Paired {
    const std::uint8_t* pairs;
    const std::uint8_t* address(Node node) const { return pairs + (node >> 1); }
    Label operator[](Node node) const { return (pairs[node >> 1] >> (4 * (node & 1))) & 15; }
  };

  void count_weighted(const Lists& lists, Node row, std::int32_t* counts) const {
    if (paired_) return count_weighted(lists, row, Paired{bytes_.data()}, counts);
    if (narrow()) return count_weighted(lists, row, Whole<std::uint8_t>{bytes_.data()}, counts);
    count_weighted(lists, row, Whole<Label>{words_.data()}, counts);
  }

  template <class Lookup>
  void count_weighted(const Lists& lists, Node row, Lookup labels, std::int32_t* counts) const {
    const Reading reading = lists.reading();
    const int spare = columns();
    const Offset end = lists.offset(row + 1);
    const Offset ahead = large_ && lists.end() - end >= kAhead ? kAhead : 0;
    std::fill_n(counts, spare + 1, 0);
    if (reading.flow > Flow::kEither) return count_directed(lists, row, labels, ahead, counts);
    for (Offset at = lists.offset(row); at < end; ++at) {
      __builtin_prefetch(labels.address(lists.entries()[at + ahead]));
      const Label label = labels[lists.entries()[at]];
      const Weight raw = lists.weights()[at];
      if (reading.use == WeightUse::kMark) {
        ++counts[label == k_ ? spare : reading.weighting->mark(raw) * k_ + label];
      } else {
        const auto parts =
            static_cast<std::int32_t>(reading.weighting->strength(raw) * Weighting::kStrengthParts);
        counts[label] = std::min(counts[label] + parts, kMostParts);
      }
    }
  }

  template <class Lookup>
  void count_directed(const Lists& lists, Node row, Lookup labels, Offset ahead,
                      std::int32_t* counts) const {
    const Reading reading = lists.reading();
    const int spare = columns();
    const bool by_way_alone = reading.flow == Flow::kByWay && lists.weights() == nullptr;
    const auto unit = static_cast<Weight>(parts(reading));
    for (Offset at = lists.offset(row), end = lists.offset(row + 1); at < end; ++at) {
      __builtin_prefetch(labels.address(lists.entries()[at + ahead]));
      const Label label = labels[lists.entries()[at]];
      if (by_way_alone) {
        ++counts[label == k_ ? spare : way_of(lists.arcs()[at]) * k_ + label];
        continue;
      }
      std::int32_t& count = counts[label == k_ ? spare : lists.mark(at) * k_ + label];
      const Weight added = reading.use == WeightUse::kMark ? 1 : lists.value(at) * unit;
      count = std::min(count + static_cast<std::int32_t>(added), kMostParts);
    }
  }

  template <int kFetch>
  void count_list(Span<Node> neighbors, std::int32_t* counts) const {
    if (paired_) return count_narrow<kFetch>(neighbors, Paired{bytes_.data()}, counts);
    if (!narrow()) return count_portable<kFetch>(neighbors, Whole<Label>{words_.data()}, counts);
    count_narrow<kFetch>(neighbors, Whole<std::uint8_t>{bytes_.data()}, counts);
  }

  template <int kFetch, class Lookup>
  void count_narrow(Span<Node> neighbors, Lookup labels, std::int32_t* counts) const {
#if COTERIE_AVX2
    if (simd_ == Simd::kAvx2 && k_ <= kLanes) return count_avx2<kFetch>(neighbors, labels, counts);
#endif
    count_portable<kFetch>(neighbors, labels, counts);
  }

  template <int kFetch, class Lookup>
  void count_portable(Span<Node> neighbors, Lookup labels, std::int32_t* counts) const {
    std::fill_n(counts, k_ + 1, 0);
    for (const Node* next = neighbors.begin(); next != neighbors.end(); ++next) {
      if constexpr (kFetch > 0) __builtin_prefetch(labels.address(next[kFetch]));
      ++counts[labels[*next]];
    }
  }

#if COTERIE_AVX2
  // One register holds a byte counter per label, emptied before it can overflow.
  template <int kFetch, class Lookup>
  __attribute__((target("avx2"))) void count_avx2(Span<Node> neighbors, Lookup labels,
                                                  std::int32_t* counts) const {
    const __m256i lanes = _mm256_setr_epi64x(0x0706050403020100, 0x0f0e0d0c0b0a0908,
                                             0x1716151413121110, 0x1f1e1d1c1b1a1918);
    const Node* next = neighbors.begin();
    bool first = true;
    do {
      __m256i tally = _mm256_setzero_si256();
      const Node* stop = next + std::min<Offset>(neighbors.end() - next, 255);
#pragma GCC unroll 4
      for (; next != stop; ++next) {
        if constexpr (kFetch > 0) __builtin_prefetch(labels.address(next[kFetch]));
        const __m256i label = _mm256_set1_epi8(static_cast<char>(labels[*next]));
        tally = _mm256_sub_epi8(tally, _mm256_cmpeq_epi8(label, lanes));
      }
      std::uint8_t narrow_counts[kLanes];
      store(narrow_counts, tally);
      for (int m = 0; m < k_; m += 8) {
        long long eight = 0;
        load(eight, narrow_counts + m);
        __m256i wide = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(eight));
        if (!first) {
          __m256i earlier;
          load(earlier, counts + m);
          wide = _mm256_add_epi32(wide, earlier);
        }
        store(counts + m, wide);
      }
      first = false;
    } while (next != neighbors.end());
  }
#endif

  int k_;
  int marks_;
  Simd simd_;
  bool large_;
  bool paired_;
  Buffer<std::uint8_t> bytes_;
  Buffer<Label> words_;
};

}  // namespace coterie
