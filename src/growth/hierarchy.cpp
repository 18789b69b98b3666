#include "growth/hierarchy.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "graph/components.h"
#include "graph/subgraph.h"
#include "growth/pruning.h"
#include "growth/recovery.h"

namespace coterie {
namespace {

// A leaf that may split again, with the graph that its split would work on.
struct Group {
  Label leaf;
  std::vector<Node> nodes;
  AdjacencyLists lists;
};

// The part of `graph` among its nodes `local`. `nodes` gives their numbers in the whole graph.
Group narrow(const Graph& graph, Span<Node> nodes, std::vector<Node> local, Label leaf,
             Context& context) {
  AdjacencyLists lists = induced_subgraph(graph, local, context);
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
  Splitter(const Graph& graph, const HierarchyOptions& options, Context& context)
      : graph_(graph), options_(options), context_(context) {
    result_.leaf_of.assign(graph.nodes(), 0);
    result_.in_anchor.assign(graph.nodes(), 0);
  }

  Hierarchy run() {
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
    const auto leaves = static_cast<int>(result_.parents.size()) + 1;
    result_.leaf_of =
        spread_labels(graph_, std::move(result_.leaf_of), leaves, Ties::kDegree, context_);
    return std::move(result_);
  }

 private:
  void try_split(const Graph& graph, Span<Node> nodes, Label leaf) {
    if (graph.nodes() < 2 * Offset{options_.min_size}) return;
    const Pruned pruned = prune_selectively(graph, PruningOptions(), context_);
    // Anchor 1 is the smaller.
    if (std::count(pruned.anchor_of.begin(), pruned.anchor_of.end(), 1) < options_.min_size) return;
    result_.cut_short = static_cast<int>(result_.parents.size()) + 1 == options_.max_leaves;
    if (result_.cut_short) return;

    const Labels sides = recover_by_distance(graph, pruned, Ties::kDegree, context_);
    result_.parents.push_back(leaf);
    const Label leaves[2] = {leaf, static_cast<Label>(result_.parents.size())};
    // Nodes of the leaf outside this graph can join neither side yet. They take the nearest leaf at
    // the end.
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (result_.leaf_of[node] != leaf) continue;
      result_.leaf_of[node] = kNoLabel;
      result_.in_anchor[node] = 0;
    }
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (sides[node] != kNoLabel) result_.leaf_of[nodes[node]] = leaves[sides[node]];
      result_.in_anchor[nodes[node]] =
          sides[node] != kNoLabel && pruned.anchor_of[node] == sides[node];
    }
    for (const Label side : {0, 1}) {
      open_.push_back(largest_component_of_side(graph, nodes, sides, side, leaves[side], context_));
    }
  }

  const Graph& graph_;
  const HierarchyOptions& options_;
  Context& context_;
  Hierarchy result_;
  std::vector<Group> open_;
};

}  // namespace

Hierarchy split_recursively(const Graph& graph, const HierarchyOptions& options, Context& context) {
  return Splitter(graph, options, context).run();
}

}  // namespace coterie
