#include "multilevel/climbing.h"

#include <cmath>
#include <utility>
#include <vector>

#include "blocks/marks.h"
#include "multilevel/objectives.h"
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
  search<Evidence>(graph, start, {}, options, context);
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
    move_nodes<Evidence>(graph, drawn, {}, moves, context);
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

bool is_decisive(const std::vector<Group>& communities, double evidence) {
  double nodes = 0;
  for (const Group& community : communities) nodes += community.nodes;
  double cost = x_log_x(nodes);
  for (const Group& community : communities) cost -= x_log_x(community.nodes);
  return communities.size() > 1 && evidence > cost;
}

bool is_decisive(const GroupGraph& graph, const Scored& found) {
  std::vector<Group> communities(found.partition.k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    communities[found.partition.labels[node]].nodes += graph.group(node).nodes;
  }
  return is_decisive(communities, found.score);
}

bool survives_marks(const GroupGraph& graph, const Scored& found, Context& context) {
  const Graph marked = graph.graph().with(WeightUse::kMark);
  if (marked.weights() == nullptr || is_decisive(graph, found)) return true;
  const Weighting& weighting = *marked.reading().weighting;
  const Labels& labels = found.partition.labels;
  // As a marked matrix of two communities, whose first has all the inner ends.
  Matrix ends(2, 2 * weighting.marks());
  for (Node node = 0; node < marked.nodes(); ++node) {
    context.checkpoint(node);
    for (Offset end = marked.offset(node); end < marked.offset(node + 1); ++end) {
      ++ends(0, 2 * weighting.mark(marked.weights()[end]) +
                    (labels[marked.entries()[end]] != labels[node]));
    }
  }
  const MarkOdds odds(ends, marked.reading(), {}, true);
  double gain = -odds.cost;
  for (int column = 0; column < ends.cols(); ++column)
    gain += ends(0, column) / 2 * std::log(odds(0, column));
  const GroupGraph edges(marked.with(WeightUse::kNone));
  return gain + Evidence(sum_groups(edges, found.partition, context)).value() > 0;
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
  if (is_large(graph) && is_decisive(graph, best)) return best;

  Scored coarse = raise_modularity(graph, std::move(first), 1, false, context);
  keep_better(best, raise_evidence(graph, std::move(coarse.partition), false, context));
  if (is_decisive(graph, best)) return raise_evidence(graph, best.partition, false, context);

  if (best.partition.k > 1) anneal(graph, best, context);
  if (best.score <= 0) return {Partition::whole(graph.nodes()), 0};
  return best;
}

}  // namespace coterie
