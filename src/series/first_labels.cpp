#include "series/first_labels.h"

#include <limits>

#include "multilevel/tally.h"

namespace coterie {
namespace {

void spread_from_neighbours(const Graph& graph, Labels& labels, Context& context) {
  const auto has_label = [&](Node node) { return labels[node] != kNoLabel; };
  std::vector<Node> queue;
  Mask queued(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Span<Node> neighbors = graph.neighbors(node);
    if (has_label(node) || std::none_of(neighbors.begin(), neighbors.end(), has_label)) continue;
    queue.push_back(node);
    queued[node] = 1;
  }
  Tally tally(std::numeric_limits<Label>::max());
  for (Offset at = 0; at < static_cast<Offset>(queue.size()); ++at) {
    context.checkpoint(at);
    const Node node = queue[at];
    tally.start(graph.degree(node));
    for (const Node next : graph.neighbors(node)) {
      if (has_label(next)) {
        tally.add(0, 1, [&](Offset) { return Links{labels[next], 1}; });
      } else if (queued[next] == 0) {
        queue.push_back(next);
        queued[next] = 1;
      }
    }
    Offset best = 0;
    for (Offset i = 1; i < tally.size(); ++i)
      best = tally[i].weight > tally[best].weight ? i : best;
    labels[node] = tally[best].label;
  }
}

}  // namespace

Labels fill_labels(const Graph& graph, Labels labels, Structure structure, ModeLabels fallback,
                   Context& context) {
  if (structure == kCommunities) spread_from_neighbours(graph, labels, context);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (labels[node] == kNoLabel)
      labels[node] = fallback[graph.modes() ? graph.modes().of[node] : 0];
  }
  return labels;
}

}  // namespace coterie
