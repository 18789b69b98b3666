// The ways in which cluster_auto() fits a known number of communities.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "blocks/belief_propagation.h"
#include "blocks/pseudo_likelihood.h"
#include "choose/starts.h"
#include "coterie/context.h"
#include "multilevel/multilevel.h"
#include "passes/source.h"

namespace coterie {

enum class Route {
  kThorough,    // belief propagation from every start
  kRacing,      // two sweeps of it for each model, and then only the best
  kLean,        // pseudo-likelihood, which keeps no messages
  kMultilevel,  // the multilevel search alone
};

struct AutoOptions {
  std::optional<int> k;             // with two modes, of both together
  Labels known;                     // as in BeliefOptions; it needs k
  std::optional<double> way_trust;  // see ways.h; by default, as the starts show it
  double memory = 2e9;              // the bytes that the choice of route may count on
  double memory_limit = 1e300;      // the bytes that a job may take at all
  Node most_profiles = PseudoLikelihoodOptions().most_profiles;
};

// A start under a model, and how far it got.
struct Attempt {
  std::string start;
  BlockModelKind model;
  int k;
  double score;
  std::optional<int> iterations;
  bool chosen;

  // The search finds its communities by strengths. Every other model reads weights as marks.
  WeightUse use() const {
    return model == BlockModelKind::kAssortative ? WeightUse::kStrength : WeightUse::kMark;
  }
};

enum class Counter { kBetheHessian, kSearch, kNetFlow };

struct AutoFit {
  Route route = Route::kThorough;
  int k = 1;
  std::variant<BeliefFit, PseudoLikelihoodFit, MultilevelFit> fit;
  std::vector<Attempt> attempts;
  bool start_converged = true;
  // Where k was not given: the count, in each of two modes, and what made it.
  std::optional<int> counted_k;
  Counter counted_by = Counter::kBetheHessian;
};

// Too large to refine every start.
bool is_large(const GraphSource& graph, int k);
// So dense that messages add nothing to counts of neighbours.
bool is_dense(const GraphSource& graph);
// Two modes, with edges on so many of their pairs that Poisson counts misjudge the evidence.
bool is_crowded_table(const GraphSource& graph);
// Whether `bytes` of working memory, and the whole graph, can be had in this process.
bool can_hold(const GraphSource& graph, double bytes, const AutoOptions& options);

// One of the first three. It depends only on the graph's size, k and the memory.
Route choose_route(const GraphSource& graph, int k, const AutoOptions& options);

// `searched` is a further start, from the multilevel search.
AutoFit fit_thoroughly(const Graph& graph, int k, const std::optional<Labels>& searched,
                       const AutoOptions& options, Context& context);
AutoFit fit_by_racing(const Graph& graph, int k, const std::optional<Labels>& searched,
                      const AutoOptions& options, Context& context);
AutoFit fit_lean(const GraphSource& graph, int k, const std::optional<Labels>& searched,
                 const AutoOptions& options, Context& context);

// Belief propagation that holds the known labels, from where they spread and from the
// spectral starts.
AutoFit fit_with_known(const Graph& graph, int k, const AutoOptions& options, Context& context);

// The lean route's last step: pseudo-likelihood, with degree correction or without.
AutoFit fit_likelier_profiles(const GraphSource& graph, int k, Start start,
                              const AutoOptions& options, Context& context);

// Belief propagation under the assortative model, from that start alone.
AutoFit fit_assortative(const Graph& graph, int k, const Labels& searched,
                        const AutoOptions& options, Context& context);

// One of two fits, with the attempts of both.
AutoFit join(AutoFit first, AutoFit second, bool second_wins);

// On a graph with no communities, an eigenvalue at the edge of the noise can slip into the count.
// Two real ones raise the score by more than the Bayesian information criterion charges for their
// contrast. `two` comes from fit_thoroughly(). If it is `refused`, one wins whatever the scores.
AutoFit check_against_one(const Graph& graph, AutoFit two, bool refused, const AutoOptions& options,
                          Context& context);

constexpr const char* kSearchedStart = "multilevel search";

}  // namespace coterie
