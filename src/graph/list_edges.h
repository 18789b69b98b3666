// From adjacency lists back to a list of edges.
#pragma once

#include "graph/build.h"

namespace coterie {

// Each edge once, in ascending order, from its sender or else its smaller end; and the edges' raw
// weights. A mutual pair has two edges.
EdgePieces list_edges(const Graph& graph, Context& context);
WeightPieces list_weights(const Graph& graph, double unit, Context& context);

}  // namespace coterie
