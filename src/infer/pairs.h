// Looking up pairs of nodes in a graph, and lists of such pairs.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "graph/build.h"

namespace coterie {

// Where `to` stands among the entries of the graph, in the list of `from`; or -1.
inline Offset find_end(const Graph& graph, Node from, Node to) {
  const Span<Node> list = graph.neighbors(from);
  const Node* found = std::lower_bound(list.begin(), list.end(), to);
  return found != list.end() && *found == to ? found - graph.entries() : -1;
}

// Whether an end stands for an edge that its list's owner sends. Without direction all do.
inline bool is_sent(const Graph& graph, Offset end) {
  return !graph.is_directed() || way_of(graph.arcs()[end]) != kReceived;
}

inline bool has_edge(const Graph& graph, Node from, Node to) {
  const Offset end = find_end(graph, from, to);
  return end >= 0 && is_sent(graph, end);
}

// No edge joins a node to itself, or two nodes of one mode.
inline bool could_be_edge(const Graph& graph, Edge pair) {
  const Modes& modes = graph.modes();
  return modes ? modes.of[pair.from] != modes.of[pair.to] : pair.from != pair.to;
}

// Sorts the pairs from place `from` on, and drops their repeats.
inline void sort_distinct(std::vector<Edge>& pairs, std::size_t from) {
  const auto first = pairs.begin() + static_cast<Offset>(from);
  const auto ends = [](Edge pair) { return std::pair(pair.from, pair.to); };
  std::sort(first, pairs.end(), [&](Edge a, Edge b) { return ends(a) < ends(b); });
  pairs.erase(std::unique(first, pairs.end(), [&](Edge a, Edge b) { return ends(a) == ends(b); }),
              pairs.end());
}

}  // namespace coterie
