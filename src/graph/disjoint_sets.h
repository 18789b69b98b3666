#pragma once

#include <algorithm>
#include <numeric>

#include "coterie/buffer.h"
#include "coterie/graph.h"

namespace coterie {

// Union-find. Each node points to a smaller one, so the root of a set is its first node.
class DisjointSets {
 public:
  explicit DisjointSets(Node n) : parent_(n) { std::iota(parent_.begin(), parent_.end(), 0); }

  Node root(Node node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }

  // Says whether the two were apart.
  bool join(Node a, Node b) {
    a = root(a);
    b = root(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  // The root of every node.
  Labels roots() {
    for (Node& parent : parent_) parent = parent_[parent];
    return {parent_.begin(), parent_.end()};
  }

 private:
  Buffer<Node> parent_;
};

}  // namespace coterie
