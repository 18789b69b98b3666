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

// The two kinds of node of a two-mode graph: rows, which are mode 0, and columns. Every edge joins
// a row to a column. Where communities do not mix them, the rows' labels come first.
struct Modes {
  const std::uint8_t* of = nullptr;  // each node's; null in a graph with one mode
  Label row_labels = 0;              // how many labels belong to the rows

  explicit operator bool() const { return of != nullptr; }
  // As labels see it: 0, unless they keep the modes apart.
  int of_node(Node node) const { return of == nullptr || row_labels == 0 ? 0 : of[node]; }
  int of_label(Label label) const { return row_labels > 0 && label >= row_labels ? 1 : 0; }
  // Of k labels, a mode has those from first() up to last().
  Label first(int mode) const { return mode == 0 ? 0 : row_labels; }
  Label last(int mode, Label k) const { return mode == 0 && row_labels > 0 ? row_labels : k; }
  Label labels(int mode, Label k) const { return last(mode, k) - first(mode); }
  int count() const { return row_labels > 0 ? 2 : 1; }
  // Where each mode has as many labels, the one that `label` links to as a community does to
  // itself.
  Label partner(Label label) const {
    return label < row_labels ? label + row_labels : label - row_labels;
  }
  bool can_link(Label a, Label b) const { return row_labels == 0 || of_label(a) != of_label(b); }
};

// A borrowed view of rows, each a list of ascending numbers. That is all that it promises: the rows
// may be a slice of a graph, a sample of its nodes, or the columns of a matrix.
class Lists {
 public:
  // `weights` and `arcs`, unless they are null, lie beside `entries`. `reading` says how they are
  // read.
  Lists(Node rows, const Offset* offsets, const Node* entries, const Weight* weights = nullptr,
        Reading reading = {}, const Arc* arcs = nullptr)
      : rows_(rows),
        offsets_(offsets),
        entries_(entries),
        weights_(reading.use == WeightUse::kNone ? nullptr : weights),
        arcs_(reading.flow == Flow::kNone ? nullptr : arcs),
        reading_(reading) {
    if (weights_ == nullptr) reading_.use = WeightUse::kNone;
    if (arcs_ == nullptr) reading_.flow = Flow::kNone;
  }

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
  Reading reading() const { return reading_; }

  const Arc* arcs() const { return arcs_; }
  // An end's entry in the matrix that the reading stands for: its weight, times what its way
  // counts.
  Weight value(Offset at) const {
    return arcs_ == nullptr ? weight(at)
                            : weight(at) * flow_factor(reading_.flow, way_of(arcs_[at]));
  }
  int mark(Offset at) const {
    const int own = reading_.use == WeightUse::kMark ? reading_.weighting->mark(weights_[at]) : 0;
    return reading_.flow == Flow::kByWay ? way_of(arcs_[at]) * reading_.weight_marks() + own : own;
  }

  // The rows from `first` up to `last`, counted from 0. They keep their offsets.
  Lists slice(Node first, Node last) const {
    return {last - first, offsets_ + first, entries_, weights_, reading_, arcs_};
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
  const Arc* arcs_;
  Reading reading_;
};

// A simple graph: a list of neighbours for each node, with no loops or repeats. Every edge stands
// in the lists of both its ends, with the same weight. It may also have direction, or two modes.
class Graph : public Lists {
 public:
  using Lists::Lists;
  Graph(const Lists& lists, Modes modes) : Lists(lists), modes_(modes) {}

  // The same graph, with its weights or direction read in another way. One without them stays so.
  Graph with(WeightUse use) const {
    return with(weights(), {use, reading().weighting, reading().flow});
  }
  Graph with(Flow flow) const {
    return with(weights(), {reading().use, reading().weighting, flow});
  }
  Graph with(const Weight* other, Reading reading) const {
    return {{rows(), offsets(), entries(), other, reading, arcs()}, modes_};
  }
  // As the block models read it.
  Graph marked() const { return with(WeightUse::kMark).with(Flow::kByWay); }

  bool is_directed() const { return arcs() != nullptr; }
  const Modes& modes() const { return modes_; }
  // A graph with one mode stays so.
  Graph with_row_labels(Label labels) const { return {*this, {modes_.of, modes_ ? labels : 0}}; }

  Node nodes() const { return rows(); }
  Offset edge_ends() const { return end(); }
  Offset edges() const { return end() / 2; }
  double mean_degree() const { return rows() == 0 ? 0 : static_cast<double>(end()) / rows(); }
  Node degree(Node node) const { return length(node); }
  Span<Node> neighbors(Node node) const { return list(node); }

 private:
  Modes modes_;
};

}  // namespace coterie
