// Union-find that skips most edges of the giant component (Sutton, Ben-Nun and Barak 2018): two
// edges a node already join nearly all of it, and edges that leave it are seen from their other
// end.
#include "graph/components.h"

#include <algorithm>
#include <numeric>

namespace coterie {
namespace {

// Each node points to a smaller one, so the root of a set is its first node.
class DisjointSets {
 public:
  explicit DisjointSets(Node n) : parent_(n) { std::iota(parent_.begin(), parent_.end(), 0); }

  void join(Node a, Node b) {
    a = root(a);
    b = root(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

  // The root of every node.
  const std::vector<Node>& flatten() {
    for (Node& parent : parent_) parent = parent_[parent];
    return parent_;
  }

 private:
  Node root(Node node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }

  std::vector<Node> parent_;
};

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
  Labels roots = sets.flatten();
  const Node giant = likely_majority(roots);
  for (Node node = 0; node < graph.nodes(); ++node) {
    context.checkpoint(node);
    if (roots[node] == giant) continue;
    const Span<Node> neighbors = graph.neighbors(node);
    for (Node i = kFirstEdges; i < graph.degree(node); ++i) sets.join(node, neighbors[i]);
  }

  Components components{sets.flatten(), {}};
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
