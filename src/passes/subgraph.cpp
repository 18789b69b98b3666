#include "passes/subgraph.h"

#include <algorithm>
#include <numeric>

#include "coterie/parallel.h"

namespace coterie {
namespace {

// visit(chunk, add) calls add(i, lists, row) for each row i of the result in that chunk.
template <class Visit>
OwnedLists select(Node size, const Chunks<Node>& chunks, const Visit& visit,
                  const RankedNodeSet& kept, Reading reading, Context& context) {
  const bool weighted = reading.use != WeightUse::kNone;
  OwnedLists result{Buffer<Offset>(Offset{size} + 1), {}, {}, reading};
  result.offsets[0] = 0;
  std::vector<std::vector<Node>> parts(chunks.size());
  std::vector<std::vector<Weight>> weights(chunks.size());
  context.run(static_cast<Offset>(chunks.size()), [&](Offset chunk) {
    std::vector<Node> part;
    std::vector<Node> found;
    std::vector<Weight> own_weights;
    visit(chunks[chunk], [&](Node i, const Lists& lists, Node row) {
      found.resize(std::max<std::size_t>(found.size(), lists.length(row)));
      Offset count = 0;
      for (const Node entry : lists.list(row)) {
        found[count] = entry;
        count += kept.contains(entry);
      }
      for (Offset j = 0; j < count; ++j) part.push_back(kept.rank(found[j]));
      result.offsets[i + 1] = count;
      for (Offset at = lists.offset(row); weighted && at < lists.offset(row + 1); ++at) {
        if (kept.contains(lists.entries()[at])) own_weights.push_back(lists.weights()[at]);
      }
    });
    parts[chunk] = std::move(part);
    weights[chunk] = std::move(own_weights);
  });
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  result.entries = Buffer<Node>(result.offsets[size]);
  if (weighted) result.weights = Buffer<Weight>(result.offsets[size]);
  context.run(static_cast<Offset>(chunks.size()), [&](Offset chunk) {
    const Offset first = result.offsets[chunks[chunk].begin];
    std::copy(parts[chunk].begin(), parts[chunk].end(), result.entries.data() + first);
    if (weighted)
      std::copy(weights[chunk].begin(), weights[chunk].end(), result.weights.data() + first);
  });
  return result;
}

}  // namespace

OwnedLists gather_lists(const GraphSource& graph, Span<Node> rows, Context& context) {
  OwnedLists lists{Buffer<Offset>(rows.size() + 1), {}, {}, graph.reading()};
  lists.offsets[0] = 0;
  for (Offset i = 0; i < rows.size(); ++i) {
    lists.offsets[i + 1] = lists.offsets[i] + graph.degree(rows[i]);
  }
  lists.entries = Buffer<Node>(lists.offsets[rows.size()]);
  if (graph.is_weighted()) lists.weights = Buffer<Weight>(lists.offsets[rows.size()]);
  for_chunks(context, graph.pieces_of(rows), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    for (Node i = range.begin; i < range.end; ++i) {
      const Span<Node> list = piece.neighbors(rows[i]);
      graph.check_ascending(range, list);
      std::copy(list.begin(), list.end(), lists.entries.data() + lists.offsets[i]);
      if (!graph.is_weighted()) continue;
      const Weight* weights = piece.lists().weights() + piece.lists().offset(piece.row(rows[i]));
      std::copy_n(weights, list.size(), lists.weights.data() + lists.offsets[i]);
    }
  });
  return lists;
}

OwnedLists select_lists(const GraphSource& graph, Span<Node> rows, const RankedNodeSet& kept,
                        Context& context) {
  const auto visit = [&](NodeRange range, const auto& add) {
    const Piece piece = graph.read(range);
    for (Node i = range.begin; i < range.end; ++i) add(i, piece.lists(), piece.row(rows[i]));
  };
  return select(static_cast<Node>(rows.size()), graph.pieces_of(rows), visit, kept, graph.reading(),
                context);
}

OwnedLists select_lists(const Lists& lists, const RankedNodeSet& kept, Context& context) {
  const auto visit = [&](NodeRange range, const auto& add) {
    for (Node row = range.begin; row < range.end; ++row) add(row, lists, row);
  };
  return select(lists.rows(), node_chunks(lists), visit, kept, lists.reading(), context);
}

}  // namespace coterie
