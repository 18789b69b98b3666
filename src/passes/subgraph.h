// Parts of a graph, copied into memory. Lists of nodes ascend. Workers take no part: whoever asks
// reads the shards, so that no edge has to be sent.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/node_set.h"
#include "graph/build.h"
#include "passes/source.h"

namespace coterie {

// The whole lists of `rows`.
OwnedLists gather_lists(const GraphSource& graph, Span<Node> rows, Context& context);

// The lists of `rows`, with only the entries in `kept`, each as its rank there.
OwnedLists select_lists(const GraphSource& graph, Span<Node> rows, const RankedNodeSet& kept,
                        Context& context);
// The same for all the rows of `lists`.
OwnedLists select_lists(const Lists& lists, const RankedNodeSet& kept, Context& context);

// The graph among `nodes`. Its node i is nodes[i].
OwnedGraph induced_subgraph(const GraphSource& graph, Span<Node> nodes, Context& context);

// The nodes for which keep(node) holds.
template <class Keep>
std::vector<Node> nodes_where(Node n, const Keep& keep) {
  std::vector<Node> nodes = with_room<Node>(n);
  for (Node node = 0; node < n; ++node) {
    if (keep(node)) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace coterie
