// Adds up a node's links by the label at their other end. The sums lie in a small hash table, which
// stays in the nearest cache however many labels there are.
#pragma once

#include <algorithm>
#include <cstdint>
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
    if (wanted <= static_cast<Offset>(slots_.size())) return;
    Offset slots = 1;
    while (slots < wanted) slots *= 2;
    slots_.assign(slots, kEmpty);
    used_.resize(slots + 1);
  }

  // Calls entry(i) for i from `begin` up to `end`, and adds the Links that it returns.
  template <class Entry>
  void add(Offset begin, Offset end, const Entry& entry) {
    Links* slots = slots_.data();
    std::uint32_t* used = used_.data();
    Offset size = size_;
    for (Offset i = begin; i < end; ++i) {
      const Links links = entry(i);
      const std::uint32_t at = find(links.label);
      used[size] = at;
      size += slots[at].label == kNoLabel;
      slots[at] = {links.label, slots[at].weight + links.weight};
    }
    size_ = size;
  }

  double weight_of(Label label) const { return slots_[find(label)].weight; }

  // The labels that were added, in the order in which they first came.
  Offset size() const { return size_; }
  const Links& operator[](Offset i) const { return slots_[used_[i]]; }

  // Puts them in ascending order instead.
  void sort() {
    const auto slots = static_cast<std::uint32_t>(slots_.size());
    if (slots >= static_cast<std::uint32_t>(labels_) && size_ * kScanRatio > slots) {
      // Each label is in its own slot, and reading them all beats sorting.
      Offset size = 0;
      for (std::uint32_t at = 0; at < slots; ++at) {
        used_[size] = at;
        size += slots_[at].label != kNoLabel;
      }
      return;
    }
    std::sort(used_.begin(), used_.begin() + size_,
              [&](std::uint32_t a, std::uint32_t b) { return slots_[a].label < slots_[b].label; });
  }

 private:
  static constexpr Links kEmpty{kNoLabel, 0};
  static constexpr Offset kRoom = 4;           // slots for each label, so that few collide
  static constexpr Offset kFewestSlots = 512;  // 8 kB
  static constexpr Offset kScanRatio = 32;     // slots read in the time of sorting one label

  // The slot of `label`, or the empty one where it belongs.
  std::uint32_t find(Label label) const {
    const auto mask = static_cast<std::uint32_t>(slots_.size() - 1);
    const auto key = static_cast<std::uint32_t>(label);
    std::uint32_t at = key & mask;
    // One test for "neither empty nor this label". Two would each be a coin toss to the processor.
    while (std::min(static_cast<std::uint32_t>(slots_[at].label) ^ key,
                    static_cast<std::uint32_t>(slots_[at].label) + 1) != 0) {
      at = (at + (((key * 0x9e3779b9U) >> 8) | 1)) & mask;
    }
    return at;
  }

  Label labels_;
  std::vector<Links> slots_;
  std::vector<std::uint32_t> used_;
  Offset size_ = 0;
};

}  // namespace coterie
