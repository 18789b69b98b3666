// Constraints on the labels: components and two modes. Each function brings a
// partition into line with one of them, and lets kNoLabel stand.
#pragma once

#include <vector>

#include "model/counts.h"

namespace coterie {

// The nodes that share a label in both.
Partition intersect(const Partition& partition, const Labels& other);

// The `components`, of which the largest takes in those that chance explains: a very sparse random
// graph leaves small ones beside its giant. `degrees` has the number of nodes with each degree.
Partition join_chance_components(const Partition& components, const std::vector<Node>& degrees);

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
