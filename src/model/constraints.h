// Constraints on the labels: components and two modes. Each function brings a
// partition into line with one of them, and lets kNoLabel stand.
#pragma once

#include "model/counts.h"

namespace coterie {

// The nodes that share a label in both.
Partition intersect(const Partition& partition, const Labels& other);

// Groups that each lie within one mode. With two modes the rows' come first.
struct Blocks {
  Partition partition;
  Label row_labels = 0;  // 0 for one mode
};
Blocks split_by_mode(const Modes& modes, Partition partition);

// How groups that each lie within one mode join into communities that span both: each of the mode
// that has more joins the one that it links to most beyond chance. `counts` have Detail::kPairs.
Partition pair_across_modes(const Counts& counts);

}  // namespace coterie
