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

// Multiplies k probabilities by odds, and scales them to a sum of 1. One of 0 stays so.
void apply_odds(double* probs, const double* log_odds, int k);

// Neighbours with kNoLabel do not count. `log_odds` is empty, or has a column for each of the
// `nodes`, with what else is known of it.
Predictions predict(const Mixture& mixture, const Graph& graph, Span<Node> nodes,
                    const Labels& labels, const Matrix& log_odds, Context& context);

}  // namespace coterie
