// The first stage of SPAR: remove nodes of low degree until the hubs fall into separate anchors.
// Degrees are always those of the input graph.
#pragma once

#include <optional>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

struct PruningOptions {
  int k = 2;
  std::optional<Node> hub_degree;  // by default the degree at `hub_rank`, and at least 2
  Node hub_rank = 10;
  std::optional<double> min_size;  // of an anchor; by default n / (10 k)
  double shrink = 0.8;             // of `min_size`, each time that it proves too large
  double least_size = 1;           // the last `min_size` to try
};

struct Pruned {
  int anchors = 0;   // 0 where pruning failed
  Labels anchor_of;  // the largest anchor is 0; kNoLabel outside them
  Mask removed;      // nodes go in batches, by ascending degree
  Node hub_degree = 0;
  Node last_degree = 0;  // of the last batch; 0 if there was none
  double min_size = 0;   // at which it succeeded
};

// Algorithm 1 of "Community Detection on a Randomly Growing Network".
Pruned prune_selectively(const Graph& graph, const PruningOptions& options, Context& context);

// Algorithm 5: removes the nodes below `prune_degree`; each component with a hub is an anchor.
Pruned prune_by_threshold(const Graph& graph, Node prune_degree, Node hub_degree, Context& context);

}  // namespace coterie
