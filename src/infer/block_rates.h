// How many edges a degree-corrected block model expects between two nodes, smoothed so that no pair
// is impossible.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "graph/build.h"
#include "model/partition.h"

namespace coterie {

// Each node's degree, and a little more: a node without edges may still be missing one. Without
// direction both are the same.
struct Activities {
  std::vector<double> sent;
  std::vector<double> received;
  double total = 0;  // of either

  explicit Activities(const Graph& graph);
};

// The edges between blocks are smoothed by Kneser and Ney's (1995) rule. Each pair that has some
// gives up a part of one, and that is shared out by how many others each block is linked to.
class BlockRates {
 public:
  // A node with kNoLabel is linked by chance alone. It borrows `activities`.
  BlockRates(const Graph& graph, const Activities& activities, Partition blocks);

  double operator()(Node from, Node to) const;

  // Up to `wanted` pairs without an edge, those with the highest rates among the blocks that share
  // an edge. Without direction, `from` is the smaller.
  std::vector<Edge> highest_unlinked(const Graph& graph, Offset wanted, Context& context) const;

 private:
  struct Block {
    double sent = 0;  // the activities of its members
    double received = 0;
    double targets = 0;  // how many blocks it sends to, and how many it receives from
    double sources = 0;
  };

  // What multiplies the two nodes' activities, where the blocks have so many edge `ends`.
  double affinity(Label from, Label to, double ends) const;

  const Activities* activities_;
  Partition blocks_;
  std::vector<Block> totals_;
  // The linked pairs of blocks: the targets of each, in ascending order, and the ends that lead
  // there.
  std::vector<Offset> starts_{0};
  Labels targets_;
  std::vector<float> ends_;
};

}  // namespace coterie
