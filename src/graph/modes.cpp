#include "graph/modes.h"

#include <algorithm>
#include <limits>

#include "coterie/error.h"

namespace coterie {

ModeSplit::ModeSplit(Node ids, bool by_appearance)
    : by_appearance_(by_appearance),
      places_{filled<Node>(ids, kNoNode), filled<Node>(ids, kNoNode)} {}

void ModeSplit::observe(const EdgePieces& edges, Context& context) {
  context.run(2, [&](Offset mode) {
    for (const std::vector<Edge>& piece : edges) {
      context.checkpoint();
      for (const Edge edge : piece) {
        const Node id = mode == 0 ? edge.from : edge.to;
        if (places_[mode][id] != kNoNode) continue;
        places_[mode][id] = 0;
        found_[mode].push_back(id);
      }
    }
  });
}

void ModeSplit::settle() {
  if (found_[0].size() + found_[1].size() > std::size_t{std::numeric_limits<Node>::max()}) {
    throw Error("The two modes have more than 2^31 - 1 nodes together.");
  }
  Node next = 0;
  for (const int mode : {0, 1}) {
    if (!by_appearance_) {
      found_[mode].clear();
      for (Node id = 0; id < static_cast<Node>(places_[mode].size()); ++id) {
        if (places_[mode][id] != kNoNode) found_[mode].push_back(id);
      }
    }
    for (const Node id : found_[mode]) places_[mode][id] = next++;
  }
}

void ModeSplit::renumber(EdgePieces& edges, Context& context) const {
  context.run(static_cast<Offset>(edges.size()), [&](Offset piece) {
    for (Edge& edge : edges[piece]) edge = {places_[0][edge.from], places_[1][edge.to]};
  });
}

std::vector<Node> ModeSplit::ids() const {
  std::vector<Node> all = found_[0];
  all.insert(all.end(), found_[1].begin(), found_[1].end());
  return all;
}

Mask rows_first(Node rows, Node n) {
  Mask modes(n, 1);
  std::fill_n(modes.begin(), rows, 0);
  return modes;
}

std::optional<Edge> find_edge_within(const Graph& graph) {
  const std::uint8_t* modes = graph.modes().of;
  for (Node node = 0; node < graph.nodes(); ++node) {
    for (const Node other : graph.neighbors(node)) {
      if (modes[other] == modes[node]) return Edge{node, other};
    }
  }
  return std::nullopt;
}

Colouring colour_in_two(const Graph& graph, Context& context) {
  constexpr std::uint8_t kUnreached = 2;
  Colouring found{Mask(graph.nodes(), kUnreached), std::nullopt, 0, graph.edges()};
  std::vector<Node> reached;
  for (Node first = 0; first < graph.nodes(); ++first) {
    if (found.colours[first] != kUnreached) continue;
    found.colours[first] = 0;
    reached.assign(1, first);
    for (std::size_t i = 0; i < reached.size(); ++i) {
      const Node node = reached[i];
      context.checkpoint(node);
      for (const Node other : graph.neighbors(node)) {
        if (found.colours[other] == found.colours[node]) {
          found.clash = {std::min(node, other), std::max(node, other)};
          return found;
        }
        if (found.colours[other] != kUnreached) continue;
        found.colours[other] = 1 - found.colours[node];
        reached.push_back(other);
      }
    }
    found.components += reached.size() > 1;
    found.cycles -= static_cast<Offset>(reached.size()) - 1;
  }
  return found;
}

}  // namespace coterie
