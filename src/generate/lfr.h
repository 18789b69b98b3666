// The benchmark graphs of Lancichinetti, Fortunato and Radicchi (2008), in which the degrees and
// the sizes of the communities both follow power laws.
#pragma once

#include "coterie/context.h"
#include "coterie/graph.h"
#include "graph/build.h"

namespace coterie {

struct LfrOptions {
  Node nodes = 0;
  double mixing = 0;  // the share of each node's edges that leave its community
  double mean_degree = 20;
  Node max_degree = 100;  // the density of degrees falls as 1 / degree^2, up to this
  Node min_size = 20;     // that of sizes falls as 1 / size, between these
  Node max_size = 500;
};

struct SampledLfr {
  OwnedGraph lists;  // the nodes are in random order
  Labels communities;
};

// Some number of communities within the sizes must add up to the nodes.
SampledLfr sample_lfr(const LfrOptions& options, Context& context);

}  // namespace coterie
