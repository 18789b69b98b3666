// The number of communities, as the number of negative eigenvalues of the Bethe Hessian
// (r^2 - 1) I - r A + D, where r^2 = sum d^2 / sum d - 1 (Saade, Krzakala and Zdeborova 2014).
//
// With weights w, D has the sums of w^2 and the 1s become means of w^2. That is the weighted Bethe
// Hessian (Saade, Lelarge, Krzakala and Zdeborova 2016) to second order in w / r.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// At least 1 and at most `max_k`. With weights, it is the higher of the counts by strengths and by
// ranks. The solver widens its block only while every vector in it counts, and refuses a width that
// does not fit in memory.
// With two modes, it is the number in each. Direction takes no part.
int count_communities(const GraphSource& graph, int max_k, Context& context);

// The same at the other end of the spectrum, for groups that avoid themselves. Two modes have none.
int count_self_avoiding(const GraphSource& graph, int max_k, Context& context);

// The same for the communities that show in the net flow between them, such as those of a cycle.
// Its eigenvalues come in pairs, so the count can be one too low. Where nodes differ much in what
// they send and receive, it is too high.
int count_by_flow(const GraphSource& graph, int max_k, Context& context);

// The distinct numbers of blocks that those counts suggest, beginning with that of `communities`.
// With `generous`, one more than the count by flow is among them.
std::vector<int> count_blocks(const GraphSource& graph, int communities, int max_k, bool generous,
                              Context& context);

}  // namespace coterie
