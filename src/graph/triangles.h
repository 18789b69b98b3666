#pragma once

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

// The graph's triangles over those of a random graph with the same degrees, estimated from evenly
// spaced edges. A block model with k equal communities gives at most k, and only where no edge
// leaves a community. Too few triangles to tell give a ratio near 0.
double triangle_ratio(const Graph& graph, Context& context);

}  // namespace coterie
