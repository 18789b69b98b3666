// Which communities one node belongs to, given those of all the others.
//
// Each set of communities is scored by the probability of the node's neighbours under it, against
// that of random edges, with the shares integrated out, and times the set's prior. So a membership
// is a test: it stays only if it explains the edges better than chance and the node's other
// communities do, by more than it costs to state. Only the neighbours' communities are candidates.
#pragma once

#include <vector>

#include "multilevel/planted_model.h"
#include "overlap/cover_prior.h"
#include "overlap/node_edges.h"

namespace coterie {

// A set of communities for one node, with its shares fitted.
struct NodeFit {
  Memberships memberships;
  EndCounts ends;
  std::vector<double> rates;  // of each of the node's edges, relative to a random graph's
  double log_lik = 0;         // of those edges, against the random graph
  double log_shares = 0;      // what is lost by not knowing the shares
  double log_set = 0;         // the prior of the set

  double score() const { return log_lik + log_shares + log_set; }
};

// It holds the working memory, so each thread needs its own. A result lasts until the next call.
class NodeChooser {
 public:
  NodeChooser(const Lists& graph, const Cover& cover, const CoverModel& model)
      : cover_(cover), model_(model), node_(graph, cover) {}

  // The node's present communities, at their present shares.
  const NodeFit& assess(Node node);
  // The best set that adding, dropping and exchanging communities reaches from the present one.
  const NodeFit& choose(Node node);
  // After one of those: what the edge at this position in the node's list adds to its `log_lik`.
  double log_lik_of_edge(Node position) const;
  // The node's chance of being in each of its communities, in their order, and then in the few
  // likeliest others. It takes the other nodes' memberships as true.
  std::vector<Share> chances(Node node);
  // The same for the set that choose() has just returned.
  std::vector<Share> chances();

 private:
  // A membership to add or to drop, with a rough gain that leaves out the prior of the count.
  struct Step {
    Membership membership;
    double gain;
    int place;  // among the memberships, of one to drop
  };

  void start_from_cover(Node node, NodeEdges::Scope scope);
  void count_ends(NodeFit& fit) const;
  void fit_shares(NodeFit& fit, int rounds) const;
  Step best_addition(const NodeFit& fit, Span<Label> barred = {}) const;
  Step best_drop(const NodeFit& fit, int among) const;
  void fit_with(const NodeFit& from, Membership added, NodeFit& fit) const;
  void fit_without(const NodeFit& from, int place, NodeFit& fit) const;
  double most_without_communities() const;
  bool improve();
  void climb();

  const Cover& cover_;
  const CoverModel& model_;
  NodeEdges node_;
  NodeFit best_;
  NodeFit larger_;
  NodeFit smaller_;
};

}  // namespace coterie
