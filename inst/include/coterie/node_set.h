// Sets of nodes at one bit each, small enough to stay in cache while a graph streams past.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "coterie/graph.h"

namespace coterie {

class NodeSet {
 public:
  explicit NodeSet(Offset n) : words_((n + 63) / 64) {}
  NodeSet(Offset n, Span<Node> nodes) : NodeSet(n) {
    for (const Node node : nodes) insert(node);
  }

  bool contains(Offset node) const { return (words_[node >> 6] >> (node & 63)) & 1; }
  void insert(Offset node) { words_[node >> 6] |= std::uint64_t{1} << (node & 63); }
  void erase(Offset node) { words_[node >> 6] &= ~(std::uint64_t{1} << (node & 63)); }

  // Adds the members of a set over the same nodes.
  void insert_all(const NodeSet& other) {
    for (std::size_t word = 0; word < words_.size(); ++word) words_[word] |= other.words_[word];
  }

  // Calls visit(member) in ascending order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Offset word = 0; word < static_cast<Offset>(words_.size()); ++word) {
      for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1) {
        visit(64 * word + __builtin_ctzll(bits));
      }
    }
  }

  // The members in ascending order, each plus `base`.
  std::vector<Node> list(Offset base = 0) const {
    std::vector<Node> nodes;
    for_each([&](Offset member) { nodes.push_back(static_cast<Node>(base + member)); });
    return nodes;
  }

 private:
  friend class RankedNodeSet;
  std::vector<std::uint64_t> words_;
};

// A fixed set that also tells how many members are smaller than a node.
class RankedNodeSet {
 public:
  explicit RankedNodeSet(NodeSet set) : set_(std::move(set)), before_(set_.words_.size()) {
    Node count = 0;
    for (std::size_t word = 0; word < before_.size(); ++word) {
      before_[word] = count;
      count += count_bits(set_.words_[word]);
    }
  }
  RankedNodeSet(Offset n, Span<Node> nodes) : RankedNodeSet(NodeSet(n, nodes)) {}

  bool contains(Offset node) const { return set_.contains(node); }
  Node rank(Offset node) const {
    const std::uint64_t below = (std::uint64_t{1} << (node & 63)) - 1;
    return before_[node >> 6] + count_bits(set_.words_[node >> 6] & below);
  }

 private:
  // The baseline processor has no instruction for this, and the built-in is then a library call.
  static Node count_bits(std::uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return static_cast<Node>((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL) >>
                             56);
  }

  NodeSet set_;
  std::vector<Node> before_;
};

}  // namespace coterie
