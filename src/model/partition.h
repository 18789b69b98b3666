// A partition of a graph's nodes, or of the groups of another partition.
#pragma once

#include <vector>

#include "coterie/graph.h"

namespace coterie {

// Labels from 0 to k - 1, all in use. of() and merged() let kNoLabel stand.
struct Partition {
  Labels labels;
  Label k = 0;

  // Numbers the distinct labels in the order of their first nodes.
  static Partition of(Labels labels);
  static Partition singletons(Node n);
  static Partition whole(Node n) { return {Labels(n, 0), n > 0 ? 1 : 0}; }

  std::vector<double> sizes() const;

  // These communities, joined as `upper` joins them.
  Partition merged(const Partition& upper) const;
  // The way back: how these communities join those of `finer`, each of which lies within one.
  Partition above(const Partition& finer) const;
};

// For each group of `fine`, the community of `coarse` that has most of it, if one has over half.
// Otherwise it is one that has some (Boyer and Moore).
Labels find_homes(const Partition& fine, const Partition& coarse);

}  // namespace coterie
