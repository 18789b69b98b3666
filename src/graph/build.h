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

// A weight for each of those edges, as the input gave it; or no pieces at all.
using WeightPieces = std::vector<std::vector<double>>;

// The storage behind Lists, and behind a Graph.
struct OwnedLists {
  Buffer<Offset> offsets;
  Buffer<Node> entries;      // may be longer than the lists
  Buffer<Weight> weights{};  // beside the entries, or empty
  Reading reading{};

  Lists view() const { return {rows(), offsets.data(), entries.data(), weights.data(), reading}; }
  Node rows() const { return static_cast<Node>(offsets.size() - 1); }
};

struct OwnedGraph : OwnedLists {
  Graph view() const { return {rows(), offsets.data(), entries.data(), weights.data(), reading}; }
};

struct WeightCounts {
  Offset zeros = 0;
  Offset negatives = 0;
  Offset others = 0;  // of the rest, those that are not 1
  double largest = 0;
};

struct BuiltGraph {
  OwnedGraph lists;
  Offset loops = 0;
  Offset repeats = 0;  // edges given again, in either direction
  Offset above = 0;    // for a matrix, its entries above the diagonal
  WeightCounts weights{};
  double unit = 0;  // of the weights in the lists; 0 without them
};

// The simple undirected graph of `edges`, whose ends all lie in 0 .. n - 1. Linear time.
BuiltGraph build_graph(Node n, EdgePieces edges, Context& context);
// The same, without the edges whose weight is 0 or below. With `keep` the graph has the weights,
// and repeated edges add theirs.
BuiltGraph build_graph(Node n, EdgePieces edges, WeightPieces weights, bool keep, Context& context);

// Sorted lists with no repeats, from entries that go from a row to a column. The weights, if any,
// are in their unit already.
OwnedLists build_lists(Node rows, Node columns, EdgePieces entries, WeightPieces weights,
                       Context& context);

// The way back: each edge once, its smaller end first, in ascending order; and their raw weights.
EdgePieces list_edges(const Graph& graph, Context& context);
WeightPieces list_weights(const Graph& graph, double unit, Context& context);

}  // namespace coterie
