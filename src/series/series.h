// Several graphs on overlapping sets of nodes: the snapshots of a network that changes, or the
// layers of one with several relations. Each graph is a slice, and a node's visits are the slices
// that it is in. Memory grows with the visits, and not with the nodes times the slices.
#pragma once

#include <cstdint>
#include <vector>

#include "model/model.h"

namespace coterie {

struct Slice {
  // It borrows `graph`.
  Slice(const Graph& graph, std::vector<Node> ids, int period, Context& context);

  int way(Offset end) const { return graph.is_directed() ? way_of(graph.arcs()[end]) : kMutual; }
  int mark(Offset end) const { return marks.size() == 0 ? 0 : marks[end]; }
  int mode(Node node) const { return graph.modes() ? graph.modes().of[node] : 0; }

  Graph graph;
  std::vector<Node> ids;  // the series' number for each of its nodes
  int period;             // empty periods have no slice, and so leave a gap in these numbers
  Model model;
  Buffer<std::uint8_t> marks;  // of each end's weight; empty without weights
};

struct Visit {
  int slice;
  Node node;  // as that slice numbers it
};

// For each slice, its nodes' labels. A label means the same community in every slice.
using SeriesLabels = std::vector<Labels>;

// It borrows its slices.
class Series {
 public:
  Series(const std::vector<Slice>& slices, Node nodes);
  // One slice, in its own numbering, whose nodes had the labels `before` one period earlier. A node
  // that is new had kNoLabel.
  Series(const Slice& slice, Labels before);

  int size() const { return static_cast<int>(slices_.size()); }
  const Slice& operator[](int slice) const { return *slices_[slice]; }
  Node nodes() const { return static_cast<Node>(starts_.size()) - 1; }
  Offset visit_count() const { return starts_.back(); }
  // The edge ends and the visits, which is what a sweep reads.
  double work() const;

  // In the order of time.
  Span<Visit> visits(Node id) const {
    return {visits_.data() + starts_[id], visits_.data() + starts_[id + 1]};
  }
  // Where a node's visits start among those of all nodes.
  Offset first_visit(Node id) const { return starts_[id]; }
  int mode(Node id) const { return slices_[visits(id)[0].slice]->mode(visits(id)[0].node); }
  Label before(Node id) const { return before_.empty() ? kNoLabel : before_[id]; }
  const Labels& before() const { return before_; }

  // The same node's last visit before this one. Its slice is -1 if there was none.
  Visit previous(Visit visit) const { return previous_[visit.slice][visit.node]; }
  bool is_first(Visit visit) const {
    return before_.empty() ? previous(visit).slice < 0 : before_[visit.node] == kNoLabel;
  }
  // The periods since then.
  int gap(Visit visit) const {
    const int last = previous(visit).slice;
    return last < 0 ? 1 : slices_[visit.slice]->period - slices_[last]->period;
  }

 private:
  std::vector<const Slice*> slices_;
  std::vector<Offset> starts_;
  std::vector<Visit> visits_;
  std::vector<std::vector<Visit>> previous_;
  Labels before_;
};

}  // namespace coterie
