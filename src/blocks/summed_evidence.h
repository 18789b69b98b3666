// The evidence of a fit by belief propagation. One set of labels gives only a lower bound on the
// evidence. Belief propagation sums over all of them, and near the limit of detection only that sum
// shows the structure.
#pragma once

#include <optional>
#include <vector>

#include "blocks/contest.h"
#include "model/model.h"
#include "passes/fragments.h"

namespace coterie {

struct SummedEvidence {
  double communities;
  double blocks;  // as BlockScore::beyond_degrees
};

// A graph as belief propagation must read it for its score to compare with a Model's: with the
// weights behind WeightMarks, and without fragments. In a sparse block model isolated nodes
// outnumber those in fragments, and both bear on the communities' densities. So where that holds,
// the fragments stay.
class BeliefGraph {
 public:
  // It borrows `whole` and its `core`, which lacks isolated nodes and `fragments`.
  BeliefGraph(const Graph& whole, const Core& core, const std::vector<Node>& fragments,
              bool keep_fragments, Context& context);

  // Of the whole graph.
  const Core& part() const { return *part_; }

  // `contest` was held on part(), with or without its weights as `use` says. `labels` are its
  // labels on the core, and `scores` are theirs.
  SummedEvidence sum_over_labels(const Contest& contest, WeightUse use, const Labels& labels,
                                 const Scores& scores, Context& context) const;

 private:
  Buffer<Weight> weights_;
  std::optional<Weighting> weighting_;
  std::optional<Core> part_;
  std::optional<Core> core_;
};

}  // namespace coterie
