// Starts for a graph in which the communities of some nodes are known (Zhang, Moore and Zdeborova
// 2014). `known` has a label for each node, or kNoLabel.
#pragma once

#include <optional>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "model/partition.h"

namespace coterie {

// The labels of `start`, renumbered to agree with the known ones as far as they can, and then with
// those put in.
Labels align_with_known(const Graph& graph, Labels start, const Labels& known, int k,
                        Context& context);

// The same for a start with any number of groups. Each takes the class that is commonest in it.
// Those without a known node take the labels that no class has, the largest first, while there are
// any.
Labels adopt_known(const Graph& graph, const Partition& start, const Labels& known, int k);

// The known labels, spread along the edges; or nothing, if that leaves a community empty.
std::optional<Labels> spread_known(const Graph& graph, const Labels& known, int k,
                                   Context& context);

}  // namespace coterie
