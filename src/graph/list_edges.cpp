#include "graph/list_edges.h"

#include "coterie/parallel.h"
#include "graph/input_weights.h"

namespace coterie {
namespace {

// value(node, edge end) for the first end of each edge, in pieces.
template <class T, class Value>
std::vector<std::vector<T>> list_for_edges(const Graph& graph, Context& context,
                                           const Value& value) {
  const Chunks<Node> chunks = node_chunks(graph);
  std::vector<std::vector<T>> pieces(chunks.size());
  for_chunks(context, chunks, [&](NodeRange range) {
    std::vector<T> piece;
    for (Node node = range.begin; node < range.end; ++node) {
      for (Offset at = graph.offset(node); at < graph.offset(node + 1); ++at) {
        const bool first = graph.is_directed() ? way_of(graph.arcs()[at]) != kReceived
                                               : graph.entries()[at] > node;
        if (first) piece.push_back(value(node, at));
      }
    }
    pieces[range.index].assign(piece.begin(), piece.end());
  });
  return pieces;
}

}  // namespace

EdgePieces list_edges(const Graph& graph, Context& context) {
  return list_for_edges<Edge>(graph, context, [&](Node node, Offset at) {
    return Edge{node, graph.entries()[at]};
  });
}

WeightPieces list_weights(const Graph& graph, double unit, Context& context) {
  if (graph.weights() == nullptr) return {};
  return list_for_edges<double>(graph, context, [&](Node, Offset at) {
    return from_units(graph.is_directed() ? sent_weight(graph.arcs()[at]) : graph.weights()[at],
                      unit);
  });
}

}  // namespace coterie
