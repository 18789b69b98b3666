// The graph that the search works on. Each of its nodes stands for a group of the input's nodes:
// at first a single one, and after coarsening a whole community or a part of one.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/parallel.h"
#include "graph/build.h"
#include "graph/list_loops.h"
#include "model/communities.h"
#include "model/partition.h"

namespace coterie {

// A list holds weights in single precision, which counts exactly only up to 2^24. The links between
// two groups that are heavier are also kept here.
constexpr double kLeastHeavyLinks = 1 << 24;
using HeavyLinks = std::map<std::pair<Node, Node>, double>;

class GroupGraph {
 public:
  // Each node is a group of one. It borrows `graph`.
  explicit GroupGraph(const Graph& graph);
  // With the weights as modularity takes them: raw, and a mutual pair as two edges.
  static GroupGraph by_raw_weight(const Graph& graph);
  // For a fit's record of a directed or two-mode graph, with or without its raw weights. A list
  // has twice what its owner sends, and rows send to columns. The search cannot use it.
  static GroupGraph one_way(const Graph& graph, WeightUse use);
  // `between` has the edges between the groups.
  GroupGraph(OwnedGraph between, std::vector<Group> groups, HeavyLinks heavy);

  const Graph& graph() const { return graph_; }
  Node nodes() const { return graph_.nodes(); }
  double volume() const { return volume_; }
  Group group(Node node) const {
    if (!groups_.empty()) return groups_[node];
    return {1, volumes_.empty() ? static_cast<double>(graph_.degree(node)) : volumes_[node], 0, 0,
            skews_.empty() ? 0 : skews_[node]};
  }
  // The weight of an end in the list of `node`, exactly.
  double links(Node node, Offset end) const {
    const double rounded = graph_.weight(end);
    if (rounded < kLeastHeavyLinks) return rounded;
    const auto found = heavy_.find({node, graph_.entries()[end]});
    return found == heavy_.end() ? rounded : found->second;
  }
  const HeavyLinks& heavy_links() const { return heavy_; }
  bool is_skewed() const { return skewed_; }

  // Of a graph that was made from groups.
  const std::vector<Group>& groups() const { return groups_; }
  // Adds to a group some nodes that have no edge to any group.
  void enlarge(Node node, const Group& detached) {
    groups_[node] = groups_[node].plus(detached, 0);
    volume_ += detached.volume;
  }

  // The edges between the groups as a graph in its own right, which borrows these lists: a group
  // is one node there, and its inner edges are gone.
  GroupGraph between_groups() const;

 private:
  OwnedGraph lists_;
  Graph graph_;
  std::vector<Group> groups_;    // empty for single nodes
  std::vector<double> volumes_;  // of single nodes with weights
  std::vector<double> skews_;    // of single nodes with direction or two modes
  HeavyLinks heavy_;
  double volume_ = 0;
  bool skewed_ = false;
};

// The nodes of each community, in ascending order.
class Members {
 public:
  Members(const Graph& graph, const Partition& partition);

  Span<Node> of(Label community) const {
    return {nodes_.data() + starts_[community], nodes_.data() + starts_[community + 1]};
  }
  Offset edge_ends(Label community) const { return edge_ends_[community]; }
  // Runs of communities, each with enough edges to be worth a task.
  Chunks<Label> chunks() const;

 private:
  std::vector<Node> starts_;
  std::vector<Node> nodes_;
  std::vector<Offset> edge_ends_;
};

// The weight of the edges from `node` to the nodes with this label.
inline double links_to(const Lists& graph, Node node, const Labels& labels, Label label) {
  if (graph.weights() == nullptr) {
    Node count = 0;
    for (const Node neighbor : graph.list(node)) count += labels[neighbor] == label;
    return count;
  }
  return with_weight_reader(graph, [&](const auto& weight) {
    double sum = 0;
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end)
      sum += weight(end) * static_cast<Weight>(labels[graph.entries()[end]] == label);
    return sum;
  });
}

// For each node, the weight of its edges to its own community.
Buffer<double> links_inside(const GroupGraph& fine, const Partition& partition, Context& context);

// Each community as one group.
std::vector<Group> sum_groups(const GroupGraph& fine, const Partition& partition,
                              const Buffer<double>& inside);
inline std::vector<Group> sum_groups(const GroupGraph& fine, const Partition& partition,
                                     Context& context) {
  return sum_groups(fine, partition, links_inside(fine, partition, context));
}

// The graph that a fit keeps has its lists in order. The search does not need that.
enum class ListOrder { kAscending, kAny };

// The graph whose nodes are the communities.
GroupGraph coarsen(const GroupGraph& fine, const Partition& partition, Context& context,
                   ListOrder order = ListOrder::kAscending);
// The same for several readings of one graph's weights, which share their misses of the cache.
std::vector<GroupGraph> coarsen_each(const std::vector<const GroupGraph*>& readings,
                                     const Partition& partition, Context& context,
                                     ListOrder order = ListOrder::kAscending);

}  // namespace coterie
