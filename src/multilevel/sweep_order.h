// The orders in which a sweep visits the nodes.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "coterie/parallel.h"
#include "coterie/random.h"

namespace coterie {

// By ascending degree, and at random among equal degrees. The processor can then foresee how long
// each loop over a list will run.
inline std::vector<Node> by_degree(const Graph& graph, Random& random) {
  constexpr Node kTopClass = 255;  // beside a longer list, one wrong guess costs little
  const auto class_of = [&](Node node) { return std::min(graph.degree(node), kTopClass); };
  std::array<Node, kTopClass + 3> starts{};
  for (Node node = 0; node < graph.nodes(); ++node) ++starts[class_of(node) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Node> order(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) order[starts[class_of(node) + 1]++] = node;
  for (Node own = 0; own <= kTopClass; ++own)
    random.shuffle(order.data() + starts[own], starts[own + 1] - starts[own]);
  return order;
}

// In shuffled runs of consecutive nodes, whose lists share cache lines.
inline Chunks<Node> shuffled_runs(Node nodes, Random& random) {
  constexpr Node kFewestRuns = 1 << 13;
  constexpr Node kLongestRun = 64;
  Chunks<Node> runs = even_chunks(nodes, std::clamp(nodes / kFewestRuns, 1, kLongestRun));
  random.shuffle(runs.data(), static_cast<Node>(runs.size()));
  return runs;
}

}  // namespace coterie
