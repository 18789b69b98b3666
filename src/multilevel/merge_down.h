// Brings a partition down to a given number of communities.
#pragma once

#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

// Merges the nodes of `graph` until k groups are left, and never two from different `parents`, of
// which there are at most k. The group of least volume goes first, into the neighbour that has the
// most links to it for its own volume. A group without such a neighbour joins its parent's largest
// group: in its turn, or with `keep_connected` only when no linked pair is left.
Partition merge_down(const GroupGraph& graph, Label k, const Partition& parents,
                     bool keep_connected, Context& context);

}  // namespace coterie
