#include "graph/integer_ids.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "coterie/node_set.h"
#include "graph/intern_table.h"

namespace coterie {
namespace {

// A bit for each possible id, and a running count of the bits, give ranks from within the cache.
std::vector<Node> rank_dense_ids(EdgePieces& edges, Offset lowest, Offset range, Context& context) {
  NodeSet present(range);
  for (const std::vector<Edge>& piece : edges) {
    context.checkpoint();
    for (const Edge edge : piece) {
      if (!present.contains(edge.from - lowest)) present.insert(edge.from - lowest);
      if (!present.contains(edge.to - lowest)) present.insert(edge.to - lowest);
    }
  }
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
  std::vector<Edge> spans(edges.size(),
                          {std::numeric_limits<Node>::max(), std::numeric_limits<Node>::min()});
  const auto widen = [](Edge& span, Node low, Node high) {
    span = {std::min(span.from, low), std::max(span.to, high)};
  };
  context.run(static_cast<Offset>(edges.size()), [&](Offset piece) {
    Edge span = spans[piece];
    for (const Edge edge : edges[piece])
      widen(span, std::min(edge.from, edge.to), std::max(edge.from, edge.to));
    spans[piece] = span;
  });
  Offset ends = 0;
  for (std::size_t piece = 0; piece < edges.size(); ++piece) {
    widen(spans[0], spans[piece].from, spans[piece].to);
    ends += 2 * static_cast<Offset>(edges[piece].size());
  }
  if (ends == 0) return {};
  const Offset lowest = spans[0].from;
  const Offset range = spans[0].to - lowest + 1;
  return range <= 32 * ends ? rank_dense_ids(edges, lowest, range, context)
                            : rank_scattered_ids(edges, context);
}

}  // namespace coterie
