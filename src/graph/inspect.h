// One pass over arrays that came from outside, to learn whether they can be borrowed as a Graph.
#pragma once

#include <optional>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

struct ListReport {
  bool in_bounds = false;  // the lists can be read safely; if not, the other fields say nothing
  bool ascending = false;  // strictly, so no entry is repeated
  bool symmetric = false;
  Offset loops = 0;

  bool is_graph() const { return in_bounds && ascending && symmetric && loops == 0; }
};

// `lists` need not be valid, and its adjacency array has `entries` entries. Symmetry is tested by a
// 32-bit checksum, since looking up each entry's mirror would take as long as a fit.
// Entries lie below `bound`, which by default is the number of lists.
ListReport inspect_lists(const Lists& lists, Offset entries, Context& context,
                         std::optional<Node> bound = std::nullopt);

// Whether a graph's arcs are finite, and agree at the two ends of each edge, by a checksum.
bool are_arcs(const Graph& graph, Context& context);

struct ValueReport {
  Offset first_bad = -1;  // the first value that is missing, infinite or negative
  Offset zeros = 0;
  Offset weights = 0;  // values other than 0 and 1
};

ValueReport inspect_values(Span<double> values, Context& context);

}  // namespace coterie
