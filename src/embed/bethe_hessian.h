// The number of communities, as the number of negative eigenvalues of the Bethe Hessian
// (r^2 - 1) I - r A + D, where r^2 = sum d^2 / sum d - 1 (Saade, Krzakala and Zdeborova 2014).
//
// With weights w, D has the sums of w^2 and the 1s become means of w^2. That is the weighted Bethe
// Hessian (Saade, Lelarge, Krzakala and Zdeborova 2016) to second order in w / r.
#pragma once

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// At least 1 and at most `max_k`. With weights, it is the higher of the counts by strengths and by
// ranks. The solver widens its block only while every vector in it counts, and refuses a width that
// does not fit in memory.
int count_communities(const GraphSource& graph, int max_k, Context& context);

}  // namespace coterie
