// Samples of nodes, without replacement. Each is returned in ascending order.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

std::vector<Node> sample_uniformly(Node n, Node size, Context& context);

// Draws a uniform node and takes a uniform neighbour of it, until `size` distinct nodes are taken
// or every node with an edge is.
std::vector<Node> sample_neighbors(const GraphSource& graph, Node size, Context& context);

}  // namespace coterie
