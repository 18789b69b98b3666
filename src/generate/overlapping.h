// Graphs whose communities overlap.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "graph/build.h"

namespace coterie {

// A node expects the share `mixing` of its degree in random edges, and divides the rest evenly
// among its communities. Each community, and the whole graph for the random edges, joins its pairs
// independently, in proportion to the product of what the two nodes expect there.
struct OverlapModel {
  Node nodes = 0;
  Label k = 1;
  Node overlapping = 0;  // how many nodes have several communities
  int memberships = 2;   // how many each of those has
  double mixing = 0;
  Span<double> degrees;  // that each node expects
};

struct SampledOverlap {
  OwnedGraph lists;
  std::vector<Labels> communities;  // of each node. The first ones form a partition of even sizes.
};

SampledOverlap sample_overlapping(const OverlapModel& model, Context& context);

}  // namespace coterie
