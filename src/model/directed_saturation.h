// What saturation.h measures, for a graph with direction. There chance also makes the edges between
// hubs mutual, and joins the nodes that mostly send to those that mostly receive.
#pragma once

#include <array>
#include <vector>

#include "model/saturation.h"

namespace coterie {

// The random simple graph in which node i sends an edge to j with odds x(i) y(j). Nodes that send
// and receive nearly as many edges form a class.
class DirectedSaturation {
 public:
  DirectedSaturation(const GraphSource& graph, Context& context);

  // `counts` are those of `blocks`, with Detail::kPairs.
  SaturationGains gains(const Partition& blocks, const Counts& counts) const;

 private:
  // These index the tables: a Way, or all the ways together.
  static constexpr int kAnyWay = kWays;

  std::vector<std::array<Node, kWays>> ends_;  // of each node
  Partition classes_;
  std::array<Matrix, kWays + 1> rates_;  // as in Saturation, for each kind of end
};

}  // namespace coterie
