// The bulk of a graph is what is left without its smallest communities. Evidence is one sum over
// the whole graph, in which a single clique can outweigh all that a large, sparse part shows. So
// whatever asks what kind of graph this is asks it of the bulk.
#pragma once

#include <vector>

#include "model/model.h"

namespace coterie {

struct Bulk {
  Partition partition;  // the bulk, as one community in each component, and the small communities
  std::vector<Node> aside;  // the nodes of the small ones
  double evidence = 0;      // of that partition, under the communities model
  // Whether the communities within the bulk have more evidence than their labels cost.
  bool decisive = false;
};

// The small communities hold up to `share` of the nodes. `evidence` is that of all the `groups`.
Bulk find_bulk(const Model& model, const Partition& groups, double evidence, double share);

}  // namespace coterie
