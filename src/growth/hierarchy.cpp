#include "growth/hierarchy.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "growth/pruning.h"
#include "growth/recovery.h"
#include "passes/components.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// A leaf that may split again, with the graph that its split would work on.
struct Group {
  Label leaf;
  std::vector<Node> nodes;
  OwnedGraph lists;
};

// The part of `graph` among its nodes `local`. `nodes` gives their numbers in the whole graph.
Group narrow(const Graph& graph, Span<Node> nodes, std::vector<Node> local, Label leaf,
             Context& context) {
  OwnedGraph lists = induced_subgraph(graph, local, context);
  for (Node& node : local) node = nodes[node];
  return {leaf, std::move(local), std::move(lists)};
}

Group largest_component_of_side(const Graph& graph, Span<Node> nodes, const Labels& sides,
                                Label side, Label leaf, Context& context) {
  const auto on_side = [&](Node node) { return sides[node] == side; };
  const Group whole = narrow(graph, nodes, nodes_where(graph.nodes(), on_side), leaf, context);
  return narrow(whole.lists.view(), whole.nodes,
                find_components(whole.lists.view(), context).largest(), leaf, context);
}

class Splitter {
 public:
  Splitter(const Graph& graph, const SplitOptions& options, Context& context)
      : graph_(graph), options_(options), context_(context) {
    result_.leaf_of.assign(graph.nodes(), 0);
    result_.in_anchor.assign(graph.nodes(), 0);
  }

  SplitTree run() {
    std::vector<Node> all(graph_.nodes());
    std::iota(all.begin(), all.end(), 0);
    try_split(graph_, all, 0);
    while (!open_.empty() && !result_.cut_short) {
      const auto largest = std::max_element(open_.begin(), open_.end(), [](auto& a, auto& b) {
        return a.nodes.size() < b.nodes.size();
      });
      const Group group = std::move(*largest);
      open_.erase(largest);
      try_split(group.lists.view(), group.nodes, group.leaf);
    }
    return std::move(result_);
  }

 private:
  void try_split(const Graph& graph, Span<Node> nodes, Label leaf) {
    if (graph.nodes() < 2 * Offset{options_.min_size}) return;
    PruningOptions pruning;
    pruning.least_size = options_.min_size;
    pruning.hub_rank = options_.hub_rank;
    pruning.shrink = options_.shrink;
    const Pruned pruned = prune_selectively(graph, pruning, context_);
    if (pruned.anchors == 0) return;
    result_.cut_short = static_cast<int>(result_.parents.size()) + 1 == options_.max_leaves;
    if (result_.cut_short) return;

    const Labels sides = recover_by_distance(graph, pruned, options_.ties, context_);
    result_.parents.push_back(leaf);
    const Label leaves[2] = {leaf, static_cast<Label>(result_.parents.size())};
    // Nodes of the leaf outside this graph have no edge to either side, and stay where they are.
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (result_.leaf_of[node] == leaf) result_.in_anchor[node] = 0;
    }
    for (Node node = 0; node < graph.nodes(); ++node) {
      const Label side = sides[node];
      result_.leaf_of[nodes[node]] = side == kNoLabel ? kNoLabel : leaves[side];
      result_.in_anchor[nodes[node]] = side != kNoLabel && pruned.anchor_of[node] == side;
    }
    for (const Label side : {0, 1}) {
      open_.push_back(largest_component_of_side(graph, nodes, sides, side, leaves[side], context_));
    }
  }

  const Graph& graph_;
  const SplitOptions& options_;
  Context& context_;
  SplitTree result_;
  std::vector<Group> open_;
};

}  // namespace

SplitTree split_recursively(const Graph& graph, const SplitOptions& options, Context& context) {
  return Splitter(graph, options, context).run();
}

}  // namespace coterie
