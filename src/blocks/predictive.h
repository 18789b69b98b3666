// Predictive assignment (arXiv:2503.16730): draw a sample of the nodes, cluster it, assign the rest
// by their edges to it, and refine.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "blocks/assignment.h"
#include "blocks/pseudo_likelihood.h"
#include "coterie/context.h"
#include "embed/spectral.h"
#include "passes/source.h"

namespace coterie {

struct PredictiveOptions {
  std::optional<Node> size;  // of the sample; without it, the sample grows until it is enough
  bool by_neighbor = true;   // sample the neighbours of random nodes, not the nodes themselves
  SpectralOptions spectral;
  bool whole_rows = true;  // cluster the sample's rows of the matrix, not only its subgraph
  // Where set, this clusters the sample instead. It may leave nodes at kNoLabel.
  std::function<Labels(Span<Node>)> base;
  AssignmentRule rule = AssignmentRule::kPopularity;
  int refine = 5;                 // rounds of pseudo-likelihood
  int runs = 1;                   // above 1, each node takes the label of the majority
  Node most_described = 1 << 22;  // see PseudoLikelihoodOptions
  Node most_profiles = PseudoLikelihoodOptions().most_profiles;
};

struct Assigned {
  Labels labels;
  Mask informed;
};

struct PredictiveFit {
  Assigned assigned;
  std::optional<PseudoLikelihoodFit> refined;  // where set, its labels replace the assigned ones
  Mask sampled;
  Matrix votes;   // for several runs: the share of each community, with a row for each node
  Node size = 0;  // that was asked for
  bool base_converged = true;

  Labels& labels() { return refined ? refined->labels : assigned.labels; }
};

PredictiveFit fit_predictive(const GraphSource& graph, int k, const PredictiveOptions& options,
                             Context& context);

// Its third step. Nodes out of the sample's reach join the largest community.
Assigned assign_all(const GraphSource& graph, Span<Node> sample, const Labels& labels, int k,
                    AssignmentRule rule, Context& context);

}  // namespace coterie
