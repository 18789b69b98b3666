// Which communities one node belongs to, given those of all the others.
//
// Each set of communities is scored by the probability of the node's neighbours under it, against
// that of random edges, with the shares integrated out, and times the set's prior. So a membership
// is a test: it stays only if it explains the edges better than chance and the node's other
// communities do, by more than it costs to state. Only the neighbours' communities are candidates.
#pragma once

#include <vector>

#include "multilevel/planted_model.h"
#include "overlap/cover.h"
#include "overlap/cover_prior.h"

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
      : graph_(graph), cover_(cover), model_(model) {}

  // The node's present communities, at their present shares.
  const NodeFit& assess(Node node);
  // The best set that adding, dropping and exchanging communities reaches from the present one.
  const NodeFit& choose(Node node);
  // After one of those: the node's chance of being in each of its communities, in their order, and
  // then in the few likeliest others. It takes the other nodes' memberships as true.
  std::vector<Share> chances();
  // After one of those: what the edge at this position in the node's list adds to its `log_lik`.
  double log_lik_of_edge(Node position) const;

 private:
  // How many times likelier a community makes one of the node's edges than a random graph does.
  struct Ratio {
    Label community;
    Node position;
    double ratio;
  };
  struct Candidate {
    Label community;
    Span<Ratio> ratios;
    double log_prior;  // of its share of the other nodes' memberships
  };

  static double random_share(const NodeFit& fit);
  void gather(Node node);
  const Candidate* find(Label community) const;
  void start_from_cover(Node node);
  void count_ends(NodeFit& fit) const;
  double gain_by_saturation(double rate, std::size_t position) const;
  void fit_shares(NodeFit& fit, int rounds) const;
  Membership best_addition(const NodeFit& fit, Span<Label> barred = {}) const;
  int weakest(const NodeFit& fit, int among) const;
  void fit_with(const NodeFit& from, Membership added, NodeFit& fit) const;
  void fit_without(const NodeFit& from, int place, NodeFit& fit) const;
  bool improve();
  void climb();

  const Lists& graph_;
  const Cover& cover_;
  const CoverModel& model_;
  double degree_ = 0;
  double mean_random_share_ = 0;
  // For each of the node's edges: its strength, its probability in a random graph, and its ratio as
  // a random edge.
  std::vector<double> weights_;
  std::vector<double> by_chance_;
  std::vector<double> random_ratios_;
  std::vector<Ratio> ratios_;
  std::vector<Candidate> candidates_;
  NodeFit best_;
  NodeFit larger_;
  NodeFit smaller_;
};

}  // namespace coterie
