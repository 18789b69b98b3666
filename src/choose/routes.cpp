#include "choose/routes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/known.h"
#include "blocks/predictive.h"
#include "graph/degrees.h"
#include "passes/copy.h"

namespace coterie {
namespace {

// In edges and nodes times communities: about a second for all the thorough route's candidates.
constexpr double kMostThoroughWork = 4e6;
constexpr double kDenseDegree = 100;
// Above this many edges, a dense graph's eigenvectors cost more than a sample's start loses.
constexpr Offset kHugeEdges = 50000000;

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

AutoFit race(const Graph& graph, int k, Route route, const std::vector<Entrant>& entrants,
             const BeliefOptions& options, Context& context) {
  std::vector<Candidate> candidates;
  candidates.reserve(entrants.size());
  for (const Entrant& entrant : entrants)
    candidates.push_back({entrant.start.labels, entrant.model});
  BeliefFit beliefs = fit_belief_propagation(graph, candidates, k, options, context);
  AutoFit result;
  result.route = route;
  result.k = k;
  for (int i = 0; i < static_cast<int>(entrants.size()); ++i) {
    result.attempts.push_back({entrants[i].start.name, entrants[i].model, k,
                               beliefs.trials[i].score, beliefs.trials[i].iterations,
                               i == beliefs.chosen});
  }
  result.fit = std::move(beliefs);
  return result;
}

PseudoLikelihoodOptions rounds_of(bool conditional, int rounds, const AutoOptions& options) {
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
                    const AutoOptions& options, Context& context) {
  constexpr int kEmSteps = 20;
  return {start.name + " + pseudo-likelihood",
          polish(graph, k, start.labels, rounds_of(false, rounds, options), kEmSteps, context)};
}

BeliefOptions thorough_options(const AutoOptions& chosen) {
  BeliefOptions options;
  options.way_trust = chosen.way_trust;
  options.trial_iter = 30;
  options.tolerance = 1e-4;
  return options;
}

BeliefOptions racing_options(const Graph& graph, const AutoOptions& chosen) {
  // After two sweeps a score can still be off by this much for each node.
  constexpr double kDoubt = 0.005;
  // After one, no candidate has caught up from this far behind, for each node or each edge.
  constexpr double kHopelessByNode = 0.25;
  constexpr double kHopelessByEdge = 0.05;
  BeliefOptions options;
  options.way_trust = chosen.way_trust;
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
                 (std::lgamma(static_cast<double>(degree) + 1) + std::log(nodes[degree] / n)) -
             1;
    }
  }
  return sum;
}

Starts lean_starts(const GraphSource& graph, int k, const AutoOptions& options, Context& context) {
  const bool cramped = spectral_bytes(graph.nodes(), k) > options.memory;
  if (!cramped && !(is_dense(graph) && graph.edges() > kHugeEdges)) {
    return spectral_starts(graph, k, false, context);
  }
  PredictiveOptions predictive;
  // Refinement shows when the sample must grow, which takes memory.
  predictive.refine = cramped ? 0 : 4;
  predictive.most_profiles = options.most_profiles;
  PredictiveFit fit = fit_predictive(graph, k, predictive, context);
  Starts starts{{}, fit.base_converged};
  starts.all.push_back({"predictive assignment", std::move(fit.labels())});
  return starts;
}

}  // namespace

bool is_large(const GraphSource& graph, int k) {
  return static_cast<double>(graph.edges() + graph.nodes()) * std::max(k, 4) > kMostThoroughWork;
}

bool is_dense(const GraphSource& graph) { return graph.mean_degree() > kDenseDegree; }

bool is_crowded_table(const GraphSource& graph) {
  constexpr double kCrowdedShare = 0.25;
  if (!graph.modes()) return false;
  const double columns = std::accumulate(graph.modes().of, graph.modes().of + graph.nodes(), 0.0);
  return static_cast<double>(graph.edges()) > kCrowdedShare * columns * (graph.nodes() - columns);
}

bool can_hold(const GraphSource& graph, double bytes, const AutoOptions& options) {
  return bytes <= options.memory && !graph.is_distributed() &&
         (graph.resident() || bytes + loaded_bytes(graph) <= options.memory_limit);
}

Route choose_route(const GraphSource& graph, int k, const AutoOptions& options) {
  const double bytes = belief_bytes(graph.nodes(), static_cast<double>(graph.edges()), k);
  const bool fits = can_hold(graph, bytes, options) && graph.edges() < kMostBeliefEdges;
  if (!fits || (is_large(graph, k) && is_dense(graph))) return Route::kLean;
  return is_large(graph, k) ? Route::kRacing : Route::kThorough;
}

