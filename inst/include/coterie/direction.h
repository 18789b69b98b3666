// The direction of edges. A directed graph has the lists of its undirected one, in which a pair of
// nodes has one edge however they are linked, and beside each end an Arc that says which way that
// edge goes. So dropping direction costs nothing, and a mutual pair never counts as two pieces of
// evidence.
#pragma once

#include <cmath>

namespace coterie {

// Its size is the weight that the list's owner sends to the neighbour: 0 for none, and 1 in a graph
// without weights. It is negative if nothing comes back.
using Arc = float;

// An edge as one of its ends sees it.
enum Way { kSent, kReceived, kMutual, kWays };

inline Arc make_arc(float sent, bool receives) { return receives ? sent : -sent; }
inline float sent_weight(Arc arc) { return std::abs(arc); }
inline int way_of(Arc arc) { return int{arc >= 0} + int{arc > 0}; }
// As the other end sees it.
inline int opposite_way(int way) { return way == kMutual ? kMutual : kSent + kReceived - way; }

// How a method reads direction.
enum class Flow {
  kNone,    // the graph has none, or it is dropped for good
  kEither,  // it is there, but every edge counts alike
  kByWay,   // neighbours are counted apart for each Way
  kOut,     // only the edges that the owner sends count
  kIn,      // only those that it receives
  kNet,     // sent less received
};

// What an edge counts for under a flow.
inline float flow_factor(Flow flow, int way) {
  static constexpr float kFactors[][kWays] = {{1, 1, 1}, {1, 1, 1}, {1, 1, 1},
                                              {1, 0, 1}, {0, 1, 1}, {1, -1, 0}};
  return kFactors[static_cast<int>(flow)][way];
}

}  // namespace coterie
