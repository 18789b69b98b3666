// A forest as parent links, with subtree sizes and an order in which parents come first. Moves that
// change only a few paths keep both up to date without sorting again, and can be undone.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/graph.h"
#include "coterie/node_set.h"

namespace coterie {

class RootedForest {
 public:
  struct Link {
    Node parent;  // kNoNode for a root
    Node size;
  };

  explicit RootedForest(Node n) : links_(n), order_(Offset{n} + 1), in_front_(n) {}

  Node parent(Node node) const { return links_[node].parent; }
  Node size(Node node) const { return links_[node].size; }

  // Sizes and order are stale after this, until `measure` is called.
  void set_parent(Node node, Node parent) { links_[node].parent = parent; }

  // Peels the leaves. `children` holds each node's number of children, and is used up.
  void measure(Buffer<Node>& children);

  // Makes `node` the root of its tree.
  void reroot(Node node);
  // Hangs the tree with root `root` from `node`.
  void attach(Node root, Node node);
  // Makes `node` the root of a tree of its own.
  void detach(Node node);

  // The links that changed since the last `measure` or `undo`, with their values before.
  const std::vector<std::pair<Node, Link>>& changes() const { return changes_; }
  void undo();

  // Calls visit(node) for each node, parents first, and coming(node, parent) some time before.
  template <class Coming, class Visit>
  void for_parents_first(const Coming& coming, const Visit& visit) {
    for (auto node = front_.rbegin(); node != front_.rend(); ++node) {
      if (in_front_.contains(*node)) continue;
      in_front_.insert(*node);
      visit(*node);
    }
    for (Offset i = links_.size() - 1; i >= 0; --i) {
      if (i >= 24) {
        __builtin_prefetch(&links_[order_[i - 24]]);
        coming(order_[i - 12], std::max(parent(order_[i - 12]), 0));
      }
      if (!in_front_.contains(order_[i])) visit(order_[i]);
    }
    for (const Node node : front_) in_front_.erase(node);
  }

 private:
  void change(Node node, Link link) {
    changes_.emplace_back(node, std::exchange(links_[node], link));
  }
  void add_along_path(Node node, Node extra);

  Buffer<Link> links_;
  Buffer<Node> order_;       // children first, as of the last `measure`
  std::vector<Node> front_;  // paths to a root that go before `order_`, read from the end
  NodeSet in_front_;
  std::vector<std::pair<Node, Link>> changes_;
};

}  // namespace coterie
