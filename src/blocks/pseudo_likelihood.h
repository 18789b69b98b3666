// Pseudo-likelihood (Amini, Chen, Bickel and Levina 2013, section 2). Let b(i, m) count the
// neighbours of node i that have label m. Were the rows of b independent, their likelihood would be
//
//   the product over i of the sum over l of proportion(l) P(b(i, ) | l),
//
// a mixture that EM can fit. A round fits it, and gives each node its likeliest l. Weights and
// direction (section 3) are read as marks, and b then has a column for each mark and label.
#pragma once

#include <optional>
#include <vector>

#include "blocks/mixture.h"
#include "blocks/profiles.h"
#include "coterie/context.h"
#include "coterie/matrix.h"
#include "passes/source.h"
#include "passes/wire.h"

namespace coterie {

struct PseudoLikelihoodOptions {
  bool conditional = true;     // condition on degrees, so that hubs do not form their own community
  int max_iter = 20;           // rounds of relabelling
  int max_em_steps = 100;      // in each round
  double em_tolerance = 1e-6;  // EM stops when the log pseudo-likelihood per node gains less
  bool posterior = true;       // also return the probabilities, block ends and log-likelihood
  Node most_profiles = 1 << 18;  // where there can be far more distinct ones, EM runs on a sample
  bool sample_dense = false;     // and also on fewer nodes than that, if their edges are many
  bool stop_early = false;  // on a sample: stop once the next round is not expected to move a node
  // On a sample, and with more nodes than this, the posterior is kept only for the nodes in doubt.
  std::optional<Node> most_described;
  bool binomial = false;            // see MixtureForm; not where EM runs on a sample
  std::optional<double> way_trust;  // see ways.h; by default, as the start shows it
};

// The posterior of a node is mixture.posterior() of its profile, which is in `profiles` or else in
// `packed`. The profiles count the labels of the round before the last, which are the final ones
// unless some nodes still moved.
struct PseudoLikelihoodFit {
  Mixture mixture;
  Labels labels;
  std::vector<double> probabilities;  // of each node's label
  Matrix block_ends;                  // of those labels
  std::optional<Profiles> profiles;
  Bytes packed;
  // Where set, `probabilities` and `packed` have only these nodes. The others are sure of their
  // labels.
  std::optional<std::vector<Node>> doubtful;
  double log_likelihood = 0;
  Offset moved = 0;  // the nodes whose label the last round changed
  int iterations = 0;
  bool converged = false;
};

PseudoLikelihoodFit fit_pseudo_likelihood(const GraphSource& source, Labels start, int k,
                                          const PseudoLikelihoodOptions& options, Context& context);

// The paper's last step needs the sum over i and j of A(i, j) q(i, l) q(j, m), for the posterior q.
// With direction, A(i, j) is 1 where i sends to j.
Matrix expected_block_ends(const GraphSource& graph, const PseudoLikelihoodFit& fit,
                           Context& context);

}  // namespace coterie
