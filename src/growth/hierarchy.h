// SPAR with k = 2, applied again to each side (section 6 of the paper).
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "growth/recovery.h"

namespace coterie {

struct SplitOptions {
  Node min_size = 10;  // a split stands only if both its anchors have this many nodes
  int max_leaves = 1000;
  Node hub_rank = PruningOptions().hub_rank;  // within each group that is split
  double shrink = PruningOptions().shrink;
  Ties ties = Ties::kDegree;
};

struct SplitTree {
  // Split i moves part of leaf parents[i] to the new leaf i + 1. Larger groups are split first.
  Labels parents;
  Labels leaf_of;          // kNoLabel where no anchor reaches
  Mask in_anchor;          // the anchors of the split that made each leaf
  bool cut_short = false;  // by `max_leaves`
};

SplitTree split_recursively(const Graph& graph, const SplitOptions& options, Context& context);

}  // namespace coterie
