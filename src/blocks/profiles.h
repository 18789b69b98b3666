// A node's profile is its row of block sums: how many of its neighbours carry each label. A sparse
// graph has few distinct profiles, so each is stored once, with the number of nodes that have it.
#pragma once

#include <cstdint>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/count_kernel.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "graph/intern_table.h"

namespace coterie {

// A profile lists its non-zero counts, by ascending label.
struct LabelCount {
  Label label;
  std::int32_t count;
};
using Profile = Span<LabelCount>;

class Profiles {
 public:
  // Every node has a label below k.
  Profiles(const Graph& graph, Labels labels, int k, Context& context);

  // Gives each node the label that `label_of_profile` holds for its profile, then brings the
  // profiles up to date. `movers` are the nodes whose label that changes.
  void relabel(const std::vector<Node>& movers, const Labels& label_of_profile, Context& context);

  int k() const { return k_; }
  const Labels& labels() const { return labels_; }

  // Profiles that no node has any more stay in the numbering, with weight 0.
  Node size() const { return table_.size(); }
  Profile operator[](Node id) const { return table_[id]; }
  Node weight(Node id) const { return weights_[id]; }
  Node of(Node node) const { return profile_of_[node]; }

  // The edge ends between each pair of labels, and the nodes with each label: all, or those
  // with an edge.
  const Matrix& block_ends() const { return block_ends_; }
  std::vector<double> block_sizes(bool with_isolated) const;

 private:
  void rebuild(Context& context);
  void move_node(Node node, Label to);
  template <class NodeAt>
  void look_up(Node count, const NodeAt& node_at, double* block_ends, Context& context);

  Graph graph_;
  int k_;
  Labels labels_;
  NeighborCounter counter_;
  InternTable<LabelCount> table_;
  std::vector<Node> weights_;
  Buffer<Node> profile_of_;
  Matrix block_ends_;
  std::vector<double> block_sizes_;  // of the nodes with an edge, then of the isolated ones

  double& size_of(Node node, Label label) {
    return block_sizes_[label + (graph_.degree(node) == 0 ? k_ : 0)];
  }
};

}  // namespace coterie
