// A node's profile is its row of block sums: how many of its neighbours carry each label. A sparse
// graph has few distinct profiles, so each is stored once, with the number of nodes that have
// it.
#pragma once

#include <cstdint>
#include <vector>

#include "coterie/count_kernel.h"
#include "coterie/graph.h"
#include "read/intern_table.h"

namespace coterie {

// A profile lists its non-zero counts, by ascending label. With marks, a label here is a column of
// the counts.
struct LabelCount {
  Label label;
  std::int32_t count;
};
using Profile = Span<LabelCount>;

// One thread's room for a profile. What it returns is valid until its next use.
class ProfileMaker {
 public:
  explicit ProfileMaker(const NeighborCounter& counter)
      : counter_(counter),
        columns_(counter.columns()),
        counts_(counter.width()),
        entries_(columns_ + 1) {}

  Profile operator()(const Lists& lists, Node row) {
    counter_.count(lists, row, counts_.data());
    LabelCount* end = entries_.data();
    for (Label m = 0; m < columns_; ++m) {
      *end = {m, counts_[m]};
      end += counts_[m] != 0;
    }
    return {entries_.data(), end};
  }
  // The same with its zeros.
  const std::int32_t* counts() const { return counts_.data(); }

 private:
  const NeighborCounter& counter_;
  int columns_;
  std::vector<std::int32_t> counts_;
  std::vector<LabelCount> entries_;
};

// Profiles that no node has any more stay in the numbering.
struct ProfileTable {
  using Distinct = InternTable<LabelCount>;
  Distinct distinct;
  std::vector<double> nodes;  // that have each profile

  Node size() const { return distinct.size(); }
  Profile operator[](Node id) const { return distinct[id]; }
  Node insert(Profile profile) { return distinct.insert(profile, Distinct::hash(profile)); }
};

}  // namespace coterie
