// Searches for the partition with the most evidence under the blocks model, and so finds the number
// of blocks too. It starts from too many, and merges them in rounds, between which nodes move
// (Peixoto 2014). Then it halves the best blocks at random, and merges again.
#pragma once

#include <optional>
#include <vector>

#include "model/model.h"
#include "multilevel/effort.h"
#include "multilevel/planted_model.h"
#include "passes/fragments.h"

namespace coterie {

struct BlockOptions {
  std::optional<BlockNumbers> k;
  // Labels for every node. The search also starts at random, unless `only_from_start`.
  std::optional<Partition> start;
  bool only_from_start = false;
  bool brisk = false;  // whether it first tries the brisk Pace
  Effort effort = kNormalEffort;
};

// The model's graph is in memory. Each term is searched with and without, and the best is kept.
Blocks find_blocks(const Model& model, const BlockOptions& options, Context& context);

// Merges the blocks that only their degrees keep apart, and lets the nodes settle. With `keep_k`
// they only settle.
Blocks disregard_degrees(const Model& model, Blocks blocks, bool keep_k, Context& context);

struct BlockFit {
  Blocks blocks;
  ListedPosterior posterior;   // of each node, given all other labels
  std::vector<double> spread;  // each block's share of its mode, for the nodes that list nothing
};

// `model` and `blocks` are those of the `core`. The other nodes join their mode's largest block.
// `degrees` is as in BlockTerms.
BlockFit complete_blocks(const Graph& graph, const Core& core, const Model& model, Blocks blocks,
                         bool degrees, Context& context);

}  // namespace coterie
