// Two hubs share at most one edge, where a degree-corrected model may expect several. So the blocks
// model gains from putting hubs apart in any graph, even a random one. This measures that gain.
#pragma once

#include <vector>

#include "coterie/matrix.h"
#include "model/counts.h"

namespace coterie {

// The random simple graph with a graph's degrees, in which nodes i and j have an edge with odds
// x(i) x(j) (Park and Newman 2004). Nodes of one mode and of nearly the same degree form a class.
class Saturation {
 public:
  explicit Saturation(const GraphSource& graph);

  // How much likelier the edges between the blocks are in that graph than under Poisson's law, in
  // nats, and at least 0. `counts` are those of `blocks`, with Detail::kPairs.
  double gain(const Partition& blocks, const Counts& counts) const;

 private:
  int class_of(Node node) const;

  GraphSource graph_;
  std::vector<int> class_of_degree_;
  int in_mode_ = 0;  // classes
  Matrix rates_;     // for two classes, the chance of an edge over the product of their degrees
};

}  // namespace coterie
