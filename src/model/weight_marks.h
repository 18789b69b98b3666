// Sorts each edge's weight into one of a few marks, by how heavy it is for its two ends.
//
// Where some nodes have heavy edges throughout, as the rows and columns of a table of counts do,
// marks by weight alone would group the nodes by their totals. So each weight becomes the normal
// score of its rank, each node gets an effect by ridge regression, and the marks are quantiles of
// what the two effects leave. Where the nodes do not differ, they are quantiles of the weights.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

class WeightMarks {
 public:
  // `graph` has weights, and its reading has their scale.
  WeightMarks(const GraphSource& graph, Context& context);

  bool has_effects() const { return !effects_.empty(); }
  // Below Weighting::kMostMarks, and the same from both ends of the edge.
  int mark(Node from, Node to, Weight raw) const {
    return has_effects() ? adjusted_->mark(residual(from, to, raw)) : plain_->mark(raw);
  }

  // For each edge end, a weight that lacks the effects. Empty where there are none.
  Buffer<Weight> adjusted_weights(const Graph& graph, Context& context) const;

 private:
  static constexpr int kRanks = 128;

  float normal_score(Node from, Node to, Weight raw) const;
  Weight residual(Node from, Node to, Weight raw) const;
  void fit_effects(const GraphSource& graph, Context& context);

  const Weighting* plain_;
  std::array<Weight, kRanks> rank_cuts_{};  // the weight in the middle of each rank
  std::vector<float> normal_scores_;        // for each number of those that a weight passes
  std::vector<float> effects_;
  std::optional<Weighting> adjusted_;
};

}  // namespace coterie
