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

// A run of the edges of one piece.
struct EdgeSlice {
  std::size_t piece;
  std::size_t begin;
  std::size_t end;
};

// The edges in order, in runs short enough to share evenly among threads, which large pieces are
// not.
std::vector<EdgeSlice> slice_edges(const EdgePieces& edges);

// The storage behind Lists, and behind a Graph.
struct OwnedLists {
  Buffer<Offset> offsets;
  Buffer<Node> entries;      // may be longer than the lists
  Buffer<Weight> weights{};  // beside the entries, or empty
  Reading reading{};
  Buffer<Arc> arcs{};  // likewise

  Lists view() const {
    return {rows(), offsets.data(), entries.data(), weights.data(), reading, arcs.data()};
  }
  Node rows() const { return static_cast<Node>(offsets.size() - 1); }
  // Allocates the entries, and whatever the reading has beside them.
  void make_room(Offset ends) {
    entries = Buffer<Node>(ends);
    if (reading.use != WeightUse::kNone) weights = Buffer<Weight>(ends);
    if (reading.flow != Flow::kNone) arcs = Buffer<Arc>(ends);
  }
};

struct OwnedGraph : OwnedLists {
  Mask modes{};  // empty for one mode
  Label row_labels = 0;

  Graph view() const {
    return {OwnedLists::view(), {modes.empty() ? nullptr : modes.data(), row_labels}};
  }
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
  Offset repeats = 0;  // edges given again; without direction, either way round
  Offset above = 0;    // for a matrix, its entries above the diagonal
  WeightCounts weights{};
  double unit = 0;  // of the weights in the lists; 0 without them
};

// What a graph keeps of its edges, beyond their ends.
struct Kept {
  bool weights = false;  // repeated edges add theirs
  bool direction = false;
};

// The simple undirected graph of `edges`, whose ends all lie in 0 .. n - 1. Linear time.
BuiltGraph build_graph(Node n, EdgePieces edges, Context& context);
// The same, without the edges whose weight is 0 or below, and with what is to be `kept`.
BuiltGraph build_graph(Node n, EdgePieces edges, WeightPieces weights, Kept kept, Context& context);

// Sorted lists with no repeats, from entries that go from a row to a column. The weights, if any,
// are in their unit already. With direction every entry has one, negative if the row receives it.
OwnedLists build_lists(Node rows, Node columns, EdgePieces entries, WeightPieces weights, Kept kept,
                       Context& context);

// The ends at which an edge is sent. In a whole directed graph, those are its arcs.
Offset count_sent(const Lists& lists);

}  // namespace coterie
