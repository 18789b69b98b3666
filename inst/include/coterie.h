// The C++ interface of coterie, for packages that name it under `LinkingTo` (C++17).
//
// It promises one class, `coterie::Graph`: a read-only view of a simple undirected graph.
//
//   Graph(Node n, const Offset* offsets, const Node* neighbors)   borrows both arrays
//   Node nodes() const                                            nodes are 0 .. n - 1
//   Offset edges() const                                          each edge counted once
//   Node degree(Node) const
//   Span<Node> neighbors(Node) const                              ascending; begin(), end(), size()
//
// `Node` is std::int32_t and `Offset` is std::int64_t. The result of `as_coterie_graph()` holds the
// two arrays as `$offsets` (integer or double: widen it first) and `$neighbors`.
//
// The other headers under coterie/ serve the package itself and may change.
#pragma once

#include "coterie/graph.h"
