// Labels for new nodes, from their edges to labelled ones.
#pragma once

#include <vector>

#include "blocks/mixture.h"
#include "coterie/context.h"

namespace coterie {

// Each node's likeliest community, its probability, and whether any neighbour bears on it.
struct Predictions {
  Labels labels;
  std::vector<double> probabilities;
  Mask informed;
};

// Neighbours with kNoLabel do not count.
Predictions predict(const Mixture& mixture, const Graph& graph, Span<Node> nodes,
                    const Labels& labels, Context& context);

}  // namespace coterie
