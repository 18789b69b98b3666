// The random-community planted forest, given the graph: what all chains of the sampler share.
//
// A state is a spanning forest of k rooted trees. With d the degree in the forest, s the size of a
// node's subtree and psi(d) the product of the attractions of 1 .. d - 1, its posterior is
// proportional to  prod psi(d) * prod over trees (size - 1) / prod over non-roots s.
// The noise level drops out, since every such forest leaves the same number of noise edges.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "graph/build.h"

namespace coterie {

// On graphs this small the sampler also proposes whole new forests, which may move a tree from one
// component to another.
constexpr Node kSmallGraph = 30;

// The part of a graph that k trees can span: a tree has two nodes or more, in one component.
// With anchors it is the components that hold one. Without, it is the largest components, at most
// k, that have at least a tenth of a tree's fair share of the nodes.
class ForestSpace {
 public:
  // `anchor_of` is empty, or gives the tree that each node may be the root of.
  ForestSpace(const Graph& whole, int k, Span<Label> anchor_of, Context& context);

  int k() const { return k_; }
  const Graph& graph() const { return graph_; }
  Span<Node> nodes() const { return nodes_; }  // their numbers in the whole graph

  bool anchored() const { return !anchor_of_.empty(); }
  bool may_be_root(Node node, Label tree) const { return !anchored() || anchor_of_[node] == tree; }
  // The nodes that may be a root of `tree`.
  Span<Node> possible_roots(Label tree) const { return anchored() ? pools_[tree] : all_roots_; }
  // Those that may be a root of any tree, in ascending order.
  Span<Node> possible_roots() const { return all_roots_; }

  // A root and its first child for each tree, none shared, with a pair in every component.
  std::vector<Edge> draw_seeds(Random& random, Context& context) const;

  double log(Node size) const { return logs_[size]; }

 private:
  bool try_seeds(Random& random, std::vector<Edge>& seeds) const;

  int k_;
  std::vector<Node> nodes_;
  OwnedGraph lists_;
  Graph graph_;
  Labels anchor_of_;
  Labels component_of_;
  int components_ = 0;
  std::vector<Node> all_roots_;
  std::vector<std::vector<Node>> pools_;  // each anchor; without anchors each component, then all
  std::vector<std::vector<double>> pool_totals_;  // running totals of their squared degrees
  std::vector<double> logs_;
};

}  // namespace coterie
