// The partitions that the two objectives lead to: where the search starts, and how often it runs.
#pragma once

#include "coterie/context.h"
#include "multilevel/effort.h"
#include "multilevel/group_graph.h"

namespace coterie {

// A partition with its value under an objective.
struct Scored {
  Partition partition;
  double score = 0;
};

// Moves single nodes while that raises modularity, and merges nothing.
Partition settle_by_modularity(const GroupGraph& graph, Partition start, double resolution,
                               Context& context, const Effort& effort);

// The same for the evidence. The number of communities stays.
Partition settle_by_evidence(const GroupGraph& graph, Partition start, Context& context);

// Each searches from `start`, and ends no lower. With `keep_k`, the number of communities stays.
Partition raise_modularity(const GroupGraph& graph, Partition start, double resolution, bool keep_k,
                           Context& context, const Effort& effort = kNormalEffort);
Scored raise_evidence(const GroupGraph& graph, Partition start, bool keep_k, Context& context,
                      const Effort& effort = kNormalEffort);

// Searches from what settle_by_modularity() gave, and again for as long as that pays.
Partition find_best_modularity(const GroupGraph& graph, Partition settled, double resolution,
                               Context& context, const Effort& effort);

// The highest evidence that several starts reach.
Scored find_best_evidence(const GroupGraph& graph, Context& context,
                          const Effort& effort = kNormalEffort);

// Joins and splits communities while that raises the evidence, and lets the nodes move after each.
Scored regroup(const GroupGraph& graph, Scored found, Context& context,
               const Effort& effort = kNormalEffort);

// Whether the evidence exceeds what it costs to state the labels once more. Then most nodes are
// sure of their labels, and a greedy search does as well as any.
bool is_decisive(const GroupGraph& graph, const Scored& found);

}  // namespace coterie
