#include "graph/triangles.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

constexpr Offset kSampledEnds = 1 << 13;
// Added to the triangles that chance would give the sample, so that a stray few do not count.
constexpr double kStrayTriangles = 2;

Offset common_neighbors(Span<Node> shorter, Span<Node> longer) {
  if (shorter.size() > longer.size()) std::swap(shorter, longer);
  Offset common = 0;
  const Node* at = longer.begin();
  for (const Node node : shorter) {
    at = std::lower_bound(at, longer.end(), node);
    common += at != longer.end() && *at == node;
  }
  return common;
}

}  // namespace

double triangle_ratio(const Graph& graph, Context& context) {
  if (graph.edges() == 0) return 0;
  // Dense graphs have triangles enough in fewer edges.
  const auto wanted = static_cast<Offset>(kSampledEnds * std::min(1.0, 20 / graph.mean_degree()));
  const Offset step = std::max<Offset>(graph.edge_ends() / std::max<Offset>(wanted, 256), 1);
  // The totals: triangles, the pairs of further ends at the sampled edges, and sum d (d - 1).
  const std::vector<double> totals =
      sum_chunks<double>(context, node_chunks(graph), 3, [&](NodeRange range, double* sums) {
        Offset end = divide_up(graph.offset(range.begin), step) * step;
        for (Node node = range.begin; node < range.end; ++node) {
          sums[2] += graph.degree(node) * (graph.degree(node) - 1.0);
          for (; end < graph.offset(node + 1); end += step) {
            const Node other = graph.entries()[end];
            sums[0] += static_cast<double>(
                common_neighbors(graph.neighbors(node), graph.neighbors(other)));
            sums[1] += (graph.degree(node) - 1.0) * (graph.degree(other) - 1.0);
          }
        }
      });
  const double by_chance = totals[1] * totals[2] / std::pow(graph.edge_ends(), 2);
  return totals[0] / (by_chance + kStrayTriangles);
}

}  // namespace coterie
