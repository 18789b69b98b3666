// How far a block model may trust the ways of a node's edges: how many it sends, and how many it
// receives. Where direction follows the communities, those shares tell them apart. But in most real
// networks some nodes just send and others just receive, whatever their community, and a model that
// trusted the shares would part the two.
//
// So they count by a trust from 0 to 1, as in quasi-likelihood: chance alone would make them vary
// this much, over how much they do vary within the communities. Pseudo-likelihood multiplies their
// log-likelihood by it, and belief propagation uses WayShares. At 0 either is degree-corrected for
// each way apart. Where each way leads always counts in full.
#pragma once

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/matrix.h"
#include "passes/source.h"

namespace coterie {

// 1 for a graph without direction.
double measure_way_trust(const GraphSource& graph, const Labels& labels, int k, Context& context);

// How each node's activity divides among the ways, as a multiple of how all edge ends divide. At
// trust 1 that multiple is 1, and the ways need no activities of their own; at trust 0 it is just
// what the node's edges show.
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

// The edge ends that each community has with each way, from a marked matrix that counts by way.
Matrix ends_by_way(const Matrix& marked_ends);

// The log-likelihood of the ways, were each community's shares those of its nodes.
double way_log_likelihood(const Matrix& marked_ends);

}  // namespace coterie
