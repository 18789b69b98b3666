// The number of communities, as the number of negative eigenvalues of the Bethe Hessian
// (r^2 - 1) I - r A + D, where r^2 = sum d^2 / sum d - 1 (Saade, Krzakala and Zdeborova 2014).
#pragma once

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// At least 1 and at most `max_k`. The solver widens its block only while every vector in it counts,
// and refuses a width that does not fit in memory.
int count_communities(const GraphSource& graph, int max_k, Context& context);

}  // namespace coterie
