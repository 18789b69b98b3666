// Link prediction. It leaves out a tenth of the edges, and learns by logistic regression how those
// differ from the pairs that have none, as the rest of the graph shows them (see pair_features.h).
// The same rule then judges pairs in the whole graph. So a probability is that of a pair being an
// edge, if the graph lacks a random tenth of its edges.
#pragma once

#include <memory>
#include <vector>

#include "infer/logistic.h"
#include "infer/pair_features.h"
#include "infer/side_by_side.h"

namespace coterie {

struct PredictedEdges {
  std::vector<Edge> pairs;
  std::vector<double> probabilities;
};

class LinkPredictor {
 public:
  // `fitted` are the labels of a fit with that `structure`. It borrows `graph`.
  LinkPredictor(const Graph& graph, Partition fitted, Structure structure,
                const Allowance& allowance, Context& context);

  // A pair that could not be an edge gets 0.
  std::vector<double> probabilities(const std::vector<Edge>& pairs, Context& context) const;
  // Up to `top` pairs without an edge, the likeliest first.
  PredictedEdges likeliest(Offset top, Context& context) const;

 private:
  std::unique_ptr<PairFeatures> features_;
  Logistic rule_;
  Logistic calibration_;
};

}  // namespace coterie
