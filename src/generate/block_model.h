// Graphs from the stochastic block model, with or without degree correction.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "graph/build.h"

namespace coterie {

// Nodes i < j are joined independently with probability min(1, w_i w_j probs(z_i, z_j)).
struct BlockModel {
  std::vector<Node> sizes;
  Matrix probs;
  Span<double> activities;  // w, block after block; empty means all 1
  // Above 0, that many of the blocks are rows, and are joined only to the others. Rows then come
  // before columns. With direction the rows and the columns are the same nodes, as they send and as
  // they receive.
  int row_blocks = 0;
  bool directed = false;
};

struct SampledBlocks {
  OwnedGraph lists;          // the nodes are in random order
  std::vector<Node> places;  // where each node of the model went
};

SampledBlocks sample_block_model(const BlockModel& model, Context& context);

}  // namespace coterie
