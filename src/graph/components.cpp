// Union-find that skips most edges of the giant component (Sutton, Ben-Nun and Barak 2018): two
// edges a node already join nearly all of it, and edges that leave it are seen from their other
// end.
#include "graph/components.h"

#include <algorithm>
#include <numeric>

#include "graph/disjoint_sets.h"
#include "graph/subgraph.h"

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

Components find_components(const Graph& graph, Context& context) {
  constexpr Node kFirstEdges = 2;
  DisjointSets sets(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    context.checkpoint(node);
    const Span<Node> neighbors = graph.neighbors(node);
    for (Node i = 0; i < std::min(kFirstEdges, graph.degree(node)); ++i) {
      sets.join(node, neighbors[i]);
    }
  }
  const Labels roots = sets.roots();
  const Node giant = likely_majority(roots);
  for (Node node = 0; node < graph.nodes(); ++node) {
    context.checkpoint(node);
    if (roots[node] == giant) continue;
    const Span<Node> neighbors = graph.neighbors(node);
    for (Node i = kFirstEdges; i < graph.degree(node); ++i) sets.join(node, neighbors[i]);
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
