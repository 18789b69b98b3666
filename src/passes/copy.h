// Copies a source whole: into memory, for the methods that cannot stream, or into a new store.
#pragma once

#include "coterie/context.h"
#include "graph/build.h"
#include "passes/source.h"
#include "store/edge_sort.h"

namespace coterie {

// What loading takes.
inline double loaded_bytes(const GraphSource& source) {
  return source.resident() ? 0
                           : 8.0 * (1 + int{source.is_weighted()} + int{source.is_directed()}) *
                                     static_cast<double>(source.edges()) +
                                 24.0 * source.nodes();
}

// It reads a store, and borrows a graph that is in memory already.
class LoadedGraph {
 public:
  LoadedGraph(const GraphSource& source, Context& context);
  const Graph& graph() const { return graph_; }

 private:
  OwnedGraph lists_;
  Graph graph_;
};

WrittenShards copy_into_shards(const GraphSource& graph, const ShardOptions& options,
                               Context& context);

}  // namespace coterie
