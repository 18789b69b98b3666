#include "blocks/belief_propagation.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "blocks/message_passing.h"
#include "blocks/ways.h"
#include "coterie/error.h"
#include "coterie/node_set.h"
#include "coterie/softmax.h"

namespace coterie {
namespace {

// A NodeTerm learns from all the nodes at once, so a few can swing to and fro for ever. The sweeps
// then end once this share of the nodes is moving, and two gain fewer nats than this for each node.
constexpr double kSwingingShare = 0.01;
constexpr double kLeastGain = 5e-4;

template <class Codec>
BeliefFit race(const Graph& graph, const std::vector<Candidate>& candidates, int k,
               const BeliefOptions& options, Context& context) {
  const DegreeBins bins(graph);
  const auto width = static_cast<int>(divide_up(k, Codec::kLanes) * Codec::kLanes);
  MessagePassing<Codec> passing(graph, bins, k, options.known, context);
  const auto iterate = [&](Beliefs& beliefs, Trial& trial, int limit) {
    double earlier[2] = {-1e300, -1e300};
    while (trial.iterations < limit && !trial.converged) {
      context.progress("Propagating beliefs", trial.iterations / (trial.iterations + 10.0));
      const SweepTotals totals = passing.sweep(beliefs);
      trial = {beliefs.score(graph, bins, totals), trial.iterations + 1,
               totals.change <= options.tolerance * graph.nodes()};
      if (options.term != nullptr) {
        trial.score += options.term->learn(beliefs.marginals, width, k, beliefs.log_odds);
        trial.converged |=
            totals.change <= kSwingingShare * graph.nodes() &&
            trial.score - earlier[trial.iterations % 2] <= kLeastGain * graph.nodes();
        earlier[trial.iterations % 2] = trial.score;
      }
      if (!options.fixed) beliefs.learn(totals);
    }
  };
  BeliefFit fit;
  fit.way_trust = options.way_trust.value_or(0);
  for (const Candidate& candidate : candidates) {
    if (options.way_trust) break;
    fit.way_trust = std::max(fit.way_trust, measure_way_trust(graph, candidate.start, k, context));
  }
  const WayShares way_shares(graph, fit.way_trust, context);
  const auto start_at = [&](const Labels& labels, BlockModelKind kind) {
    Beliefs beliefs(graph, bins, labels, k, kind, options.fixed, way_shares, width, context);
    if (options.term != nullptr) {
      beliefs.log_odds = Buffer<float>(Offset{graph.nodes()} * k);
      beliefs.start_score += options.term->learn(labels, k, beliefs.log_odds);
    }
    return beliefs;
  };

  std::optional<Beliefs> best;
  const auto count = static_cast<int>(candidates.size());
  fit.trials.resize(count);
  double best_opening = -std::numeric_limits<double>::infinity();
  int index = 0;
  for (int turn = 0; turn < count; ++turn) {
    index = options.hopeless ? count - 1 - turn : turn;
    Beliefs beliefs = start_at(candidates[index].start, candidates[index].kind);
    passing.start_from(beliefs);
    Trial& trial = fit.trials[index];
    iterate(beliefs, trial, 1);
    best_opening = std::max(best_opening, trial.score);
    if (options.hopeless && trial.score < best_opening - *options.hopeless) continue;
    iterate(beliefs, trial, std::min(options.trial_iter, options.max_iter));
    const double lead = trial.score - fit.outcome.score;
    if (!best || (index > fit.chosen ? lead > options.margin : lead >= -options.margin)) {
      best = std::move(beliefs);
      fit.outcome = trial;
      fit.chosen = index;
    }
  }
  const bool unfinished = !fit.outcome.converged && fit.outcome.iterations < options.max_iter;
  if (unfinished && fit.chosen != index) passing.start_from(*best);
  iterate(*best, fit.outcome, options.max_iter);
  fit.labels = best->labels(context);
  // After a few sweeps the score still bears the softening, so the labels are asked too.
  const double least = best->start_score - options.margin;
  if (!(fit.outcome.score >= least) && start_at(fit.labels, best->kind).start_score < least) {
    fit.labels = candidates[fit.chosen].start;
    best = start_at(fit.labels, best->kind);
    fit.outcome = {best->start_score, fit.outcome.iterations, false};
  }
  fit.marginals = std::move(best->marginals);
  fit.width = width;
  fit.parameters = best->parameters();
  return fit;
}

}  // namespace

Labels detached_communities(const Graph& graph, const Labels& start, int k, Context& context) {
  const NodeSet fragments(graph.nodes(), find_fragments(graph, context).nodes);
  Mask attached(k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) > 0 && !fragments.contains(node)) attached[start[node]] = 1;
  }
  if (std::find(attached.begin(), attached.end(), 0) == attached.end()) return {};
  Labels known = start;
  for (Label& label : known) label = attached[label] ? kNoLabel : label;
  return known;
}

BeliefFit fit_belief_propagation(const Graph& graph, const std::vector<Candidate>& candidates,
                                 int k, const BeliefOptions& options, Context& context) {
  if (graph.edges() >= kMostBeliefEdges) {
    throw Error("Belief propagation takes fewer than 2^31 edges. Use `cluster_pl()`.");
  }
  const Graph marked = graph.marked();
  if (k <= 4) return race<DenseMessages<4>>(marked, candidates, k, options, context);
  if (k <= 8) return race<DenseMessages<8>>(marked, candidates, k, options, context);
  return race<SparseMessages>(marked, candidates, k, options, context);
}

void widen_beliefs(BeliefFit& fit, const Core& core, const Modes& modes, Context& context) {
  if (core.is_whole()) return;
  const int k = fit.parameters.probs.rows();
  std::vector<double> shares[2];
  Label largest[2] = {};
  for (int mode = 0; mode < modes.count(); ++mode) {
    std::vector<double>& own = shares[mode] = fit.parameters.proportions;
    for (Label l = 0; l < k; ++l) own[l] *= modes.of_label(l) == mode;
    largest[mode] = index_of_largest(own.data(), k);
  }
  fit.labels = core.widen(std::move(fit.labels), kNoLabel);
  const auto nodes = static_cast<Node>(fit.labels.size());
  const Offset width = fit.width;
  Buffer<float> marginals(nodes * width, 0);
  for_each_index(context, nodes, [&](Node node) {
    const int mode = modes.of_node(node);
    if (fit.labels[node] == kNoLabel) fit.labels[node] = largest[mode];
    std::copy(shares[mode].begin(), shares[mode].end(), &marginals[node * width]);
  });
  for_each_index(context, core.graph().nodes(), [&](Node node) {
    std::copy_n(&fit.marginals[node * width], width, &marginals[core.original(node) * width]);
  });
  fit.marginals = std::move(marginals);
}

}  // namespace coterie
