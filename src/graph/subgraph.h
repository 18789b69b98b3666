#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "graph/build.h"

namespace coterie {

// The lists of `rows`, with only those entries that are among `columns`, which ascend. An entry is
// its position in `columns`.
AdjacencyLists select_lists(const Graph& graph, Span<Node> rows, Span<Node> columns,
                            Context& context);

// The graph among `nodes`, which ascend. Its node i is nodes[i].
inline AdjacencyLists induced_subgraph(const Graph& graph, Span<Node> nodes, Context& context) {
  return select_lists(graph, nodes, nodes, context);
}

// The nodes for which keep(node) holds, in ascending order.
template <class Keep>
std::vector<Node> nodes_where(Node n, const Keep& keep) {
  std::vector<Node> nodes = with_room<Node>(n);
  for (Node node = 0; node < n; ++node) {
    if (keep(node)) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace coterie
