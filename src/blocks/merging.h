#pragma once

#include "coterie/context.h"
#include "coterie/matrix.h"
#include "passes/source.h"

namespace coterie {

// Merges labels below `groups` down to k, each time joining the two whose merger loses the least
// degree-corrected likelihood. Too many groups catch small communities that k of them would miss.
// With two modes, the first `row_groups` are the rows', and are merged down to the graph's row
// labels.
Labels merge_groups(const GraphSource& graph, Labels labels, int groups, int row_groups, int k,
                    Context& context);

// The same from the edge ends between the groups. Returns each group's label.
Labels merge_table(Matrix ends, int row_groups, int k, int row_labels, Context& context);

// The same, for as long as a merger loses less than `most_loss` nats, and `at_least_one` time if
// there is a pair to merge. The labels have gaps.
Labels merge_alike(Matrix ends, int row_groups, double most_loss, bool at_least_one,
                   Context& context);

}  // namespace coterie
