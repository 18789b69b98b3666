#include "graph/subgraph.h"

#include <algorithm>
#include <numeric>

#include "coterie/node_set.h"
#include "coterie/parallel.h"

namespace coterie {

AdjacencyLists select_lists(const Graph& graph, Span<Node> rows, Span<Node> columns,
                            Context& context) {
  const RankedNodeSet kept(graph.nodes(), columns);
  const auto size = static_cast<Node>(rows.size());
  const Chunks<Node> chunks = node_chunks(graph, rows);
  AdjacencyLists lists{Buffer<Offset>(Offset{size} + 1), {}};
  lists.offsets[0] = 0;
  std::vector<std::vector<Node>> parts(chunks.size());
  for_chunks(context, chunks, [&](NodeRange range) {
    std::vector<Node> part;
    std::vector<Node> found;
    for (Node i = range.begin; i < range.end; ++i) {
      found.resize(std::max<std::size_t>(found.size(), graph.degree(rows[i])));
      Offset count = 0;
      for (const Node neighbor : graph.neighbors(rows[i])) {
        found[count] = neighbor;
        count += kept.contains(neighbor);
      }
      for (Offset j = 0; j < count; ++j) part.push_back(kept.rank(found[j]));
      lists.offsets[i + 1] = count;
    }
    parts[range.index] = std::move(part);
  });
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  lists.neighbors = Buffer<Node>(lists.offsets[size]);
  for_chunks(context, chunks, [&](NodeRange range) {
    const std::vector<Node>& part = parts[range.index];
    std::copy(part.begin(), part.end(), lists.neighbors.data() + lists.offsets[range.begin]);
  });
  return lists;
}

}  // namespace coterie
