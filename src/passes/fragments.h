// Fragments are the tiny components beside a graph's main ones: detached pairs, triangles and the
// like. No edge ties them to any community, and they are too small to count as one.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "graph/build.h"
#include "passes/source.h"

namespace coterie {

struct Fragments {
  std::vector<Node> nodes;  // ascending; isolated nodes are not among them
  Node count = 0;
};

// A fragment has at most log2(n) nodes, the size that chance gives the small components of a random
// graph. It also has no more edges than the root of the nodes in larger components, so that a graph
// made of nothing but small cliques has none.
Fragments find_fragments(const GraphSource& graph, Context& context);

// A graph without some of its components.
class Core {
 public:
  // `left_out` ascends. Where it is empty, the core borrows `graph`.
  Core(const Graph& graph, const std::vector<Node>& left_out, Context& context);

  const Graph& graph() const { return graph_; }
  bool is_whole() const { return graph_.nodes() == whole_nodes_; }
  // The whole graph's number for a node of the core.
  Node original(Node node) const { return is_whole() ? node : kept_[node]; }

  // From a label for each node of the whole graph to one for each of the core, and back. On the way
  // back, the nodes that were left out get `rest`.
  Labels narrow(const Labels& labels) const;
  Labels widen(Labels labels, Label rest) const;

 private:
  Node whole_nodes_;
  std::vector<Node> kept_;
  OwnedGraph lists_;
  Graph graph_;
};

// The graph without its isolated nodes and `fragments`, unless that leaves fewer than k nodes.
Core informed_core(const Graph& graph, const std::vector<Node>& fragments, Label k,
                   Context& context);

}  // namespace coterie
