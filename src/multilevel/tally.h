// Adds up a node's links by the label at their other end. The sums lie in a small hash table, which
// stays in the nearest cache however many labels there are.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "coterie/graph.h"

namespace coterie {

// The total weight of the edges to one community.
struct Links {
  Label label;
  double weight;
};

class Tally {
 public:
  // Labels are below `labels`.
  explicit Tally(Label labels) : labels_(labels) {}

  // Empties the table, and makes room for `additions`.
  void start(Offset additions) {
    for (Offset i = 0; i < size_; ++i) slots_[used_[i]] = kEmpty;
    size_ = 0;
    const Offset wanted = std::min<Offset>(std::max(kRoom * additions, kFewestSlots), labels_);
    // A short list uses only the first slots, however far a hub has made the table grow.
    mask_ = wanted > 1 ? ~0U >> __builtin_clz(static_cast<std::uint32_t>(wanted - 1)) : 0;
    if (mask_ < slots_.size()) return;
    slots_.assign(Offset{mask_} + 1, kEmpty);
    used_.resize(Offset{mask_} + 2);
  }

  // Calls entry(i) for i from `begin` up to `end`, and adds the Links that it returns.
  template <class Entry>
  void add(Offset begin, Offset end, const Entry& entry) {
    Links* const slots = slots_.data();
    const std::uint32_t mask = mask_;
    Slot* next = used_.data() + size_;
    for (Offset i = begin; i < end; ++i) {
      const Links links = entry(i);
      const Slot at = find(slots, mask, links.label);
      *next = at;
      next += slots[at].label == kNoLabel;
      slots[at] = {links.label, slots[at].weight + links.weight};
    }
    size_ = next - used_.data();
  }

  // Does the same for the entries whose label is not `skipped`, and returns the weight of the
  // others. Most of a node's links lead to one community, and each addition to one sum would wait
  // for the last. The entries count once finish() has been called.
  template <class Entry>
  double add_others(Offset begin, Offset end, Label skipped, const Entry& entry) {
    double of_skipped = 0;
    for (; begin < end; begin += kMostWaiting) {
      if (waiting_count_ >= kMostWaiting) finish();
      Links* next = waiting_.data() + waiting_count_;
      for (Offset i = begin, last = std::min(end, begin + kMostWaiting); i < last; ++i) {
        const Links links = entry(i);
        constexpr double kShares[] = {1, 0};
        const bool other = links.label != skipped;
        *next = links;
        next += other;
        of_skipped += links.weight * kShares[other];
      }
      waiting_count_ = next - waiting_.data();
    }
    return of_skipped;
  }
  void finish() {
    add(0, std::exchange(waiting_count_, 0), [&](Offset i) { return waiting_[i]; });
  }

  double weight_of(Label label) const { return slots_[find(label)].weight; }

  // The labels that were added, in the order in which they first came.
  Offset size() const { return size_; }
  const Links& operator[](Offset i) const { return slots_[used_[i]]; }

  // Puts them in ascending order instead.
  void sort() {
    Slot* next = used_.data();
    if (size_ * kScanRatio < labels_) {
      for (Offset i = 0; i < size_; ++i) used_[i] = slots_[used_[i]].label;
      std::sort(next, next + size_);
      for (Offset i = 0; i < size_; ++i) used_[i] = find(used_[i]);
      return;
    }
    // Reading a bit for every label beats sorting.
    present_.resize(labels_ / 64 + 1);
    for (Offset i = 0; i < size_; ++i)
      present_[(*this)[i].label / 64] |= std::uint64_t{1} << ((*this)[i].label % 64);
    for (std::size_t word = 0; word < present_.size(); ++word) {
      for (std::uint64_t bits = std::exchange(present_[word], 0); bits != 0; bits &= bits - 1)
        *next++ = find(static_cast<Label>(64 * word + __builtin_ctzll(bits)));
    }
  }

 private:
  using Slot = std::int32_t;
  static constexpr Links kEmpty{kNoLabel, 0};
  static constexpr Offset kRoom = 4;           // slots for each label, so that few collide
  static constexpr Offset kFewestSlots = 512;  // 8 kB
  static constexpr Offset kScanRatio = 1024;   // bits read in the time of sorting one label
  static constexpr Offset kMostWaiting = 128;

  // The slot of `label`, or the empty one where it belongs.
  Slot find(Label label) const { return find(slots_.data(), mask_, label); }
  static Slot find(const Links* slots, std::uint32_t mask, Label label) {
    const auto key = static_cast<std::uint32_t>(label);
    std::uint32_t at = key & mask;
    // One test for "neither empty nor this label". Two would each be a coin toss to the processor.
    while (std::min(static_cast<std::uint32_t>(slots[at].label) ^ key,
                    static_cast<std::uint32_t>(slots[at].label) + 1) != 0) {
      at = (at + (((key * 0x9e3779b9U) >> 8) | 1)) & mask;
    }
    return static_cast<Slot>(at);
  }

  Label labels_;
  std::vector<Links> slots_;
  std::vector<Slot> used_;
  Offset size_ = 0;
  std::uint32_t mask_ = 0;  // the last slot in use
  std::array<Links, 2 * kMostWaiting> waiting_;
  Offset waiting_count_ = 0;
  std::vector<std::uint64_t> present_;  // a bit for each label, and all 0 between uses
};

}  // namespace coterie
