// Many partitions of one graph, for link prediction to average over.
#pragma once

#include <array>

#include "infer/pair_features.h"
#include "infer/side_by_side.h"
#include "multilevel/effort.h"

namespace coterie {

struct EnsemblePlan {
  Partition fitted;  // the user's labels, from which one search starts
  Structure structure = kCommunities;
  std::array<int, 2> fresh{};  // the searches from scratch, for each Structure
  Effort effort = kNormalEffort;
};

// As many searches as a few seconds allow, and at least one for communities.
EnsemblePlan plan_ensemble(const Graph& graph, Partition fitted, Structure structure);

// An ensemble for each of the graphs, which have the same nodes. The search from the fitted labels
// comes first. Isolated nodes and fragments have kNoLabel.
std::vector<Ensemble> search_ensembles(const std::vector<Graph>& graphs, const EnsemblePlan& plan,
                                       const Allowance& allowance, Context& context);

}  // namespace coterie
