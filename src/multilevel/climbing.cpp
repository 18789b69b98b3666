#include "multilevel/climbing.h"

#include <cmath>
#include <utility>
#include <vector>

#include "multilevel/objectives.h"
#include "multilevel/regrouping.h"
#include "multilevel/search.h"

namespace coterie {
namespace {

// Sweeps end once one gains less than this for each edge end.
constexpr double kTolerance = 1e-4;
// Above this many edge ends, a second search costs seconds and rarely changes a decisive result.
constexpr Offset kLargeGraph = 1 << 20;
// Later sweeps of modularity fuse small communities, which no move of a single node parts again.
constexpr int kFirstSweeps = 3;
// Heavy edges leave the first groups small. Single nodes would take dozens of sweeps to do what
// merging those groups does at once, so a large graph's first search goes on to that after this
// many.
constexpr int kWeightedSweeps = 2;
// Annealing goes in rounds that double in length, while each raises the evidence by this share.
constexpr double kWorthwhileGain = 0.01;
constexpr int kFirstRound = 5;
constexpr int kLongestRound = 80;
// In edge ends visited: about ten seconds on two cores.
constexpr double kAnnealingBudget = 5e8;
// Each round of regrouping can halve a community once.
constexpr int kMostRegroupings = 6;

bool is_large(const GroupGraph& graph) { return graph.graph().edge_ends() > kLargeGraph; }

SearchOptions search_options(double resolution, bool keep_k) {
  SearchOptions options;
  options.moves.tolerance = kTolerance;
  options.moves.keep_k = keep_k;
  options.resolution = resolution;
  return options;
}

Scored climb(const GroupGraph& graph, Partition start, const SearchOptions& options,
             Context& context) {
  search<CommunityEvidence>(graph, start, {}, options, context);
  const double score = Evidence(sum_groups(graph, start, context)).value();
  return {std::move(start), score};
}

void keep_better(Scored& best, Scored other) {
  if (other.score > best.score) best = std::move(other);
}

// The resolution at which modularity is the likelihood of a block model with these communities'
// mean rates within and between (Newman 2016).
double matching_resolution(const GroupGraph& graph, const Partition& partition, Context& context) {
  double inner = 0;
  double by_chance = 0;
  double log_rates = 0;
  for (const Group& community : sum_groups(graph, partition, context)) {
    const double share = community.inner / graph.volume();
    const double expected = std::pow(community.volume / graph.volume(), 2) -
                            std::pow(community.skew / graph.volume(), 2);
    inner += share;
    by_chance += expected;
    if (share > 0) log_rates += share * std::log(share / expected);
  }
  // A geometric mean, so that one large, loose community does not hide the rest.
  const double within = std::exp(log_rates / inner);
  const double between = (1 - inner) / (1 - by_chance);
  return within > between && between > 0 ? (within - between) / std::log(within / between) : 1;
}

// Near the limit of detection, the greedy search stops far below the best partition, and has lost
// the smaller communities. Modularity at the matching resolution keeps a seed of each. Drawing the
// labels from the model's posterior then lets those seeds recruit the rest.
void anneal(const GroupGraph& graph, Scored& best, Context& context) {
  const double resolution = matching_resolution(graph, best.partition, context);
  Partition drawn =
      raise_modularity(graph, Partition::singletons(graph.nodes()), resolution, false, context)
          .partition;
  double budget = kAnnealingBudget / static_cast<double>(graph.graph().edge_ends());
  for (int sweeps = kFirstRound; sweeps <= kLongestRound && sweeps <= budget; sweeps *= 2) {
    context.progress("Annealing", static_cast<double>(sweeps) / (2 * kLongestRound));
    budget -= sweeps;
    MoveOptions moves;
    moves.max_sweeps = sweeps;
    moves.temperature = 1;
    move_nodes<CommunityEvidence>(graph, drawn, {}, moves, context);
    Scored cooled = raise_evidence(graph, drawn, false, context);
    const bool worthwhile = cooled.score > best.score + kWorthwhileGain * std::abs(best.score);
    drawn = cooled.partition;
    keep_better(best, std::move(cooled));
    if (!worthwhile || best.partition.k == 1) return;
  }
}

}  // namespace

Partition settle_by_modularity(const GroupGraph& graph, Partition start, double resolution,
                               Context& context) {
  move_nodes<Modularity>(graph, start, {resolution}, search_options(resolution, false).moves,
                         context);
  return start;
}

Scored raise_modularity(const GroupGraph& graph, Partition start, double resolution, bool keep_k,
                        Context& context) {
  search<Modularity>(graph, start, {resolution}, search_options(resolution, keep_k), context);
  const double score = modularity(sum_groups(graph, start, context), resolution);
  return {std::move(start), score};
}

Scored raise_evidence(const GroupGraph& graph, Partition start, bool keep_k, Context& context) {
  return climb(graph, std::move(start), search_options(1, keep_k), context);
}

Partition settle_by_evidence(const GroupGraph& graph, Partition start, Context& context) {
  move_nodes<CommunityEvidence>(graph, start, {}, search_options(1, true).moves, context);
  return start;
}

bool is_decisive(const GroupGraph& graph, const Scored& found) {
  std::vector<double> sizes(found.partition.k);
  for (Node node = 0; node < graph.nodes(); ++node)
    sizes[found.partition.labels[node]] += graph.group(node).nodes;
  return sizes.size() > 1 && found.score > cost_of_labels(sizes);
}

Scored regroup(const GroupGraph& graph, Scored found, Context& context) {
  const auto sum = [&](const Partition& partition) {
    return sum_groups(graph, partition, context);
  };
  for (int round = 0; round < kMostRegroupings; ++round) {
    const GroupGraph communities = coarsen(graph, found.partition, context);
    const Partition unions = join_several(communities);
    const Partition joined = found.partition.merged(unions);
    Partition split =
        split_in_two(graph.graph(), joined, sum_groups(communities, unions, context), sum, context);
    if (joined.k == found.partition.k && split.k == joined.k) break;
    const double before = found.score;
    found = raise_evidence(graph, std::move(split), false, context);
    if (found.score - before < kTolerance * graph.volume()) break;
  }
  return found;
}

Scored find_best_evidence(const GroupGraph& graph, Context& context) {
  // From single nodes the evidence stalls, since no pair pays for its own parameters.
  Partition first = Partition::singletons(graph.nodes());
  MoveOptions moves;
  moves.max_sweeps = kFirstSweeps;
  move_nodes<Modularity>(graph, first, {}, moves, context);
  SearchOptions options = search_options(1, false);
  if (is_large(graph) && graph.graph().weights() != nullptr)
    options.moves.max_sweeps = kWeightedSweeps;
  Scored best = climb(graph, {copy_of(first.labels), first.k}, options, context);
  if (is_large(graph) && is_decisive(graph, best)) return regroup(graph, std::move(best), context);

  Scored coarse = raise_modularity(graph, std::move(first), 1, false, context);
  keep_better(best, raise_evidence(graph, coarse.partition, false, context));
  if (is_decisive(graph, best)) {
    best = raise_evidence(graph, best.partition, false, context);
  } else if (best.partition.k > 1) {
    anneal(graph, best, context);
  }
  return regroup(graph, std::move(best), context);
}

}  // namespace coterie
