// The one view of a graph that every method reads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "coterie/weighting.h"

namespace coterie {

using Node = std::int32_t;
using Offset = std::int64_t;

// One community per node, counted from 0.
using Label = std::int32_t;
using Labels = std::vector<Label>;
constexpr Label kNoLabel = -1;
constexpr Node kNoNode = -1;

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

// A borrowed view of rows, each a list of ascending numbers. That is all that it promises: the rows
// may be a slice of a graph, a sample of its nodes, or the columns of a matrix.
class Lists {
 public:
  // `weights`, unless it is null, lies beside `entries`, and `reading` says how it is read.
  Lists(Node rows, const Offset* offsets, const Node* entries, const Weight* weights = nullptr,
        Reading reading = {})
      : rows_(rows),
        offsets_(offsets),
        entries_(entries),
        weights_(reading.use == WeightUse::kNone ? nullptr : weights),
        reading_(reading) {}

  Node rows() const { return rows_; }
  Node length(Node row) const { return static_cast<Node>(offsets_[row + 1] - offsets_[row]); }
  Span<Node> list(Node row) const {
    return {entries_ + offsets_[row], entries_ + offsets_[row + 1]};
  }

  // The lists laid end to end, where that of `row` starts among them, and where the last one ends.
  const Node* entries() const { return entries_; }
  Offset offset(Node row) const { return offsets_[row]; }
  Offset end() const { return offsets_[rows_]; }

  // The raw weights or null, and one of them as it is read.
  const Weight* weights() const { return weights_; }
  Weight weight(Offset at) const { return weights_ == nullptr ? 1 : reading_(weights_[at]); }
  Reading reading() const { return weights_ == nullptr ? Reading{WeightUse::kNone} : reading_; }

  // The rows from `first` up to `last`, counted from 0. They keep their offsets.
  Lists slice(Node first, Node last) const {
    return {last - first, offsets_ + first, entries_, weights_, reading_};
  }
  // GCC deletes a call that does nothing but prefetch, unless it is inlined first.
  [[gnu::always_inline]] void prefetch_offset(Node row) const {
    __builtin_prefetch(offsets_ + row);
  }

 protected:
  const Offset* offsets() const { return offsets_; }

 private:
  Node rows_;
  const Offset* offsets_;
  const Node* entries_;
  const Weight* weights_;
  Reading reading_;
};

// A simple undirected graph: a list of neighbours for each node, with no loops or repeats. Every
// edge stands in the lists of both its ends, with the same weight.
class Graph : public Lists {
 public:
  using Lists::Lists;

  // The same graph, with its weights read in another way. One without weights stays so.
  Graph with(WeightUse use) const {
    return {rows(), offsets(), entries(), weights(), {use, reading().weighting}};
  }

  Node nodes() const { return rows(); }
  Offset edge_ends() const { return end(); }
  Offset edges() const { return end() / 2; }
  double mean_degree() const { return rows() == 0 ? 0 : static_cast<double>(end()) / rows(); }
  Node degree(Node node) const { return length(node); }
  Span<Node> neighbors(Node node) const { return list(node); }
};

}  // namespace coterie
