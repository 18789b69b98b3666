#include "blocks/contest.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/known.h"
#include "blocks/predictive.h"
#include "graph/degrees.h"
#include "model/logs.h"

namespace coterie {
namespace {

// Rounds of pseudo-likelihood: until it settles; for a start that two sweeps will mend; and, with
// these steps of EM, enough to compare the two models.
constexpr int kMostRounds = 20;
constexpr int kRacingRounds = 3;
constexpr int kPolishRounds = 2;
constexpr int kPolishSteps = 5;

struct Entrant {
  const Start& start;
  BlockModelKind model;
};

Contest race(const Graph& graph, int k, Route route, const std::vector<Entrant>& entrants,
             const BeliefOptions& options, Context& context) {
  std::vector<Candidate> candidates;
  candidates.reserve(entrants.size());
  for (const Entrant& entrant : entrants)
    candidates.push_back({entrant.start.labels, entrant.model});
  BeliefFit beliefs = fit_belief_propagation(graph, candidates, k, options, context);
  std::vector<Attempt> attempts;
  for (std::size_t i = 0; i < entrants.size(); ++i) {
    const Trial trial = static_cast<int>(i) == beliefs.chosen ? beliefs.outcome : beliefs.trials[i];
    attempts.push_back({entrants[i].start.name, entrants[i].model, trial.score, trial.iterations});
  }
  const int winner = beliefs.chosen;
  return {route, k, graph.modes().row_labels, std::move(beliefs), std::move(attempts), winner};
}

PseudoLikelihoodOptions rounds_of(bool conditional, int rounds, const ContestOptions& options) {
  PseudoLikelihoodOptions chosen;
  chosen.conditional = conditional;
  chosen.max_iter = rounds;
  chosen.most_profiles = options.most_profiles;
  chosen.way_trust = options.way_trust;
  return chosen;
}

// Rounds of pseudo-likelihood with few steps of EM, for nothing but the labels.
Labels polish(const GraphSource& graph, int k, Labels start, PseudoLikelihoodOptions options,
              int em_steps, Context& context) {
  options.max_em_steps = em_steps;
  options.posterior = false;
  return fit_pseudo_likelihood(graph, std::move(start), k, options, context).labels;
}

// The start for the models in which a community's density matters.
Start density_start(const Graph& graph, int k, const Start& start, int rounds,
                    const ContestOptions& options, Context& context) {
  constexpr int kEmSteps = 20;
  return {start.name + " + pseudo-likelihood",
          polish(graph, k, start.labels, rounds_of(false, rounds, options), kEmSteps, context)};
}

BeliefOptions shared_options(const ContestOptions& chosen) {
  BeliefOptions options;
  options.way_trust = chosen.way_trust;
  options.known = chosen.known;
  options.term = chosen.term;
  return options;
}

BeliefOptions thorough_options(const ContestOptions& chosen) {
  BeliefOptions options = shared_options(chosen);
  options.trial_iter = 30;
  options.tolerance = 1e-4;
  return options;
}

BeliefOptions racing_options(const Graph& graph, const ContestOptions& chosen) {
  // After two sweeps a score can still be off by this much for each node.
  constexpr double kDoubt = 0.005;
  // After one, no candidate has caught up from this far behind, for each node or each edge.
  constexpr double kHopelessByNode = 0.25;
  constexpr double kHopelessByEdge = 0.05;
  BeliefOptions options = shared_options(chosen);
  options.max_iter = 50;
  options.trial_iter = 2;
  options.tolerance = 5e-4;
  options.margin = std::max(options.margin, kDoubt * graph.nodes());
  options.hopeless = std::max(kHopelessByNode * graph.nodes(),
                              kHopelessByEdge * static_cast<double>(graph.edges()));
  return options;
}

// What the conditional pseudo-likelihood must add to compare with the other: the log-probability of
// the degrees under their own distribution, less 1 for each value.
double cost_of_degrees(const GraphSource& graph) {
  double sum = 0;
  for (int mode = 0; mode < graph.modes().count(); ++mode) {
    const std::vector<Node> nodes = count_degrees(graph, mode);
    const double n = std::accumulate(nodes.begin(), nodes.end(), 0.0);
    for (std::size_t degree = 0; degree < nodes.size(); ++degree) {
      if (nodes[degree] == 0) continue;
      sum += nodes[degree] *
                 (log_factorial(static_cast<double>(degree)) + std::log(nodes[degree] / n)) -
             1;
    }
  }
  return sum;
}

Starts lean_starts(const GraphSource& graph, int k, const ContestOptions& options,
                   Context& context) {
  if (!options.sampled_start) return spectral_starts(graph, k, false, context);
  PredictiveOptions predictive;
  // Refinement shows when the sample must grow, which takes memory.
  predictive.refine = options.room ? 4 : 0;
  predictive.most_profiles = options.most_profiles;
  PredictiveFit fit = fit_predictive(graph, k, predictive, context);
  Starts starts{{}, fit.base_converged};
  starts.all.push_back({"predictive assignment", std::move(fit.labels())});
  return starts;
}

bool is_crowded_table(const GraphSource& graph) {
  constexpr double kCrowdedShare = 0.25;
  if (!graph.modes()) return false;
  const double columns = std::accumulate(graph.modes().of, graph.modes().of + graph.nodes(), 0.0);
  return static_cast<double>(graph.edges()) > kCrowdedShare * columns * (graph.nodes() - columns);
}

// Pseudo-likelihood, with degree correction or without.
Contest fit_likelier_profiles(const GraphSource& graph, int k, Start start,
                              const ContestOptions& options, Context& context) {
  const auto rounds = [&](bool conditional, int count) {
    PseudoLikelihoodOptions chosen = rounds_of(conditional, count, options);
    chosen.binomial = is_crowded_table(graph);
    return chosen;
  };
  // Both models are scored on the same neighbour counts.
  const auto score = [&](bool conditional) {
    return fit_pseudo_likelihood(graph, start.labels, k, rounds(conditional, 1), context)
        .log_likelihood;
  };
  const double corrected = score(true) + cost_of_degrees(graph);
  const double plain = score(false);
  const bool conditional = corrected >= plain;
  return {Route::kLean,
          k,
          graph.modes().row_labels,
          fit_pseudo_likelihood(graph, std::move(start.labels), k, rounds(conditional, kMostRounds),
                                context),
          {{start.name, BlockModelKind::kCorrected, corrected, 1},
           {start.name, BlockModelKind::kPlain, plain, 1}},
          conditional ? 0 : 1};
}

Contest fit_thoroughly(const Graph& graph, int k, const std::vector<Start>& starts,
                       const std::vector<Start>& further, const ContestOptions& options,
                       Context& context) {
  // The last start drops direction, which may be all that shows the communities.
  const Start dense = density_start(
      graph, k, graph.is_directed() ? likeliest_start(graph, k, starts, context) : starts.back(),
      kMostRounds, options, context);
  std::vector<Entrant> entrants;
  entrants.reserve(starts.size() + further.size() + 2);
  for (const Start& start : starts) entrants.push_back({start, BlockModelKind::kCorrected});
  entrants.push_back({dense, BlockModelKind::kPlain});
  entrants.push_back({dense, BlockModelKind::kScaled});
  for (const Start& start : further) entrants.push_back({start, BlockModelKind::kCorrected});
  return race(graph, k, Route::kThorough, entrants, thorough_options(options), context);
}

Contest fit_by_racing(const Graph& graph, int k, const Start& best, const ContestOptions& options,
                      Context& context) {
  const Start dense = density_start(graph, k, best, kRacingRounds, options, context);
  const std::vector<Entrant> entrants{{best, BlockModelKind::kCorrected},
                                      {dense, BlockModelKind::kPlain},
                                      {dense, BlockModelKind::kScaled}};
  return race(graph, k, Route::kRacing, entrants, racing_options(graph, options), context);
}

Contest fit_lean(const GraphSource& graph, int k, Start best, const ContestOptions& options,
                 Context& context) {
  best.labels = polish(graph, k, std::move(best.labels), rounds_of(true, kPolishRounds, options),
                       kPolishSteps, context);
  return fit_likelier_profiles(graph, k, std::move(best), options, context);
}

// The known labels, spread along the edges, are one more start.
Contest fit_with_known(const Graph& graph, int k, std::vector<Start> starts,
                       const ContestOptions& options, Context& context) {
  const bool racing = options.route == Route::kRacing;
  for (Start& start : starts)
    start.labels = align_with_known(graph, std::move(start.labels), options.known, k, context);
  if (racing) starts = {likeliest_start(graph, k, std::move(starts), context)};
  std::optional<Labels> spread = spread_known(graph, options.known, k, context);
  if (spread) starts.insert(starts.begin(), {"known labels", std::move(*spread)});

  std::vector<Entrant> entrants;
  entrants.reserve(starts.size() + 2);
  for (const Start& start : starts) entrants.push_back({start, BlockModelKind::kCorrected});
  entrants.push_back({starts[0], BlockModelKind::kPlain});
  entrants.push_back({starts[0], BlockModelKind::kScaled});
  return race(graph, k, options.route, entrants,
              racing ? racing_options(graph, options) : thorough_options(options), context);
}

}  // namespace

Contest hold_contest(const GraphSource& graph, int k, std::vector<Start> further,
                     const ContestOptions& options, Context& context) {
  const bool lean = options.route == Route::kLean;
  const bool thorough = options.route == Route::kThorough;
  Starts starts =
      lean ? lean_starts(graph, k, options, context) : spectral_starts(graph, k, thorough, context);
  const auto all = [&] {
    for (Start& start : further) starts.all.push_back(std::move(start));
    return std::move(starts.all);
  };
  Contest contest;
  if (lean) {
    contest = fit_lean(graph, k, likeliest_start(graph, k, all(), context), options, context);
  } else if (const Graph& whole = graph.resident().value(); !options.known.empty()) {
    contest = fit_with_known(whole, k, all(), options, context);
  } else if (thorough) {
    contest = fit_thoroughly(whole, k, starts.all, further, options, context);
  } else {
    contest = fit_by_racing(whole, k, likeliest_start(graph, k, all(), context), options, context);
  }
  contest.start_converged = starts.converged;
  return contest;
}

Contest refine_start(const GraphSource& graph, int k, Start start, bool assortative,
                     const ContestOptions& options, Context& context) {
  if (options.route == Route::kLean)
    return fit_likelier_profiles(graph, k, std::move(start), options, context);
  const Graph& whole = graph.resident().value();
  std::vector<Entrant> entrants{{start, BlockModelKind::kAssortative}};
  if (!assortative)
    entrants = std::vector<Entrant>{{start, BlockModelKind::kCorrected},
                                    {start, BlockModelKind::kPlain},
                                    {start, BlockModelKind::kScaled}};
  return race(whole, k, options.route, entrants, racing_options(whole, options), context);
}

std::optional<Contest> allow_for_crowding(const GraphSource& graph, const Contest& contest,
                                          const ContestOptions& options, Context& context) {
  if (contest.k == 2 || !options.known.empty() || graph.is_weighted() || !is_crowded_table(graph))
    return std::nullopt;
  Contest binomial = fit_likelier_profiles(
      graph, contest.k, {"belief propagation", contest.labels()}, options, context);
  if (binomial.attempts[binomial.winner].model != BlockModelKind::kPlain) return std::nullopt;
  return binomial;
}

}  // namespace coterie
