// How much a directed block model learns from a node's balance of outgoing, incoming and mutual
// edges. Those three directions, as one node sees them, are called ways (coterie/direction.h).
//
// In some networks the balance tells the communities apart: one mostly sends and another mostly
// receives. But in most real networks every community has nodes that mostly send and nodes that
// mostly receive, and a model that relied on the balance would split the senders from the
// receivers.
//
// So the balance gets a weight from 0 to 1, called its trust. It is the inverse of the
// overdispersion, as in quasi-likelihood: the variance that chance alone would give the balance
// within a community, divided by the variance that is observed there. Pseudo-likelihood multiplies
// the balance's log-likelihood by the trust, and belief propagation uses WayShares. At a trust of 0
// both correct for the outgoing, incoming and mutual degrees separately. Which communities the
// edges of each way lead to always counts in full.
#pragma once

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/matrix.h"
#include "passes/source.h"

namespace coterie {

// The trust that these labels support. It is 1 for a graph without direction.
double measure_way_trust(const GraphSource& graph, const Labels& labels, int k, Context& context);

// For each node and way, a factor on the node's expected number of such edges. At a trust of 1
// every factor is 1, so all nodes have the balance of the whole graph. At a trust of 0 it is the
// node's observed number over the number that this balance would give it.
class WayShares {
 public:
  WayShares(const Graph& graph, double way_trust, Context& context);

  int ways() const { return multiples_.size() == 0 ? 1 : kWays; }
  int opposite(int way) const { return ways() == 1 ? 0 : opposite_way(way); }
  double overall(int way) const { return overall_[way]; }
  double multiple(Node node, int way) const {
    return ways() == 1 ? 1 : multiples_[Offset{node} * kWays + way];
  }

 private:
  double overall_[kWays] = {1, 0, 0};
  Buffer<float> multiples_;
};

// Each community's outgoing, incoming and mutual edge ends, from a marked matrix (marks.h).
Matrix ends_by_way(const Matrix& marked_ends);

// The log-likelihood of the edges' directions if every node had the balance of its community.
double way_log_likelihood(const Matrix& marked_ends);

}  // namespace coterie
