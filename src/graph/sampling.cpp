#include "graph/sampling.h"

#include <algorithm>
#include <utility>

#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "coterie/random.h"

namespace coterie {
namespace {

// The last nodes can take the draws almost for ever to find. The order in which they would turn up
// is that of exponential clocks, each with the rate at which its node is drawn.
void take_by_race(const Graph& graph, Node wanted, NodeSet& taken, Context& context) {
  using Clock = std::pair<double, Node>;
  const std::uint64_t seed = context.seed();
  std::vector<Clock> clocks = collect_chunks<Clock>(
      context, node_chunks(graph), [&](NodeRange range, std::vector<Clock>& found) {
        Random random(seed, range.index);
        for (Node node = range.begin; node < range.end; ++node) {
          if (taken.contains(node) || graph.degree(node) == 0) continue;
          double rate = 0;
          for (const Node neighbor : graph.neighbors(node)) rate += 1.0 / graph.degree(neighbor);
          found.emplace_back(random.exponential() / rate, node);
        }
      });
  const auto last = clocks.begin() + std::min<Offset>(wanted, static_cast<Offset>(clocks.size()));
  std::nth_element(clocks.begin(), last, clocks.end());
  std::for_each(clocks.begin(), last, [&](Clock clock) { taken.insert(clock.second); });
}

}  // namespace

// Floyd's algorithm.
std::vector<Node> sample_uniformly(Node n, Node size, Context& context) {
  Random random(context.seed());
  NodeSet taken(n);
  for (Node last = n - size; last < n; ++last) {
    const Node node = random.below(last + 1);
    taken.insert(taken.contains(node) ? last : node);
  }
  return taken.list();
}

std::vector<Node> sample_neighbors(const Graph& graph, Node size, Context& context) {
  Random random(context.seed());
  NodeSet taken(graph.nodes());
  Node wanted = size;
  for (Offset draw = 0; wanted > 0 && draw < 4 * Offset{size}; ++draw) {
    context.checkpoint(draw);
    const Node node = random.below(graph.nodes());
    if (graph.degree(node) == 0) continue;
    const Node neighbor = graph.neighbors(node)[random.below(graph.degree(node))];
    wanted -= !taken.contains(neighbor);
    taken.insert(neighbor);
  }
  if (wanted > 0) take_by_race(graph, wanted, taken, context);
  return taken.list();
}

}  // namespace coterie
