// Leaves out a random share of a graph's edges.
#pragma once

#include <cstdint>

#include "coterie/context.h"
#include "graph/build.h"

namespace coterie {

// A series of thinned copies, in each of which an edge stays with probability `keep`. As in
// repeated cross-validation, successive copies leave out different edges until each has had its
// turn. So a few copies show what many independent ones would.
struct Thinning {
  double keep;
  std::uint64_t seed;
};

// The edges keep their weights. With direction, the two edges of a mutual pair stay or go
// independently. All the nodes stay.
OwnedGraph thin_edges(const Graph& graph, const Thinning& series, int copy, Context& context);

}  // namespace coterie
