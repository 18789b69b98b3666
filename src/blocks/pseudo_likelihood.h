// Amini, Chen, Bickel and Levina (2013), section 2.
#pragma once

#include "blocks/mixture.h"
#include "blocks/profiles.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"

namespace coterie {

struct PseudoLikelihoodOptions {
  bool conditional = true;     // condition on degrees, so that hubs do not form their own community
  int max_iter = 20;           // rounds of relabelling
  int max_em_steps = 100;      // in each round
  double em_tolerance = 1e-6;  // EM stops when the log pseudo-likelihood per node gains less
};

// The posterior of node i is mixture.posterior(profiles[profiles.of(i)]). The profiles count the
// labels of the round before the last, which are the final ones unless some nodes still moved.
struct PseudoLikelihoodFit {
  Profiles profiles;
  Mixture mixture;
  Verdicts verdicts;
  Labels labels;
  int iterations = 0;
  bool converged = false;
};

PseudoLikelihoodFit fit_pseudo_likelihood(const Graph& graph, Labels start, int k,
                                          const PseudoLikelihoodOptions& options, Context& context);

// The paper's last step needs the sum over i and j of A(i, j) q(i, l) q(j, m), for the posterior q.
Matrix expected_block_ends(const Graph& graph, const PseudoLikelihoodFit& fit, Context& context);

}  // namespace coterie
