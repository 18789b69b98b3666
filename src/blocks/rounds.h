// The two ways to carry out a round of pseudo-likelihood. fit_pseudo_likelihood() has the loop.
#pragma once

#include <memory>

#include "blocks/pseudo_likelihood.h"

namespace coterie {

class Rounds {
 public:
  virtual ~Rounds() = default;
  // Fits the mixture to the counts of the current labels, and finds each node's likeliest label.
  // It sets the fit's `mixture`, `moved` and `converged`.
  virtual void run(bool is_last) = 0;
  // Makes those labels the current ones.
  virtual void adopt() = 0;
  // Sets the rest of the fit.
  virtual void finish() = 0;
};

// What both work with.
struct RoundInputs {
  const GraphSource& graph;
  int k;
  const PseudoLikelihoodOptions& options;
  MixtureForm form;
  PseudoLikelihoodFit& fit;
  Context& context;
};

// Where a table of all profiles would outgrow the graph, the mixture is fitted to a sample of the
// nodes, and a round is one pass that keeps nothing but the labels.
std::unique_ptr<Rounds> sampled_rounds(const RoundInputs& inputs, Labels start);

}  // namespace coterie
