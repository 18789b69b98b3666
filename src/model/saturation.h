// Two hubs share at most one edge, where a degree-corrected model may expect several. So the blocks
// model gains from putting hubs apart in any graph, even a random one. This measures that gain.
#pragma once

#include <functional>
#include <vector>

#include "coterie/matrix.h"
#include "model/counts.h"

namespace coterie {

// In nats, and at least 0: where the blocks model reads the edges alone, and where it reads their
// directions too.
struct SaturationGains {
  double of_edges = 0;
  double with_direction = 0;
};

// Half the sum, over the edge ends `in_class`, of the log of the mean rate between their two
// blocks. `rates` are for two classes of node, relative to Poisson's law. `from` and `to` have the
// ends that each class, in a row, has in each block.
double gain_of_rates(const Matrix& rates, Matrix from, Matrix to, const Counts& counts,
                     const std::function<bool(const Cell&)>& in_class);

// The random simple graph with a graph's degrees, in which nodes i and j have an edge with odds
// x(i) x(j) (Park and Newman 2004). Nodes of one mode and of nearly the same degree form a class.
class Saturation {
 public:
  // Each step takes the odds halfway to those that would give a class its degree.
  static constexpr int kOddsSteps = 100;

  explicit Saturation(const GraphSource& graph);

  // How much likelier the edges between the blocks are in that graph than under Poisson's law, in
  // nats, and at least 0. `counts` are those of `blocks`, with Detail::kPairs.
  double gain(const Partition& blocks, const Counts& counts) const;

 private:
  int class_of(Node node) const;

  GraphSource graph_;
  std::vector<int> class_of_degree_;
  int in_mode_ = 0;  // classes
  Matrix rates_;     // for two classes, the chance of an edge over that under Poisson's law
};

}  // namespace coterie
