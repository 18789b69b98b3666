#include "growth/rooted_forest.h"

namespace coterie {

void RootedForest::measure(Buffer<Node>& children) {
  const auto n = static_cast<Node>(links_.size());
  Node end = 0;
  for (Node node = 0; node < n; ++node) {
    links_[node].size = 1;
    order_[end] = node;
    end += children[node] == 0;
  }
  for (Node i = 0; i < n; ++i) {
    if (i + 24 < end) {
      __builtin_prefetch(&links_[order_[i + 24]]);
      const Node coming = std::max(parent(order_[i + 12]), 0);
      __builtin_prefetch(&links_[coming]);
      __builtin_prefetch(&children[coming]);
    }
    const Link link = links_[order_[i]];
    if (link.parent == kNoNode) continue;
    links_[link.parent].size += link.size;
    order_[end] = link.parent;
    end += --children[link.parent] == 0;
  }
  front_.clear();
  changes_.clear();
}

void RootedForest::reroot(Node node) {
  std::vector<Node> path;
  for (Node at = node; at != kNoNode; at = parent(at)) path.push_back(at);
  const Node total = size(path.back());
  for (std::size_t i = path.size() - 1; i > 0; --i) {
    change(path[i], {path[i - 1], total - size(path[i - 1])});
  }
  change(node, {kNoNode, total});
  front_.insert(front_.end(), path.rbegin(), path.rend());
}

void RootedForest::add_along_path(Node node, Node extra) {
  for (; node != kNoNode; node = parent(node)) {
    change(node, {parent(node), size(node) + extra});
    front_.push_back(node);
  }
}

void RootedForest::attach(Node root, Node node) {
  change(root, {node, size(root)});
  add_along_path(node, size(root));
}

void RootedForest::detach(Node node) {
  const Link link = links_[node];
  change(node, {kNoNode, link.size});
  add_along_path(link.parent, -link.size);
}

void RootedForest::undo() {
  for (auto change = changes_.rbegin(); change != changes_.rend(); ++change) {
    links_[change->first] = change->second;
  }
  front_.clear();
  changes_.clear();
}

}  // namespace coterie
