// A source's whole graph, for the methods that cannot stream.
#pragma once

#include "coterie/context.h"
#include "graph/build.h"
#include "graph/source.h"

namespace coterie {

// What loading takes.
inline double loaded_bytes(const GraphSource& source) {
  return source.resident() ? 0 : 8.0 * static_cast<double>(source.edges()) + 24.0 * source.nodes();
}

// It reads a store, and borrows a graph that is in memory already.
class LoadedGraph {
 public:
  LoadedGraph(const GraphSource& source, Context& context);
  const Graph& graph() const { return graph_; }

 private:
  AdjacencyLists lists_;
  Graph graph_;
};

}  // namespace coterie
