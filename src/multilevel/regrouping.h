// Moves that join several communities at once, or split one. Moves of single nodes and merges of
// pairs can reach neither: the pieces of a large, loose community each fit some accident of its
// edges, so that no two gain by merging, and the halves of a fused one must part all at once.
#pragma once

#include <functional>
#include <vector>

#include "multilevel/group_graph.h"
#include "passes/source.h"

namespace coterie {

// How the nodes of `communities` join, wherever that raises the evidence.
Partition join_several(const GroupGraph& communities);

// Each community of a partition as one group.
using SumGroups = std::function<std::vector<Group>(const Partition&)>;

// Cuts each large community along the leading eigenvector of its own edges, and keeps the cuts that
// raise the evidence. `totals` are those of `communities`. It passes over those that were
// `tried` before. Nodes may have kNoLabel.
Partition split_in_two(const GraphSource& graph, const Partition& communities,
                       const std::vector<Group>& totals, const Mask& tried, const SumGroups& sum,
                       Context& context);

}  // namespace coterie
