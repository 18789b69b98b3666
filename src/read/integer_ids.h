// Ids that are integers become nodes by their rank.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "coterie/context.h"
#include "coterie/node_set.h"
#include "graph/build.h"
#include "read/intern_table.h"

namespace coterie {

// Calls its argument for each batch of some edges. It may be called more than once.
using EdgeBatches = std::function<void(const std::function<void(EdgePieces&)>&)>;

// The distinct ends of the edges, in ascending order.
std::vector<Node> distinct_ids(const EdgeBatches& batches, Context& context);

class IdRanks {
 public:
  // `ids` ascend.
  explicit IdRanks(Span<Node> ids);
  // Replaces each end, which is one of the ids, by its place among them.
  void renumber(EdgePieces& edges, Context& context) const;

 private:
  Offset lowest_ = 0;
  std::optional<RankedNodeSet> dense_;  // with neither of these, the ids have no gaps
  std::optional<InternTable<Node>> scattered_;
};

// Both steps, for edges in memory. Returns the ids.
std::vector<Node> rank_integer_ids(EdgePieces& edges, Context& context);

// Replaces each end by what `renumber` gives for it.
template <class Renumber>
void renumber_ends(EdgePieces& edges, Context& context, const Renumber& renumber) {
  const std::vector<EdgeSlice> slices = slice_edges(edges);
  context.run(static_cast<Offset>(slices.size()), [&](Offset i) {
    Edge* piece = edges[slices[i].piece].data();
    std::transform(piece + slices[i].begin, piece + slices[i].end, piece + slices[i].begin,
                   [renumber](Edge edge) {
                     return Edge{renumber(edge.from), renumber(edge.to)};
                   });
  });
}

}  // namespace coterie
