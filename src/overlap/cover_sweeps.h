// Lets the nodes choose their communities in turn until they settle, and scores the result.
#pragma once

#include <algorithm>

#include "coterie/context.h"
#include "overlap/node_choice.h"

namespace coterie {

// The edge ends whose nodes make a task for a thread. Even a small batch of a sweep has several.
inline Offset ends_in_task(const Lists& graph) {
  return std::clamp<Offset>(graph.end() / 512, 512, 8192);
}

struct SettledCover {
  Cover cover;
  SharePrior prior{};
  double evidence = 0;  // from cover_evidence()
  int sweeps = 0;
  bool converged = true;
};

// The nodes that are `awake` choose first, and then the neighbours of those that changed. The prior
// is learnt along the way, but for the first `fixed_sweeps`.
void settle_cover(const Graph& graph, SettledCover& state, Mask awake, int fixed_sweeps,
                  Context& context);

// A cover as it is, with its prior learnt and its evidence.
SettledCover assess_cover(const Graph& graph, Cover cover, Context& context);

// The log-probability of the graph and the cover, less that of a random graph with the same
// degrees.
double cover_evidence(const Graph& graph, const Cover& cover, const SharePrior& prior,
                      Context& context);

// What it costs to state a community's size and volume.
double cost_of_community(double volume);

// Whether the two have the same communities, whatever their shares.
bool same_communities(Span<Membership> a, Span<Membership> b);

}  // namespace coterie