AutoFit fit_thoroughly(const Graph& graph, int k, const std::optional<Labels>& searched,
                       const AutoOptions& options, Context& context) {
  const Starts starts = spectral_starts(graph, k, true, context);
  // The last start drops direction, which may be all that shows the communities.
  const Start dense = density_start(
      graph, k,
      graph.is_directed() ? likeliest_start(graph, k, starts.all, context) : starts.all.back(),
      kMostRounds, options, context);
  const Start further{kSearchedStart, searched.value_or(Labels())};
  std::vector<Entrant> entrants;
  for (const Start& start : starts.all) entrants.push_back({start, BlockModelKind::kCorrected});
  entrants.push_back({dense, BlockModelKind::kPlain});
  entrants.push_back({dense, BlockModelKind::kScaled});
  if (searched) entrants.push_back({further, BlockModelKind::kCorrected});
  AutoFit result = race(graph, k, Route::kThorough, entrants, thorough_options(options), context);
  result.start_converged = starts.converged;
  return result;
}

AutoFit fit_by_racing(const Graph& graph, int k, const std::optional<Labels>& searched,
                      const AutoOptions& options, Context& context) {
  Starts starts = spectral_starts(graph, k, false, context);
  if (searched) starts.all.push_back({kSearchedStart, *searched});
  const Start best = likeliest_start(graph, k, std::move(starts.all), context);
  const Start dense = density_start(graph, k, best, kRacingRounds, options, context);
  const std::vector<Entrant> entrants{{best, BlockModelKind::kCorrected},
                                      {dense, BlockModelKind::kPlain},
                                      {dense, BlockModelKind::kScaled}};
  AutoFit result =
      race(graph, k, Route::kRacing, entrants, racing_options(graph, options), context);
  result.start_converged = starts.converged;
  return result;
}

AutoFit fit_lean(const GraphSource& graph, int k, const std::optional<Labels>& searched,
                 const AutoOptions& options, Context& context) {
  Starts starts = lean_starts(graph, k, options, context);
  if (searched) starts.all.push_back({kSearchedStart, *searched});
  Start best = likeliest_start(graph, k, std::move(starts.all), context);
  Labels labels = polish(graph, k, std::move(best.labels), rounds_of(true, kPolishRounds, options),
                         kPolishSteps, context);

  AutoFit result =
      fit_likelier_profiles(graph, k, {best.name, std::move(labels)}, options, context);
  result.start_converged = starts.converged;
  return result;
}

AutoFit fit_likelier_profiles(const GraphSource& graph, int k, Start start,
                              const AutoOptions& options, Context& context) {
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
  AutoFit result;
  result.route = Route::kLean;
  result.k = k;
  result.attempts = {{start.name, BlockModelKind::kCorrected, k, corrected, 1, conditional},
                     {start.name, BlockModelKind::kPlain, k, plain, 1, !conditional}};
  result.fit = fit_pseudo_likelihood(graph, std::move(start.labels), k,
                                     rounds(conditional, kMostRounds), context);
  return result;
}

AutoFit fit_with_known(const Graph& graph, int k, const AutoOptions& options, Context& context) {
  const bool large = is_large(graph, k);
  std::vector<Start> starts = spectral_starts(graph, k, !large, context).all;
  for (Start& start : starts) {
    start.labels = align_with_known(graph, std::move(start.labels), options.known, k, context);
  }
  if (large) starts = {likeliest_start(graph, k, std::move(starts), context)};
  std::optional<Labels> spread = spread_known(graph, options.known, k, context);
  if (spread) starts.insert(starts.begin(), {"known labels", std::move(*spread)});

  std::vector<Entrant> entrants;
  entrants.reserve(starts.size() + 1);
  for (const Start& start : starts) entrants.push_back({start, BlockModelKind::kCorrected});
  entrants.push_back({starts[0], BlockModelKind::kPlain});
  entrants.push_back({starts[0], BlockModelKind::kScaled});
  BeliefOptions beliefs = large ? racing_options(graph, options) : thorough_options(options);
  beliefs.known = options.known;
  return race(graph, k, large ? Route::kRacing : Route::kThorough, entrants, beliefs, context);
}

AutoFit join(AutoFit first, AutoFit second, bool second_wins) {
  for (Attempt& attempt : (second_wins ? first : second).attempts) attempt.chosen = false;
  std::vector<Attempt> attempts = first.attempts;
  attempts.insert(attempts.end(), second.attempts.begin(), second.attempts.end());
  AutoFit& winner = second_wins ? second : first;
  winner.attempts = std::move(attempts);
  return std::move(winner);
}

AutoFit check_against_one(const Graph& graph, AutoFit two, bool refused, const AutoOptions& options,
                          Context& context) {
  AutoFit one =
      fit_thoroughly(graph.with_row_labels(1), graph.modes().count(), {}, options, context);
  const double gain =
      std::get<BeliefFit>(two.fit).outcome.score - std::get<BeliefFit>(one.fit).outcome.score;
  return join(std::move(two), std::move(one), refused || gain <= std::log(graph.nodes()) / 2);
}

AutoFit fit_assortative(const Graph& graph, int k, const Labels& searched,
                        const AutoOptions& options, Context& context) {
  const Start start{kSearchedStart, searched};
  return race(graph, k, is_large(graph, k) ? Route::kRacing : Route::kThorough,
              {{start, BlockModelKind::kAssortative}}, racing_options(graph, options), context);
}

}  // namespace coterie
