// What takes a pass over all of a graph's weights.
#pragma once

#include <optional>
#include <vector>

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// The scale of the raw weights, from evenly spaced edge ends. Nothing, if all weights are equal.
std::optional<WeightScale> measure_weights(const GraphSource& graph, Context& context);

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
  double total() const { return total_; }
  double mean() const { return total_ / graph_.nodes(); }

 private:
  GraphSource graph_;
  std::vector<float> sums_;
  double total_;
};

}  // namespace coterie
