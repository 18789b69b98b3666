// Every setting of the automatic choice. The first two belong to the one rule. All the others are
// the budget: they decide how much work is done, and never which answer is preferred.
#pragma once

#include <algorithm>
#include <cmath>

#include "passes/source.h"

namespace coterie::settings {

// Communities are kept if they have this share of the blocks' evidence. On real networks the blocks
// nearly always have more, because they part each community's core from its rim.
constexpr double kLeastShareOfBlocks = 0.5;
// The rule is put to the bulk, which lacks the smallest communities, up to this share of the nodes.
constexpr double kShareBesideBulk = 0.2;

// The spectral count stops here, and at kManyCommunities if a search has found as many.
constexpr int kMostCounted = 50;
constexpr int kManyCommunities = 16;
// A large graph with a lower triangle_ratio() has no small, dense groups for a search to find.
constexpr double kManyTriangles = 30;
// In edges times communities: about ten seconds of belief propagation.
constexpr double kMostRefiningWork = 5e7;
// In the same unit, and a tenth of a second: spectral starts, where the communities leave no doubt.
constexpr double kMostContestWorkWhenSure = 5e4;
// In block_work(): about a second, or a third of one where the communities leave no doubt.
constexpr double kMostBlockWork = 3e7;
constexpr double kMostBlockWorkWhenSure = 1e7;
// Above this many edges, a dense graph's eigenvectors cost more than a sample's start loses.
constexpr Offset kHugeEdges = 50000000;

// Belief propagation from every start would take over a second.
inline bool is_large(const GraphSource& graph, int k) {
  return static_cast<double>(graph.edges() + graph.nodes()) * std::max(k, 4) > 4e6;
}
// So dense that messages add nothing to counts of neighbours.
inline bool is_dense(const GraphSource& graph) { return graph.mean_degree() > 100; }
inline double block_work(const GraphSource& graph) {
  return static_cast<double>(graph.edges() + graph.nodes()) * std::sqrt(graph.edges());
}

}  // namespace coterie::settings
