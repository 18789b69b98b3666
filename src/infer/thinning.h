// Leaves out a random share of a graph's edges.
#pragma once

#include <cstdint>

#include "coterie/context.h"
#include "graph/build.h"

namespace coterie {

// Each edge stays with probability `keep`, with its weight. With direction, the two edges of a
// mutual pair stay or go independently. All the nodes stay.
OwnedGraph thin_edges(const Graph& graph, double keep, std::uint64_t seed, Context& context);

}  // namespace coterie
