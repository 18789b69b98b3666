#pragma once

#include <optional>
#include <vector>

#include "coterie/graph.h"

namespace coterie {

// How many nodes have each degree, up to the highest: of all nodes, or of one mode.
template <class GraphOrSource>
std::vector<Node> count_degrees(const GraphOrSource& graph,
                                std::optional<int> mode = std::nullopt) {
  std::vector<Node> counts(1);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (mode && graph.modes().of_node(node) != *mode) continue;
    const auto degree = static_cast<std::size_t>(graph.degree(node));
    if (degree >= counts.size()) counts.resize(degree + 1);
    ++counts[degree];
  }
  return counts;
}

}  // namespace coterie
