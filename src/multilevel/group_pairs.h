// A graph of groups as the list of its linked pairs, which is what a fit keeps of it.
#pragma once

#include <vector>

#include "coterie/matrix.h"
#include "multilevel/group_graph.h"

namespace coterie {

// Calls visit(from, to, weight) for each linked pair, with from < to, in ascending order.
template <class Visit>
void for_pairs(const GroupGraph& groups, const Visit& visit) {
  const Graph& graph = groups.graph();
  for (Node from = 0; from < graph.nodes(); ++from) {
    for (Offset end = graph.offset(from); end < graph.offset(from + 1); ++end) {
      if (graph.entries()[end] > from) visit(from, graph.entries()[end], groups.links(from, end));
    }
  }
}

// In the same order, the weights that the pairs have in the lists of `to`.
std::vector<double> list_back_weights(const GroupGraph& groups);

// The way back. Group i has the next counts[i] entries of `to`, all above i.
GroupGraph graph_of_pairs(std::vector<Group> groups, Span<Node> counts, Span<Node> to,
                          Span<double> weights, Span<double> back_weights);

// The edge ends between each pair of the communities that `level` makes of the groups. For a
// one-way graph, they are twice what the rows send to the columns.
Matrix block_ends(const GroupGraph& groups, const Partition& level);

// The degree-corrected block model's block_log_likelihood(), for these groups as its communities.
double block_log_likelihood(const GroupGraph& groups);
// Its directed_log_likelihood(), for a one-way graph.
double directed_log_likelihood(const GroupGraph& groups);

}  // namespace coterie
