// What takes a pass over all of a graph's weights.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// The scale of the raw weights, from evenly spaced edge ends. Nothing, if all weights are equal.
std::optional<WeightScale> measure_weights(const GraphSource& graph, Context& context);

// Sets the marks of `scale`, from a sample of the values on so many `edges`. Each mark takes an
// equal share of what those before it left, and never parts equal values.
void cut_into_marks(const std::vector<Weight>& sorted, Offset edges, WeightScale& scale);

// The value(node, neighbour, raw weight) of evenly spaced edge ends, in ascending order. The same
// pass calls visit(range, lists) for each piece that has edges.
template <class Value, class Visit>
std::vector<Weight> sample_edge_ends(const GraphSource& graph, Context& context, const Value& value,
                                     const Visit& visit) {
  // It fixes each quantile to a few thousandths.
  constexpr Offset kSampledEnds = 1 << 17;
  std::vector<Offset> firsts{0};  // the edge ends before each piece
  for (const NodeRange range : graph.pieces()) {
    firsts.push_back(firsts.back());
    for (Node node = range.begin; node < range.end; ++node) firsts.back() += graph.degree(node);
  }
  const Offset step = graph.edge_ends() / kSampledEnds | 1;
  std::vector<Weight> sample = collect_chunks<Weight>(
      context, graph.pieces(), [&](NodeRange range, std::vector<Weight>& found) {
        const Offset first = firsts[range.index];
        if (firsts[range.index + 1] == first) return;
        const Piece piece = graph.read(range);
        const Lists& lists = piece.lists();
        visit(range, lists);
        Offset end = lists.offset(0) + divide_up(first, step) * step - first;
        for (Node row = 0; end < lists.end(); end += step) {
          while (end >= lists.offset(row + 1)) ++row;
          found.push_back(value(range.begin + row, lists.entries()[end], lists.weights()[end]));
        }
      });
  std::sort(sample.begin(), sample.end());
  return sample;
}

// For each node, the sum of its edges' values as the source reads them, each to the given power.
std::vector<float> sum_weights(const GraphSource& graph, int power, Context& context);

// What stands for each node's degree in a matrix of the graph: the degree itself, or the sum of its
// values. Ranks and net flows have both signs, so theirs is the sum of squares.
class Volumes {
 public:
  Volumes(const GraphSource& graph, Context& context)
      : Volumes(graph,
                graph.use() == WeightUse::kMark || graph.reading().flow == Flow::kNet ? 2 : 1,
                context) {}
  Volumes(const GraphSource& graph, int power, Context& context);

  double operator[](Node node) const {
    return sums_.empty() ? static_cast<double>(graph_.degree(node)) : sums_[node];
  }
  // Takes away the edges of the ascending `nodes`, for the `power` that it was made with. Their own
  // volumes become so large that a matrix which is scaled by them has nothing in their rows.
  void leave_out(const std::vector<Node>& nodes, int power, Context& context);
  bool is_left_out(Node node) const { return (*this)[node] >= kLeftOut; }
  double total() const { return total_; }
  double mean() const { return total_ / graph_.nodes(); }

 private:
  static constexpr float kLeftOut = 1e30F;

  GraphSource graph_;
  std::vector<float> sums_;
  double total_;
};

}  // namespace coterie
