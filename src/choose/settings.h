// Every setting of the automatic choice. The first four belong to the rules. All the others are
// the budget: they decide how much work is done, and never which answer is preferred.
#pragma once

#include <cmath>

#include "choose/choice.h"

namespace coterie::settings {

// Communities are kept if they have this share of the blocks' evidence. On real networks the blocks
// nearly always have more, because they part each community's core from its rim.
constexpr double kLeastShareOfBlocks = 0.5;
// The rule is put to the bulk, which lacks the smallest communities, up to this share of the nodes.
constexpr double kShareBesideBulk = 0.2;
// Candidates whose evidence differs by fewer nats are the same, up to rounding.
constexpr double kTie = 1e-3;
// With covariates, two groups are one community unless keeping them apart gains more likelihood
// than chance would, and also about this many nats for each of their edges.
constexpr double kLeastGainByEdge = 1e-3;

// The spectral count stops here, and at kManyCommunities if a search has found as many.
constexpr int kMostCounted = 50;
constexpr int kManyCommunities = 16;
// A large graph with a lower triangle_ratio() has no small, dense groups for a search to find.
constexpr double kManyTriangles = 30;
// In sweep_work(): about ten seconds of belief propagation from a search's labels; a second of it
// from every start; a third of one for one more block; and a tenth where the communities are sure.
constexpr double kMostRefiningWork = 5e7;
constexpr double kMostThoroughWork = 4e6;
constexpr double kMostWorkForOneMore = 2e5;
constexpr double kMostContestWorkWhenSure = 5e4;
// About a tenth of a second of belief propagation from labels that are sure already.
constexpr double kMostRefiningWorkWhenSure = 3e5;
// About a second of the search for blocks, or a third of one where the communities are sure.
constexpr double kMostBlockWork = 3e7;
constexpr double kMostBlockWorkWhenSure = 1e7;
// Above this many edges, a dense graph's eigenvectors cost more than a sample's start loses.
constexpr Offset kHugeEdges = 50000000;
// k-means makes at most so many clusters of the covariates, after so many steps of smoothing.
constexpr int kMostClustered = 64;
constexpr int kWalkSteps = 10;
// About a third of a second of belief propagation from each of those starts.
constexpr double kMostWorkForEveryStart = 3e5;

inline double sweep_work(const GraphSource& graph, double k) {
  return static_cast<double>(graph.edges() + graph.nodes()) * k;
}
inline bool is_large(const GraphSource& graph, int k) {
  return sweep_work(graph, std::max(k, 4)) > kMostThoroughWork;
}
// So dense that messages add nothing to counts of neighbours.
inline bool is_dense(const GraphSource& graph) { return graph.mean_degree() > 100; }

// That search begins with about as many blocks as the root of the edges.
inline bool can_search_blocks(const GraphSource& graph, int k, bool sure) {
  const double work = sweep_work(graph, std::sqrt(graph.edges()));
  return sure ? k <= kMostCounted && work <= kMostBlockWorkWhenSure : work <= kMostBlockWork;
}

inline bool can_hold(const GraphSource& graph, double bytes, const AutoOptions& options) {
  return bytes <= options.memory && !graph.is_distributed() &&
         (graph.resident() || bytes + loaded_bytes(graph) <= options.memory_limit);
}

// A graph is streamed where the searches would not fit in memory, or would add nothing.
inline bool should_load(const GraphSource& graph, const AutoOptions& options, Context& context) {
  const int k = most_k(options.k);
  const double bytes = multilevel_bytes(graph.nodes(), static_cast<double>(graph.edges()));
  const bool needless = k > 0 && k <= kMostCounted && is_large(graph, k) && is_dense(graph);
  const bool streams = options.known.empty() && k <= kMostDenseCommunities;
  if (streams && (needless || !can_hold(graph, bytes, options))) return false;
  context.check_memory(bytes + loaded_bytes(graph), "The multilevel search", "Give a smaller `k`.");
  return true;
}

inline Route route_for(const GraphSource& graph, bool loaded, int k, const AutoOptions& options) {
  const bool large = is_large(graph, k);
  const double bytes = belief_bytes(graph.nodes(), static_cast<double>(graph.edges()), k);
  const bool messages = loaded && graph.edges() < kMostBeliefEdges && !(large && is_dense(graph)) &&
                        can_hold(graph, bytes, options);
  if (!messages && options.known.empty()) return Route::kLean;
  return large ? Route::kRacing : Route::kThorough;
}

}  // namespace coterie::settings
