#include "graph/integer_ids.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "coterie/node_set.h"
#include "graph/intern_table.h"

namespace coterie {
namespace {

template <class Visit>
void for_ends(const EdgePieces& edges, Context& context, const Visit& visit) {
  for (const std::vector<Edge>& piece : edges) {
    context.checkpoint();
    for (const Edge edge : piece) {
      visit(edge.from);
      visit(edge.to);
    }
  }
}

// A bit for each possible id, and a running count of the bits, give ranks from within the cache.
std::vector<Node> rank_dense_ids(EdgePieces& edges, Offset lowest, Offset range, Context& context) {
  NodeSet present(range);
  for_ends(edges, context, [&](Node id) { present.insert(id - lowest); });
  std::vector<Node> ids = present.list(lowest);
  if (static_cast<Offset>(ids.size()) == range) {
    renumber_ends(edges, context, [&](Node id) { return static_cast<Node>(id - lowest); });
  } else {
    const RankedNodeSet ranked(std::move(present));
    renumber_ends(edges, context, [&](Node id) { return ranked.rank(id - lowest); });
  }
  return ids;
}

std::vector<Node> rank_scattered_ids(EdgePieces& edges, Context& context) {
  InternTable<Node> table;
  const auto intern = [&](Node id) {
    const Span<Node> key(&id, &id + 1);
    return table.insert(key, InternTable<Node>::hash(key));
  };
  for (std::vector<Edge>& piece : edges) {
    context.checkpoint();
    for (Edge& edge : piece) edge = {intern(edge.from), intern(edge.to)};
  }
  std::vector<std::pair<Node, Node>> sorted(table.size());
  for (Node i = 0; i < table.size(); ++i) sorted[i] = {table[i][0], i};
  std::sort(sorted.begin(), sorted.end());
  std::vector<Node> ids(table.size());
  std::vector<Node> ranks(table.size());
  for (Node rank = 0; rank < table.size(); ++rank) {
    ids[rank] = sorted[rank].first;
    ranks[sorted[rank].second] = rank;
  }
  renumber_ends(edges, context, [&](Node i) { return ranks[i]; });
  return ids;
}

}  // namespace

std::vector<Node> rank_integer_ids(EdgePieces& edges, Context& context) {
  Node lowest = std::numeric_limits<Node>::max();
  Node highest = std::numeric_limits<Node>::min();
  Offset ends = 0;
  for_ends(edges, context, [&](Node id) {
    lowest = std::min(lowest, id);
    highest = std::max(highest, id);
    ++ends;
  });
  if (ends == 0) return {};
  const Offset range = Offset{highest} - lowest + 1;
  return range <= 32 * ends ? rank_dense_ids(edges, lowest, range, context)
                            : rank_scattered_ids(edges, context);
}

}  // namespace coterie
