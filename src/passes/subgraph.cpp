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
  OwnedLists result{Buffer<Offset>(Offset{size} + 1), {}, {}, reading};
  result.offsets[0] = 0;
  std::vector<std::vector<Node>> parts(chunks.size());
  std::vector<std::vector<Weight>> weights(chunks.size());
  std::vector<std::vector<Arc>> arcs(chunks.size());
  context.run(static_cast<Offset>(chunks.size()), [&](Offset chunk) {
    std::vector<Node> part;
    std::vector<Node> found;
    std::vector<Weight> own_weights;
    std::vector<Arc> own_arcs;
    visit(chunks[chunk], [&](Node i, const Lists& lists, Node row) {
      found.resize(std::max<std::size_t>(found.size(), lists.length(row)));
      Offset count = 0;
      for (const Node entry : lists.list(row)) {
        found[count] = entry;
        count += kept.contains(entry);
      }
      for (Offset j = 0; j < count; ++j) part.push_back(kept.rank(found[j]));
      result.offsets[i + 1] = count;
      const auto copy_kept = [&](const float* values, std::vector<float>& out) {
        for (Offset at = lists.offset(row); values != nullptr && at < lists.offset(row + 1); ++at) {
          if (kept.contains(lists.entries()[at])) out.push_back(values[at]);
        }
      };
      copy_kept(lists.weights(), own_weights);
      copy_kept(lists.arcs(), own_arcs);
    });
    parts[chunk] = std::move(part);
    weights[chunk] = std::move(own_weights);
    arcs[chunk] = std::move(own_arcs);
  });
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  result.make_room(result.offsets[size]);
  context.run(static_cast<Offset>(chunks.size()), [&](Offset chunk) {
    const auto place = [&](const auto& part, auto& whole) {
      if (part.empty()) return;
      std::copy(part.begin(), part.end(), whole.data() + result.offsets[chunks[chunk].begin]);
    };
    place(parts[chunk], result.entries);
    place(weights[chunk], result.weights);
    place(arcs[chunk], result.arcs);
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
  lists.make_room(lists.offsets[rows.size()]);
  for_chunks(context, graph.pieces_of(rows), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    for (Node i = range.begin; i < range.end; ++i) {
      const Span<Node> list = piece.neighbors(rows[i]);
      graph.check_ascending(range, list);
      std::copy(list.begin(), list.end(), lists.entries.data() + lists.offsets[i]);
      const auto copy = [&](const float* values, Buffer<float>& out) {
        if (values == nullptr) return;
        std::copy_n(values + piece.lists().offset(piece.row(rows[i])), list.size(),
                    out.data() + lists.offsets[i]);
      };
      copy(piece.lists().weights(), lists.weights);
      copy(piece.lists().arcs(), lists.arcs);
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

OwnedGraph induced_subgraph(const GraphSource& graph, Span<Node> nodes, Context& context) {
  OwnedGraph part{select_lists(graph, nodes, RankedNodeSet(graph.nodes(), nodes), context)};
  if (!graph.modes()) return part;
  for (const Node node : nodes) part.modes.push_back(graph.modes().of[node]);
  part.row_labels = graph.modes().row_labels;
  return part;
}

OwnedLists select_lists(const Lists& lists, const RankedNodeSet& kept, Context& context) {
  const auto visit = [&](NodeRange range, const auto& add) {
    for (Node row = range.begin; row < range.end; ++row) add(row, lists, row);
  };
  return select(lists.rows(), node_chunks(lists), visit, kept, lists.reading(), context);
}

}  // namespace coterie
