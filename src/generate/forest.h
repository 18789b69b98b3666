// Trees that grow by preferential attachment, under Erdos-Renyi noise.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "graph/build.h"

namespace coterie {

// A new node joins node v with probability proportional to degree(v) + alpha.
struct ForestModel {
  std::vector<Node> sizes;  // of the groups that grow apart from each other
  int trees_per_group = 1;  // each starts as one edge; a group's later nodes choose among all of it
  double alpha = 0;         // above -1; infinity is uniform attachment
  double theta = 0;         // the probability of a noise edge between any two nodes
};

// The nodes are in random order.
struct SampledForest {
  struct Place {
    Node parent;  // kNoNode for a root
    Label tree;
    Node arrival;  // within the tree, from 0
    Node depth;
  };
  OwnedGraph lists;
  Buffer<Place> places;
};

SampledForest sample_forest(const ForestModel& model, Context& context);

}  // namespace coterie
