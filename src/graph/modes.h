// Two-mode graphs: making one from a list of edges, and recognising one.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "coterie/context.h"
#include "graph/build.h"

namespace coterie {

// Gives the first ends of some edges and their second ends nodes of their own: the rows, then the
// columns. An id that occurs on both sides becomes two nodes.
class ModeSplit {
 public:
  // Ids lie below `ids`. Within a mode, nodes keep their order, or take that of first appearance.
  ModeSplit(Node ids, bool by_appearance);

  // Call this for all the edges, then settle(), then renumber().
  void observe(const EdgePieces& edges, Context& context);
  void settle();
  void renumber(EdgePieces& edges, Context& context) const;

  Node rows() const { return static_cast<Node>(found_[0].size()); }
  // The id that each node had.
  std::vector<Node> ids() const;

 private:
  bool by_appearance_;
  std::array<std::vector<Node>, 2> found_;
  std::array<std::vector<Node>, 2> places_;
};

// The modes of a graph whose first `rows` nodes are its rows.
Mask rows_first(Node rows, Node n);

// The first edge that joins two nodes of one mode.
std::optional<Edge> find_edge_within(const Graph& graph);

// Two colours that no edge joins to themselves, with 0 for each component's first node. Where there
// are none, the search stops at an edge that closes a cycle of odd length, which is soon.
struct Colouring {
  Mask colours;
  std::optional<Edge> clash;
  Node components = 0;  // that have an edge
  Offset cycles = 0;    // the edges beyond those of a spanning forest
};
Colouring colour_in_two(const Graph& graph, Context& context);

}  // namespace coterie
