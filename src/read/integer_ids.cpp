#include "read/integer_ids.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace coterie {
namespace {

using IdTable = InternTable<Node>;

Span<Node> key_of(const Node& id) { return {&id, &id + 1}; }

struct Extent {
  Node lowest = std::numeric_limits<Node>::max();
  Node highest = std::numeric_limits<Node>::min();
  Offset ends = 0;

  void add(const Extent& other) {
    *this = {std::min(lowest, other.lowest), std::max(highest, other.highest), ends + other.ends};
  }
};

Span<Edge> edges_of(const EdgePieces& edges, EdgeSlice slice) {
  return {edges[slice.piece].data() + slice.begin, edges[slice.piece].data() + slice.end};
}

Extent measure_extent(const EdgeBatches& batches, Context& context) {
  Extent all;
  batches([&](EdgePieces& edges) {
    const std::vector<EdgeSlice> slices = slice_edges(edges);
    std::vector<Extent> parts(slices.size());
    context.run(static_cast<Offset>(slices.size()), [&](Offset i) {
      Extent part;
      for (const Edge edge : edges_of(edges, slices[i])) {
        // Once the bounds have settled, the processor always foresees this test.
        if (edge.from >= part.lowest && edge.from <= part.highest && edge.to >= part.lowest &&
            edge.to <= part.highest)
          continue;
        part.add({std::min(edge.from, edge.to), std::max(edge.from, edge.to), 0});
      }
      part.ends = 2 * edges_of(edges, slices[i]).size();
      parts[i] = part;
    });
    for (const Extent& part : parts) all.add(part);
  });
  return all;
}

// The ids, less the lowest. Each task fills a set of its own, as far as the sets stay small.
NodeSet mark_ids(const EdgeBatches& batches, const Extent& extent, Context& context) {
  constexpr Offset kMostSets = 4;
  const Offset lowest = extent.lowest;
  const Offset range = extent.highest - lowest + 1;
  const Offset count = std::clamp<Offset>(extent.ends / range, 1, kMostSets);
  std::vector<NodeSet> sets(count, NodeSet(range));
  batches([&](EdgePieces& edges) {
    const std::vector<EdgeSlice> slices = slice_edges(edges);
    context.run(count, [&, lowest](Offset task) {
      NodeSet& present = sets[task];
      for (Offset i = task; i < static_cast<Offset>(slices.size()); i += count) {
        context.checkpoint();
        for (const Edge edge : edges_of(edges, slices[i])) {
          present.insert(edge.from - lowest);
          present.insert(edge.to - lowest);
        }
      }
    });
  });
  for (Offset task = 1; task < count; ++task) sets[0].insert_all(sets[task]);
  return std::move(sets[0]);
}

template <class Visit>
void for_ends(const EdgeBatches& batches, Context& context, const Visit& visit) {
  batches([&](EdgePieces& edges) {
    for (const std::vector<Edge>& piece : edges) {
      context.checkpoint();
      for (const Edge edge : piece) {
        visit(edge.from);
        visit(edge.to);
      }
    }
  });
}

}  // namespace

// A bit for each possible id stays within the cache, unless the ids are few and far apart.
std::vector<Node> distinct_ids(const EdgeBatches& batches, Context& context) {
  const Extent extent = measure_extent(batches, context);
  if (extent.ends == 0) return {};
  const Offset lowest = extent.lowest;
  const Offset range = extent.highest - lowest + 1;
  if (range <= 8 * extent.ends) return mark_ids(batches, extent, context).list(lowest);
  IdTable table;
  for_ends(batches, context, [&](Node id) { table.insert(key_of(id), IdTable::hash(key_of(id))); });
  std::vector<Node> ids(table.size());
  for (Node i = 0; i < table.size(); ++i) ids[i] = table[i][0];
  std::sort(ids.begin(), ids.end());
  return ids;
}

IdRanks::IdRanks(Span<Node> ids) {
  if (ids.empty()) return;
  lowest_ = ids[0];
  const Offset range = ids[ids.size() - 1] - lowest_ + 1;
  if (range == ids.size()) return;
  if (range > 256 * ids.size()) {
    IdTable& table = scattered_.emplace();
    for (const Node& id : ids) table.insert(key_of(id), IdTable::hash(key_of(id)));
    return;
  }
  NodeSet present(range);
  for (const Node id : ids) present.insert(id - lowest_);
  dense_.emplace(std::move(present));
}

void IdRanks::renumber(EdgePieces& edges, Context& context) const {
  if (dense_) {
    const RankedNodeSet& present = *dense_;
    renumber_ends(edges, context, [&](Node id) { return present.rank(id - lowest_); });
  } else if (scattered_) {
    const IdTable& table = *scattered_;
    renumber_ends(edges, context,
                  [&](Node id) { return table.find(key_of(id), IdTable::hash(key_of(id))); });
  } else if (lowest_ != 0) {
    renumber_ends(edges, context,
                  [lowest = lowest_](Node id) { return static_cast<Node>(id - lowest); });
  }
}

std::vector<Node> rank_integer_ids(EdgePieces& edges, Context& context) {
  std::vector<Node> ids = distinct_ids([&](const auto& visit) { visit(edges); }, context);
  IdRanks(ids).renumber(edges, context);
  return ids;
}

}  // namespace coterie
