// The partitions that the two objectives lead to: where the search starts, and how often it runs.
#pragma once

#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

// A partition with its value under an objective.
struct Scored {
  Partition partition;
  double score = 0;
};

// Moves single nodes while that raises modularity, and merges nothing.
Partition settle_by_modularity(const GroupGraph& graph, Partition start, double resolution,
                               Context& context);

// Each searches from `start`, and ends no lower. With `keep_k`, the number of communities stays.
Scored raise_modularity(const GroupGraph& graph, Partition start, double resolution, bool keep_k,
                        Context& context);
Scored raise_evidence(const GroupGraph& graph, Partition start, bool keep_k, Context& context);

// The highest evidence that several starts reach. It is one community unless that is above 0.
Scored find_best_evidence(const GroupGraph& graph, Context& context);

// Whether the evidence of these communities exceeds what it costs to state their labels once more.
// Then most nodes are sure of their labels, and a greedy search does as well as any.
bool is_decisive(const GroupGraph& graph, const Scored& found);
bool is_decisive(const std::vector<Group>& communities, double evidence);

// On a very sparse graph, cutting the light edges gives some evidence by strengths even where the
// weights are noise. So weak evidence must also be above 0 for the edges alone plus their marks,
// which is a proper likelihood. Without weights it always survives.
bool survives_marks(const GroupGraph& graph, const Scored& found, Context& context);

}  // namespace coterie
