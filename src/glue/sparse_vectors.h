// R vectors that mostly hold one value, and store only the others. To R they are ordinary vectors:
// one is written out in full when something needs that, and it is saved in full.
#pragma once

#include "glue/bridge.h"

namespace coterie::r {

// 1, except at the ascending `places`, which have the `values`.
SEXP mostly_ones(Node size, Span<Node> places, const std::vector<double>& values);

// The flags, stored by whichever value is the rarer. Below `fewest` flags it is an ordinary vector.
SEXP mostly_alike(const Mask& flags, Node fewest, Context& context);

}  // namespace coterie::r
