// Lets the nodes choose their communities in turn until they settle, and scores the result.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "overlap/node_choice.h"

namespace coterie {

// The edge ends whose nodes are worth a task for a thread.
constexpr Offset kEndsInTask = 1024;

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
