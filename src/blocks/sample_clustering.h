// The second step of predictive assignment, which clusters the sample.
#pragma once

#include "blocks/predictive.h"

namespace coterie {

// Nodes on which the eigenvectors say nothing get kNoLabel.
SpectralFit cluster_sample(const GraphSource& graph, Span<Node> sample, int k,
                           const PredictiveOptions& options, Context& context);

// Labels that put the whole sample into one community, or one for each mode.
Labels one_community_in(const GraphSource& graph, Span<Node> sample);

}  // namespace coterie
