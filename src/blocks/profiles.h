// Every node's profile, kept up to date as labels change.
#pragma once

#include <vector>

#include "blocks/profile_table.h"
#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/count_kernel.h"
#include "coterie/matrix.h"
#include "passes/source.h"

namespace coterie {

class Profiles {
 public:
  // Every node has a label below k.
  Profiles(const GraphSource& graph, Labels labels, int k, Context& context);

  // Gives each node the label that `label_of_profile` holds for its profile, then brings the
  // profiles up to date. `movers` are the nodes whose label that changes, in ascending order.
  void relabel(const std::vector<Node>& movers, const Labels& label_of_profile, Context& context);

  const Labels& labels() const { return labels_; }
  // Profiles are numbered as they first appear, going through the nodes in order.
  const ProfileTable& table() const { return table_; }
  Node of(Node node) const { return profile_of_[node]; }

  // The edge ends between each pair of labels, and the nodes with each label: all, or those
  // with an edge.
  const Matrix& block_ends() const { return block_ends_; }
  std::vector<double> block_sizes(bool with_isolated) const;

 private:
  void count_all(Context& context);
  void count_around(const std::vector<Node>& movers, const Labels& label_of_profile,
                    Context& context);
  std::vector<Offset> count_on_workers(Context& context);
  void move_node(Node node, Label to);

  GraphSource graph_;
  int k_;
  Labels labels_;
  NeighborCounter counter_;
  ProfileTable table_;
  Labels profile_of_;
  Matrix block_ends_;
  std::vector<double> block_sizes_;  // of the nodes with an edge, then of the isolated ones

  double& size_of(Node node, Label label) {
    return block_sizes_[label + (graph_.degree(node) == 0 ? k_ : 0)];
  }
};

}  // namespace coterie
