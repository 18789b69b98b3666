// The weights that come with a list of edges, on their way into a graph.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "coterie/context.h"
#include "graph/build.h"

namespace coterie {

// `values`, with one for each of `edges` or none at all, in the same pieces.
WeightPieces cut_like(Span<double> values, const EdgePieces& edges);

// Removes the edges whose weight is 0 or below, and adds to the counts. Without weights it does
// nothing.
void sift_edges(EdgePieces& edges, WeightPieces& weights, WeightCounts& counts, Context& context);

// A graph holds its weights in single precision, as multiples of this power of 2. So any unit fits.
inline double weight_unit(double largest) {
  return largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}
inline Weight in_units(double weight, double unit) {
  return std::max(static_cast<Weight>(weight / unit), std::numeric_limits<Weight>::min());
}
// The way back. A weight that was typed with up to six digits returns as it was.
double from_units(Weight weight, double unit);

// Whether the `values` beside a graph's lists are finite, above 0 and the same at both ends of each
// edge. The last is tested by a checksum.
bool are_weights(const Graph& graph, const double* values, Context& context);
bool are_weights(const Graph& graph, const Weight* values, Context& context);

// As build_graph(), for a matrix's entries. Without direction, those of a symmetric matrix are
// each half of an edge.
BuiltGraph build_from_entries(Node n, EdgePieces entries, WeightPieces weights, Kept kept,
                              Context& context);

}  // namespace coterie
