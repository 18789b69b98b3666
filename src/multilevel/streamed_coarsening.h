// The graph of a partition's communities, from a graph that is read in passes by this process.
#pragma once

#include "coterie/context.h"
#include "multilevel/group_graph.h"
#include "passes/source.h"

namespace coterie {

// Links lighter than `least_weight` are left out of the lists, though not out of the groups'
// totals. `memory` bounds the edge ends that wait to be added up, and so sets the number of passes.
GroupGraph coarsen_streamed(const GraphSource& graph, const Partition& partition,
                            double least_weight, double memory, Context& context);

}  // namespace coterie
