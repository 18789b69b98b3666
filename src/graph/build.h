// From a list of edges to sorted adjacency lists.
#pragma once

#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

struct Edge {
  Node from;
  Node to;
};

// Edges in pieces, as threads produce them. Joining the pieces would only cost a copy.
using EdgePieces = std::vector<std::vector<Edge>>;

// The storage behind Lists, and behind a Graph.
struct OwnedLists {
  Buffer<Offset> offsets;
  Buffer<Node> entries;      // may be longer than the lists
  Buffer<Weight> weights{};  // beside the entries, or empty

  Lists view() const { return {rows(), offsets.data(), entries.data(), weights.data()}; }
  Node rows() const { return static_cast<Node>(offsets.size() - 1); }
};

struct OwnedGraph : OwnedLists {
  Graph view() const { return {rows(), offsets.data(), entries.data(), weights.data()}; }
};

struct BuiltGraph {
  OwnedGraph lists;
  Offset loops = 0;
  Offset repeats = 0;  // edges given again, in either direction
};

// The simple undirected graph of `edges`, whose ends all lie in 0 .. n - 1. Linear time.
BuiltGraph build_graph(Node n, EdgePieces edges, Context& context);

// Sorted lists with no repeats, from entries that go from a row to a column.
OwnedLists build_lists(Node rows, Node columns, EdgePieces entries, Context& context);

// How many of `edges` go from a smaller node to a larger: a matrix's entries above the diagonal.
Offset count_ascending(const EdgePieces& edges);

// The way back: each edge once, its smaller end first, in ascending order.
EdgePieces list_edges(const Graph& graph, Context& context);

}  // namespace coterie
