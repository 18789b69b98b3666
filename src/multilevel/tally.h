// Adds up a node's links by the label at their other end. The sums lie in a small hash table, which
// stays in the nearest cache however many labels there are.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "coterie/graph.h"
#include "coterie/node_set.h"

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
    if (size_ * kScanRatio < labels_) {
      std::sort(used_.begin(), used_.begin() + size_, [&](std::uint32_t a, std::uint32_t b) {
        return slots_[a].label < slots_[b].label;
      });
      return;
    }
    // Reading a bit for every label beats sorting.
    NodeSet present(labels_);
    for (Offset i = 0; i < size_; ++i) present.insert((*this)[i].label);
    std::uint32_t* next = used_.data();
    present.for_each([&](Offset label) { *next++ = find(static_cast<Label>(label)); });
  }

 private:
  static constexpr Links kEmpty{kNoLabel, 0};
  static constexpr Offset kRoom = 4;           // slots for each label, so that few collide
  static constexpr Offset kFewestSlots = 512;  // 8 kB
  static constexpr Offset kScanRatio = 1024;   // bits read in the time of sorting one label

  // The slot of `label`, or the empty one where it belongs.
  std::uint32_t find(Label label) const {
    const auto key = static_cast<std::uint32_t>(label);
    std::uint32_t at = key & mask_;
    // One test for "neither empty nor this label". Two would each be a coin toss to the processor.
    while (std::min(static_cast<std::uint32_t>(slots_[at].label) ^ key,
                    static_cast<std::uint32_t>(slots_[at].label) + 1) != 0) {
      at = (at + (((key * 0x9e3779b9U) >> 8) | 1)) & mask_;
    }
    return at;
  }

  Label labels_;
  std::vector<Links> slots_;
  std::vector<std::uint32_t> used_;
  Offset size_ = 0;
  std::uint32_t mask_ = 0;  // the last slot in use
};

}  // namespace coterie
