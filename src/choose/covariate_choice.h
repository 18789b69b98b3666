// cluster_auto() with covariates. The choice is first made from the edges alone. Covariates that
// bear on the edges then add their term to the evidence, and propose partitions of their own.
#pragma once

#include "choose/choice.h"
#include "covariates/markers.h"
#include "covariates/relevance.h"
#include "covariates/term.h"

namespace coterie {

struct CovariateFit {
  AutoFit choice;
  Relevance relevance;
  // The rest is of the covariates that are used, and is empty if none is.
  Scaling scaling;
  // These two describe the finest groups, of which each lies within one mode.
  CovariateTotals totals;
  FeatureTotals features;
  std::vector<Node> members;     // one of each group, or kNoNode
  std::vector<double> evidence;  // the term, at each level
  Mask informed;                 // whether a node has any of the covariates
};

CovariateFit fit_with_covariates(const Graph& graph, const GivenCovariates& given,
                                 const AutoOptions& options, Context& context);

// The term for any labels, from the covariates that bear on the edges.
std::pair<double, Relevance> score_covariates(const Graph& graph, const GivenCovariates& given,
                                              const Partition& labels, Context& context);

}  // namespace coterie
