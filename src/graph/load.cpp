#include "graph/load.h"

#include "coterie/error.h"
#include "graph/inspect.h"
#include "graph/subgraph.h"

namespace coterie {
namespace {

AdjacencyLists read_all(const GraphSource& source, Context& context) {
  if (source.resident()) return {};
  AdjacencyLists lists =
      gather_lists(source, nodes_where(source.nodes(), [](Node) { return true; }), context);
  if (!inspect_lists(lists.view(), source.edge_ends(), context).is_graph()) {
    throw Error("The store is damaged: its shards are not the lists of an undirected graph.");
  }
  return lists;
}

}  // namespace

LoadedGraph::LoadedGraph(const GraphSource& source, Context& context)
    : lists_(read_all(source, context)),
      graph_(source.resident() ? *source.resident() : lists_.view()) {}

}  // namespace coterie
