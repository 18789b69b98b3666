// All that selective pruning needs to know about a graph's cycles, found in one pass.
//
// Pruning takes the degrees in ascending order, and a node that it spares is on no cycle then or
// later. So a node is on a cycle at its turn exactly when it is on one among the nodes of its
// degree or higher, whatever else was removed. Every other node is joined to the rest by bridges by
// then. It follows that one spanning forest, grown from the highest degree down, has the same
// components as the pruned graph after every round.
#pragma once

#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "graph/build.h"

namespace coterie {

// Nodes are renumbered by falling degree; the fields below use these ranks.
struct DegreeForest {
  Buffer<Node> node;    // of each rank
  Buffer<Node> degree;  // of each rank
  Mask on_cycle;
  std::vector<Edge> edges;
};

DegreeForest grow_degree_forest(const Graph& graph, Context& context);

// The nodes by falling degree; of equal ones, the smaller first.
Buffer<Node> order_by_degree(const Graph& graph);

}  // namespace coterie
