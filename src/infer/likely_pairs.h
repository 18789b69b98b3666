// The pairs that may be the likeliest missing edges, found without visiting all pairs.
#pragma once

#include <vector>

#include "infer/pair_features.h"

namespace coterie {

// The `wanted` best pairs without an edge by each of several cheap measures: the models' rates, the
// degrees, paths of two and of three steps, and edges that are not returned. None comes twice.
// Without direction, `from` is the smaller.
std::vector<Edge> find_likely_pairs(const PairFeatures& features, Offset wanted, Context& context);

}  // namespace coterie
