// The one view of a graph that every method reads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace coterie {

using Node = std::int32_t;
using Offset = std::int64_t;

// One community per node, counted from 0.
using Label = std::int32_t;
using Labels = std::vector<Label>;
constexpr Label kNoLabel = -1;
constexpr Node kNoNode = -1;

// How strong an edge is. A graph without weights has 1 for each.
using Weight = float;

// One flag per node.
using Mask = std::vector<std::uint8_t>;

// A borrowed, read-only run of values.
template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* first, const T* last) : first_(first), last_(last) {}
  Span(const std::vector<T>& values)  // NOLINT(google-explicit-constructor)
      : first_(values.data()), last_(values.data() + values.size()) {}

  const T* begin() const { return first_; }
  const T* end() const { return last_; }
  Offset size() const { return last_ - first_; }
  bool empty() const { return first_ == last_; }
  const T& operator[](Offset i) const { return first_[i]; }

 private:
  const T* first_ = nullptr;
  const T* last_ = nullptr;
};

// Sorted adjacency lists with no loops or repeats; every edge stands in the lists of both its ends.
// `weights`, unless it is null, lies beside `neighbors` and has the same value at both ends.
class Graph {
 public:
  Graph(Node n, const Offset* offsets, const Node* neighbors, const Weight* weights = nullptr)
      : n_(n), offsets_(offsets), neighbors_(neighbors), weights_(weights) {}

  Node nodes() const { return n_; }
  Offset edge_ends() const { return offsets_[n_]; }
  Offset edges() const { return edge_ends() / 2; }
  double mean_degree() const { return n_ == 0 ? 0 : static_cast<double>(edge_ends()) / n_; }

  Node degree(Node node) const { return static_cast<Node>(offsets_[node + 1] - offsets_[node]); }
  Span<Node> neighbors(Node node) const {
    return {neighbors_ + offsets_[node], neighbors_ + offsets_[node + 1]};
  }

  // The lists laid end to end, and where the list of `node` starts among them.
  const Node* adjacency() const { return neighbors_; }
  Offset offset(Node node) const { return offsets_[node]; }
  const Weight* weights() const { return weights_; }
  Weight weight(Offset end) const { return weights_ == nullptr ? 1 : weights_[end]; }
  // The lists from `begin` up to `end`, as rows counted from 0. They keep their offsets, so
  // edge_ends() of the result is only where its last list ends.
  Graph rows(Node begin, Node end) const {
    return {end - begin, offsets_ + begin, neighbors_, weights_};
  }
  // GCC deletes a call that does nothing but prefetch, unless it is inlined first.
  [[gnu::always_inline]] void prefetch_offset(Node node) const {
    __builtin_prefetch(offsets_ + node);
  }

 private:
  Node n_;
  const Offset* offsets_;
  const Node* neighbors_;
  const Weight* weights_;
};

}  // namespace coterie
