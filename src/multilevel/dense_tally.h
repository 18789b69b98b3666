// Adds up a node's links by the label at their other end, in an array with a place for every label.
// It does what Tally does in half the time, for as long as that array stays in the cache.
#pragma once

#include <cmath>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "multilevel/tally.h"

namespace coterie {

// `Sum` is double, or a whole number where every edge counts as 1.
template <class Sum>
class DenseTally {
 public:
  explicit DenseTally(Label labels) { allow(labels); }

  // Makes room for the labels below `labels`.
  void allow(Label labels) {
    if (static_cast<std::size_t>(labels) > sums_.size()) sums_.resize(labels, kEmpty);
  }

  // Empties the tally.
  void clear() {
    for (Offset i = 0; i < size_; ++i) sums_[used_[i]] = kEmpty;
    size_ = 0;
  }

  // Calls entry(i) for i from `begin` up to `end`, and adds the Links that it returns.
  template <class Entry>
  void add(Offset begin, Offset end, const Entry& entry) {
    Sum* sums = sums_.data();
    if (used_.size() < static_cast<std::size_t>(size_ + end - begin))
      used_.resize(size_ + end - begin);
    Label* const noted = used_.data() + size_;
    for (Offset i = begin; i < end; ++i) {
      const Links links = entry(i);
      const Sum before = sums[links.label];
      noted[i - begin] = links.label | -Label{!is_empty(before)};
      sums[links.label] = before + static_cast<Sum>(links.weight);
    }
    // Repeats were noted as -1. Leaving them out above would make each read of a sum wait for the
    // one before, since the processor would not know where the last label went.
    Label* next = noted;
    for (const Label label : Span<Label>(noted, noted + (end - begin))) {
      *next = label;
      next += label >= 0;
    }
    size_ = next - used_.data();
  }

  double weight_of(Label label) const { return sums_[label]; }

  // The labels that were added, in the order in which they first came.
  Offset size() const { return size_; }
  Links operator[](Offset i) const { return {used_[i], static_cast<double>(sums_[used_[i]])}; }

 private:
  // No weight is negative, so the sign tells an empty place from one whose weights were all 0.
  static constexpr Sum kEmpty = static_cast<Sum>(-0.0);
  static bool is_empty(Sum sum) {
    if constexpr (std::is_integral_v<Sum>) {
      return sum == 0;
    } else {
      return std::signbit(sum);
    }
  }

  std::vector<Sum> sums_;
  std::vector<Label> used_;
  Offset size_ = 0;
};

}  // namespace coterie
