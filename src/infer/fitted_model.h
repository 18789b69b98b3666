// The degree-corrected block model of a fit, and graphs drawn from it. Node i sends an edge to
// another node j with probability min(1, a_i b_j w), where w belongs to their pair of blocks.
// Without direction, a and b are the same.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "graph/build.h"
#include "model/partition.h"

namespace coterie {

// Without direction each pair of blocks comes once.
struct BlockPair {
  Label from;
  Label to;
  double edges;
  double weight = 0;  // their total, or 0 in a graph without weights
};

// What a fit keeps of its graph.
struct FittedCounts {
  Partition blocks;
  std::vector<BlockPair> pairs;  // those that share an edge
  std::vector<double> sent;      // each node's degree, or with direction its out-degree
  std::vector<double> received;  // empty without direction
};

// The nodes as senders or as receivers: block after block, and in each the most active first.
struct Side {
  struct Member {
    Node node;
    double degree;
    double activity;
  };
  std::vector<Member> members;  // without those of degree 0
  std::vector<Node> starts;     // of each block

  Span<Member> block(Label label) const {
    return {members.data() + starts[label], members.data() + starts[label + 1]};
  }
};

struct FittedModel {
  std::vector<BlockPair> pairs;
  std::vector<double> affinities;  // w, for each of the pairs
  std::vector<Side> sides;         // the senders, and with direction then the receivers

  bool is_directed() const { return sides.size() == 2; }
  const Side& senders() const { return sides.front(); }
  const Side& receivers() const { return sides.back(); }
};

// Finds the activities and affinities under which every node's degree and every pair's edges are as
// expected. The degrees themselves would not do: a hub would lose the edges that it cannot have
// twice, and a small block those of each node to itself.
FittedModel calibrate_model(const FittedCounts& counts, Context& context);

struct DrawnEdges {
  std::vector<Edge> edges;
  std::vector<double> weights;  // exponential about their pair's mean; or empty
};

// It takes time in proportion to the nodes, the edges and the pairs.
DrawnEdges draw_edges(const FittedModel& model, Context& context);

}  // namespace coterie
