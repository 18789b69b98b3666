// The second stage of SPAR: from the anchors to a label for every node that they reach.
// The other nodes get kNoLabel.
#pragma once

#include "coterie/context.h"
#include "coterie/graph.h"
#include "growth/pruning.h"

namespace coterie {

// What decides between communities whose sources are equally near.
enum class Ties {
  kDegree,  // each node passes on its shares of the communities, times its degree; the heaviest
            // wins
  kRandom,  // a fair draw
};

// Gives each node without a label that of its nearest labelled node.
Labels spread_labels(const Graph& graph, Labels sources, int k, Ties ties, Context& context);

// Algorithm 2: the sources are the anchors' nodes of high degree.
Labels recover_by_distance(const Graph& graph, const Pruned& pruned, Ties ties, Context& context);

// Algorithm 6: the batches return in reverse order, and take their neighbours' majority.
Labels recover_by_reinsertion(const Graph& graph, const Pruned& pruned, Context& context);

}  // namespace coterie
