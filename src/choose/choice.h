// cluster_auto(): several methods propose partitions, one score ranks them, and one rule decides
// between the best communities and the best blocks.
#pragma once

#include <limits>
#include <set>

#include "blocks/prepared_graph.h"
#include "multilevel/block_search.h"
#include "multilevel/multilevel.h"

namespace coterie {

struct AutoOptions {
  std::vector<Wanted> k;               // empty for any number
  std::optional<Structure> structure;  // by default, the rule decides
  std::optional<Labels> start;
  Labels known;                 // as in BeliefOptions; it needs k
  double memory = 2e9;          // the bytes that the budget may count on
  double memory_limit = 1e300;  // the bytes that a job may take at all
  Node most_profiles = PseudoLikelihoodOptions().most_profiles;
};

constexpr double kUnscored = -std::numeric_limits<double>::infinity();

struct Proposal {
  Attempt attempt;  // the labels of a search have no iterations
  int k;
  int asked;  // the place of its k in the options
  WeightUse use;
  double communities = kUnscored;
  double blocks = kUnscored;  // as BlockScore::beyond_degrees
};

struct AutoFit {
  std::variant<Contest, MultilevelFit, BlockFit> fit;
  Structure structure = Structure::kCommunities;
  std::vector<Proposal> proposals;
  int chosen = 0;
  bool starts_converged = true;
  std::set<std::string> untried;

  // Of a nested fit, those of the chosen level.
  Labels labels() const;
};

AutoFit fit_automatically(const GraphSource& graph, const AutoOptions& options, Context& context);

}  // namespace coterie
