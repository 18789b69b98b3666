// Belief propagation for block models, learning its parameters by EM (Decelle, Krzakala, Moore and
// Zdeborova 2011).
#pragma once

#include <numeric>
#include <optional>
#include <vector>

#include "blocks/beliefs.h"
#include "blocks/node_term.h"
#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "passes/fragments.h"

namespace coterie {

struct Candidate {
  Labels start;
  BlockModelKind kind = BlockModelKind::kCorrected;
};

struct BeliefOptions {
  int max_iter = 100;       // sweeps
  int trial_iter = 100;     // sweeps for each candidate, before only the best goes on
  double tolerance = 1e-5;  // on the mean change of the marginals in a sweep
  // A later candidate must lead by this much, a Bayes factor of 150. The scores are approximations,
  // and a smaller lead is no evidence against the candidate that was put first.
  double margin = 5;
  // Where set, a candidate that is this far behind another after one sweep gets no more. And the
  // first candidate, which wins most races, runs last, so that it can go on from its messages.
  std::optional<double> hopeless;
  std::optional<BlockParameters> fixed;  // in place of learning them
  std::optional<double> way_trust;       // see ways.h; by default, the highest that a start shows
  Labels known;  // empty, or for each node the community that it must keep, or kNoLabel
  const NodeTerm* term = nullptr;  // its evidence is then part of every score
};

// As BeliefOptions::known, the communities of `start` that have nothing but fragments and isolated
// nodes. The model would dissolve them, since any other pair of nodes could as well be that
// community.
Labels detached_communities(const Graph& graph, const Labels& start, int k, Context& context);

struct Trial {
  double score;  // the log marginal likelihood, which compares across the kinds of model
  int iterations;
  bool converged;
};

struct BeliefFit {
  std::vector<Trial> trials;  // each candidate as it stood when the best was chosen
  int chosen = 0;
  Trial outcome{};
  Labels labels;
  Buffer<float> marginals;  // `width` for each node
  int width = 0;
  BlockParameters parameters;
  double way_trust = 1;  // scores compare only under the same

  // Writes a node's k probabilities in double precision, each `stride` after the last.
  void probabilities(Node node, double* out, Offset stride) const {
    const float* marginal = marginals.data() + Offset{node} * width;
    const int k = parameters.probs.rows();
    const double total = std::accumulate(marginal, marginal + k, 0.0);
    for (int l = 0; l < k; ++l) out[l * stride] = marginal[l] / total;
  }
};

// A message is found by a 32-bit number.
constexpr Offset kMostBeliefEdges = Offset{1} << 31;

// The working memory, in bytes.
inline double belief_bytes(double nodes, double edges, int k) {
  return 2 * edges * (k <= 4 ? 20 : 36) + nodes * (80 + 24.0 * k);
}

// Runs each candidate, and finishes the one that scores highest. One that ends below its own start
// is put back there.
BeliefFit fit_belief_propagation(const Graph& graph, const std::vector<Candidate>& candidates,
                                 int k, const BeliefOptions& options, Context& context);

// Puts the nodes that `core` left out back into its fit. They believe what the communities' sizes
// alone say. `modes` are those of the whole graph.
void widen_beliefs(BeliefFit& fit, const Core& core, const Modes& modes, Context& context);

}  // namespace coterie
