// Moves the nodes of a graph that is read in passes, and has neither direction nor two modes. A
// node that takes no part has kNoLabel, and so have its neighbours.
//
// A sweep deals the nodes at random into a few batches. A pass proposes the moves of one batch,
// from the labels as they stood before it. They are then taken in order, if their gain still
// stands. So the result depends on neither threads, workers nor shards.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "multilevel/group_graph.h"
#include "passes/source.h"

namespace coterie {

// Each community as one group.
std::vector<Group> sum_streamed_groups(const GraphSource& graph, const Partition& partition,
                                       Context& context);

// Each ends early once a sweep moves hardly any node.
void stream_modularity_moves(const GraphSource& graph, Partition& partition, int sweeps,
                             Context& context);
void stream_evidence_moves(const GraphSource& graph, Partition& partition, int sweeps,
                           Context& context);

}  // namespace coterie
