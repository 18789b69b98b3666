#include "passes/copy.h"

#include <numeric>

#include "coterie/error.h"
#include "graph/inspect.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

OwnedGraph read_all(const GraphSource& source, Context& context) {
  if (source.resident()) return {};
  OwnedGraph lists{
      gather_lists(source, nodes_where(source.nodes(), [](Node) { return true; }), context)};
  if (!inspect_lists(lists.view(), source.edge_ends(), context).is_graph()) {
    throw Error("The store is damaged: its shards are not the lists of a graph.");
  }
  return lists;
}

}  // namespace

LoadedGraph::LoadedGraph(const GraphSource& source, Context& context)
    : lists_(read_all(source, context)),
      graph_(source.resident() ? *source.resident() : Graph(lists_.view(), source.modes())) {}

WrittenShards copy_into_shards(const GraphSource& graph, const ShardOptions& options,
                               Context& context) {
  const Chunks<Node> plan = plan_shards(
      graph.nodes(), [&](Node node) { return Offset{graph.degree(node)} + 1; }, options);
  WrittenShards written;
  for (const NodeRange run : plan) {
    context.progress("Writing shards", static_cast<double>(run.begin) / graph.nodes());
    std::vector<Node> rows(run.size());
    std::iota(rows.begin(), rows.end(), run.begin);
    const OwnedLists lists = gather_lists(graph, rows, context);
    written.shards.push_back(write_shard(shard_path(options.prefix, run.index), lists.view(),
                                         {graph.is_weighted(), graph.is_directed()}, context));
    written.arcs += count_sent(lists.view());
  }
  return written;
}

}  // namespace coterie
