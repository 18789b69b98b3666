#include "passes/sampling.h"

#include <algorithm>
#include <utility>

#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "coterie/random.h"
#include "passes/pass.h"

namespace coterie {
namespace {

// The last nodes can take the draws almost for ever to find. The order in which they would turn up
// is that of exponential clocks, each with the rate at which its node is drawn.
void take_by_race(const GraphSource& graph, Node wanted, NodeSet& taken, Context& context) {
  using Clock = std::pair<double, Node>;
  const std::uint64_t seed = context.seed();
  std::vector<Clock> clocks = collect_chunks<Clock>(
      context, graph.pieces(), [&](NodeRange range, std::vector<Clock>& found) {
        const Piece piece = graph.read(range);
        for (Node node = range.begin; node < range.end; ++node) {
          if (taken.contains(node) || graph.degree(node) == 0) continue;
          double rate = 0;
          for (const Node neighbor : piece.neighbors(node)) rate += 1.0 / graph.degree(neighbor);
          found.emplace_back(Random(seed, node).exponential() / rate, node);
        }
      });
  const auto last = clocks.begin() + std::min<Offset>(wanted, static_cast<Offset>(clocks.size()));
  std::nth_element(clocks.begin(), last, clocks.end());
  std::for_each(clocks.begin(), last, [&](Clock clock) { taken.insert(clock.second); });
}

// Entry places[i] of the list of nodes[i], where `nodes` ascend.
std::vector<Node> pick_entries(const GraphSource& graph, Context& context, const Labels& nodes,
                               const Labels& places) {
  return collect_chunks<Node>(context, graph.pieces_of(nodes),
                              [&](NodeRange range, std::vector<Node>& found) {
                                const Piece piece = graph.read(range);
                                for (Node i = range.begin; i < range.end; ++i) {
                                  found.push_back(piece.neighbors(nodes[i])[places[i]]);
                                }
                              });
}
const Pass kPickEntries("pick entries", pick_entries);

// The neighbours that `draws` draws lead to, in the order drawn.
std::vector<Node> draw_neighbors(const GraphSource& graph, Offset draws, Random& random,
                                 Context& context) {
  std::vector<std::pair<Node, Node>> owners;  // each node drawn, and its turn
  std::vector<Node> found;                    // first the place in its list, then what is there
  const std::optional<Graph>& resident = graph.resident();
  for (Offset draw = 0; draw < draws; ++draw) {
    context.checkpoint(draw);
    const Node node = random.below(graph.nodes());
    if (graph.degree(node) == 0) continue;
    const Node place = random.below(graph.degree(node));
    if (!resident) owners.emplace_back(node, static_cast<Node>(found.size()));
    found.push_back(resident ? resident->neighbors(node)[place] : place);
  }
  if (owners.empty()) return found;
  std::sort(owners.begin(), owners.end());
  Labels nodes;
  Labels places;
  for (const auto& [node, turn] : owners) {
    nodes.push_back(node);
    places.push_back(found[turn]);
  }
  const Labels entries = kPickEntries(graph, context, nodes, places);
  for (std::size_t i = 0; i < owners.size(); ++i) found[owners[i].second] = entries[i];
  return found;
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

std::vector<Node> sample_neighbors(const GraphSource& graph, Node size, Context& context) {
  Random random(context.seed());
  NodeSet taken(graph.nodes());
  Node wanted = size;
  // Each batch costs a store one pass, so it has draws to spare.
  for (Offset left = 4 * Offset{size}; wanted > 0 && left > 0;) {
    const Offset draws = std::min({left, Offset{wanted} + size / 4 + 16, Offset{1} << 26});
    left -= draws;
    for (const Node neighbor : draw_neighbors(graph, draws, random, context)) {
      wanted -= !taken.contains(neighbor);
      taken.insert(neighbor);
      if (wanted == 0) break;
    }
  }
  if (wanted > 0) take_by_race(graph, wanted, taken, context);
  return taken.list();
}

}  // namespace coterie
