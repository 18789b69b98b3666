// What the inner loops over lists of neighbours share.
#pragma once

#include "coterie/graph.h"

namespace coterie {

// Up to this many nodes, an array with a few numbers for each stays in the processor's cache, and
// asking for its entries ahead of time only costs time.
constexpr Node kMostCachedNodes = 1 << 16;

[[gnu::always_inline]] inline void prefetch_labels(Span<Node> nodes, const Labels& labels) {
  if (labels.size() <= kMostCachedNodes) return;
  for (const Node node : nodes) __builtin_prefetch(&labels[node]);
}

// Asks for the lists of the `nodes` after the i-th, which lie anywhere, and their neighbours'
// labels.
[[gnu::always_inline]] inline void prefetch_ahead(const Graph& graph, Span<Node> nodes, Offset i,
                                                  const Labels& labels) {
  constexpr Offset kAhead = 2;  // nodes between the steps: offset, list, labels, tally
  if (i + 3 * kAhead >= nodes.size()) return;
  graph.prefetch_offset(nodes[i + 3 * kAhead]);
  const Offset first = graph.offset(nodes[i + 2 * kAhead]);
  const Offset last = graph.offset(nodes[i + 2 * kAhead] + 1) - 1;
  __builtin_prefetch(graph.entries() + first);
  __builtin_prefetch(graph.entries() + last);
  if (graph.weights() != nullptr) {
    __builtin_prefetch(graph.weights() + first);
    __builtin_prefetch(graph.weights() + last);
  }
  prefetch_labels(graph.neighbors(nodes[i + kAhead]), labels);
}

// Calls use(weight), where weight(end) is lists.weight(end). It is compiled apart for each way of
// reading the weights, so that a loop inside `use` does not ask at every end which one applies.
template <class Use>
decltype(auto) with_weight_reader(const Lists& lists, const Use& use) {
  const Weight* weights = lists.weights();
  if (weights == nullptr) return use([](Offset /*end*/) { return Weight{1}; });
  if (lists.reading().use == WeightUse::kRaw) return use([=](Offset end) { return weights[end]; });
  return use([weights, reading = lists.reading()](Offset end) { return reading(weights[end]); });
}

}  // namespace coterie
