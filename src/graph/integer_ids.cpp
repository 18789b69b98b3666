#include "graph/integer_ids.h"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "coterie/parallel.h"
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
  std::vector<std::uint64_t> present(divide_up(range, 64));
  for_ends(edges, context, [&](Node id) {
    present[(id - lowest) >> 6] |= std::uint64_t{1} << ((id - lowest) & 63);
  });
  std::vector<Node> ids;
  std::vector<Node> before(present.size());
  for (Offset word = 0; word < static_cast<Offset>(present.size()); ++word) {
    before[word] = static_cast<Node>(ids.size());
    for (std::uint64_t bits = present[word]; bits != 0; bits &= bits - 1) {
      ids.push_back(static_cast<Node>(lowest + 64 * word + __builtin_ctzll(bits)));
    }
  }
  if (static_cast<Offset>(ids.size()) == range) {
    renumber_ends(edges, context, [&](Node id) { return static_cast<Node>(id - lowest); });
  } else {
    renumber_ends(edges, context, [&](Node id) {
      const Offset word = (id - lowest) >> 6;
      const std::uint64_t below = (std::uint64_t{1} << ((id - lowest) & 63)) - 1;
      return before[word] + __builtin_popcountll(present[word] & below);
    });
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
