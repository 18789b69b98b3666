// Two ways to cut each community into parts.
#pragma once

#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

// Small, connected parts (after Traag, Waltman and van Eck 2019). Every node starts alone. In
// random order, a node that is still alone joins the part of its community that raises modularity
// most. Each part can later leave its community as a whole.
Partition split_into_parts(const GroupGraph& graph, const Partition& communities, double resolution,
                           Context& context);

// The connected pieces.
Partition split_into_pieces(const Graph& graph, const Partition& communities, Context& context);

}  // namespace coterie
