#pragma once

#include <vector>

#include "coterie/context.h"
#include "graph/build.h"

namespace coterie {

// The ends of `edges` are any integers. Replaces each by its rank among the distinct ones, and
// returns those in ascending order.
std::vector<Node> rank_integer_ids(EdgePieces& edges, Context& context);

// Replaces each end by what `renumber` gives for it.
template <class Renumber>
void renumber_ends(EdgePieces& edges, Context& context, const Renumber& renumber) {
  context.run(static_cast<Offset>(edges.size()), [&](Offset piece) {
    for (Edge& edge : edges[piece]) edge = {renumber(edge.from), renumber(edge.to)};
  });
}

}  // namespace coterie
