// Union-find that skips most edges of the giant component (Sutton, Ben-Nun and Barak 2018): two
// edges a node already join nearly all of it, and edges that leave it are seen from their other
// end.
#include "passes/components.h"

#include <algorithm>
#include <numeric>

#include "graph/disjoint_sets.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// The value that holds a majority if one does (Boyer and Moore), and otherwise any.
Node likely_majority(const std::vector<Node>& values) {
  Node candidate = 0;
  Node lead = 0;
  for (const Node value : values) {
    if (lead == 0) candidate = value;
    lead += value == candidate ? 1 : -1;
  }
  return candidate;
}

}  // namespace

Labels Components::by_size() const {
  Labels order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Label a, Label b) { return sizes[a] > sizes[b]; });
  return order;
}

std::vector<Node> Components::largest() const {
  const auto component = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
  return nodes_where(static_cast<Node>(of.size()),
                     [&](Node node) { return of[node] == component; });
}

Components find_components(const GraphSource& graph, Context& context) {
  constexpr Offset kFirstEdges = 2;
  DisjointSets sets(graph.nodes());
  for (const NodeRange range : graph.pieces()) {
    context.checkpoint();
    const Piece piece = graph.read(range);
    for (Node node = range.begin; node < range.end; ++node) {
      const Span<Node> list = piece.neighbors(node);
      for (Offset i = 0; i < std::min(kFirstEdges, list.size()); ++i) sets.join(node, list[i]);
    }
  }
  const Labels roots = sets.roots();
  const Node giant = likely_majority(roots);
  const std::vector<Node> rest = nodes_where(graph.nodes(), [&](Node node) {
    return roots[node] != giant && graph.degree(node) > kFirstEdges;
  });
  for (const NodeRange range : graph.pieces_of(rest)) {
    context.checkpoint();
    const Piece piece = graph.read(range);
    for (Node at = range.begin; at < range.end; ++at) {
      const Span<Node> list = piece.neighbors(rest[at]);
      for (Offset i = kFirstEdges; i < list.size(); ++i) sets.join(rest[at], list[i]);
    }
  }

  Components components{sets.roots(), {}};
  for (Node node = 0; node < graph.nodes(); ++node) {
    Label& component = components.of[node];
    if (component == node) {
      component = static_cast<Label>(components.sizes.size());
      components.sizes.push_back(0);
    } else {
      component = components.of[component];
    }
    ++components.sizes[component];
  }
  return components;
}

}  // namespace coterie
