// Predictive assignment (arXiv:2503.16730): from the labels of a sample to those of all nodes.
#pragma once

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// With G(m) the sample's nodes of label m, and b(i, m) the neighbours of node i among them:
enum class AssignmentRule {
  // The label whose nodes spread their edges over the G(m) most nearly as b(i, ) does.
  kPopularity,
  // The m for which the links of i to the nodes j outside the sample are nearest to b(j, m) /
  // |G(m)|.
  kClosest,
};

// `labels` has kNoLabel outside the sample. A node on which the rule has no information takes its
// label from its labelled neighbours, by popularity; one that no path reaches keeps kNoLabel.
Labels assign_from_sample(const GraphSource& graph, Labels labels, int k, AssignmentRule rule,
                          Context& context);

}  // namespace coterie
