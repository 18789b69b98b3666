#include "multilevel/climbing.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "graph/triangles.h"
#include "multilevel/objectives.h"
#include "multilevel/regrouping.h"
#include "multilevel/search.h"

namespace coterie {
namespace {

// Later sweeps of modularity fuse small communities, which no move of a single node parts again.
constexpr int kFirstSweeps = 3;
// Annealing goes in rounds that double in length, while each raises the evidence by this share.
constexpr double kWorthwhileGain = 0.01;
constexpr int kFirstRound = 5;
constexpr int kLongestRound = 80;
// In edge ends visited: about ten seconds on two cores.
constexpr double kAnnealingBudget = 5e8;
// Up to this triangle_ratio(), a graph has about the triangles that chance gives it.
constexpr double kChanceTriangles = 2;
// A community that has kept this share of its nodes would be cut where it was the last time.
constexpr double kUnchangedShare = 0.9;

bool is_large(const GroupGraph& graph) { return graph.graph().edge_ends() > kLargeGraph; }
bool is_brief(const GroupGraph& graph, const Effort& effort) {
  return graph.graph().edge_ends() > effort.most_thorough_ends;
}

SearchOptions search_options(const Effort& effort, double resolution, bool keep_k) {
  SearchOptions options;
  options.moves.tolerance = effort.tolerance;
  options.moves.keep_k = keep_k;
  options.first_moves = options.moves;
  if (!keep_k) options.first_moves.least_share = effort.least_share;
  options.resolution = resolution;
  if (!effort.refines) options.most_ends_to_split = 0;
  return options;
}

// Faint communities gather their nodes over many sweeps, so these are not cut short.
SearchOptions evidence_options(const Effort& effort, bool keep_k) {
  SearchOptions options = search_options(effort, 1, keep_k);
  options.first_moves = options.moves;
  return options;
}

// Which communities of `now` are much the same as one of `before`.
Mask find_unchanged(const Partition& now, const Partition& before) {
  const Labels homes = find_homes(now, before);
  const std::vector<double> sizes = now.sizes();
  const std::vector<double> sizes_before = before.sizes();
  std::vector<double> shared(now.k);
  for (std::size_t node = 0; node < now.labels.size(); ++node)
    shared[now.labels[node]] += homes[now.labels[node]] == before.labels[node];
  Mask unchanged(now.k);
  for (Label label = 0; label < now.k; ++label)
    unchanged[label] =
        shared[label] >= kUnchangedShare * std::max(sizes[label], sizes_before[homes[label]]);
  return unchanged;
}

Scored climb(const GroupGraph& graph, Partition start, const SearchOptions& options,
             Context& context) {
  search<CommunityEvidence>(graph, start, {}, options, context);
  const double score = Evidence(sum_groups(graph, start, context)).value();
  return {std::move(start), score};
}

// A climb that is enough where the communities are clear.
Scored climb_briefly(const GroupGraph& graph, Partition start, Context& context,
                     const Effort& effort) {
  SearchOptions options = evidence_options(effort, false);
  options.moves.tolerance = std::max(effort.tolerance, kBriefTolerance);
  options.first_moves.least_share = kBriefShare;
  return climb(graph, std::move(start), options, context);
}

// Small communities close more triangles than chance does, even where they are too faint to find.
// That does not hold for those that show in the weights, the direction or across two modes.
bool may_have_small_communities(const GroupGraph& graph, Context& context) {
  return graph.graph().weights() != nullptr || graph.is_skewed() ||
         triangle_ratio(graph.graph(), context) > kChanceTriangles;
}

// Joins several communities at once, wherever that raises the evidence.
Scored join_communities(const GroupGraph& graph, const Partition& partition, Context& context) {
  const GroupGraph communities = coarsen(graph, partition, context, ListOrder::kAny);
  const Partition unions = join_several(communities);
  return {partition.merged(unions), Evidence(sum_groups(communities, unions, context)).value()};
}

double cost_of_stating(const GroupGraph& graph, const Partition& partition) {
  std::vector<double> sizes(partition.k);
  for (Node node = 0; node < graph.nodes(); ++node)
    sizes[partition.labels[node]] += graph.group(node).nodes;
  return cost_of_labels(sizes);
}

// Whether the evidence is at most this share of what it costs to state the labels.
bool is_below(double share, const GroupGraph& graph, const Scored& found) {
  return found.score <= share * cost_of_stating(graph, found.partition);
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
      raise_modularity(graph, Partition::singletons(graph.nodes()), resolution, false, context);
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
                               Context& context, const Effort& effort) {
  move_nodes<Modularity>(graph, start, {resolution},
                         search_options(effort, resolution, false).first_moves, context);
  return start;
}

Partition raise_modularity(const GroupGraph& graph, Partition start, double resolution, bool keep_k,
                           Context& context, const Effort& effort) {
  search<Modularity>(graph, start, {resolution}, search_options(effort, resolution, keep_k),
                     context);
  return start;
}

Partition find_best_modularity(const GroupGraph& graph, Partition settled, double resolution,
                               Context& context, const Effort& effort) {
  SearchOptions options = search_options(effort, resolution, false);
  options.first_moves.max_sweeps = 0;
  const int searches = graph.graph().edge_ends() > kHugeGraph ? 1 : effort.most_searches;
  for (int i = 0; i < searches; ++i) {
    const double gain = search<Modularity>(graph, settled, {resolution}, options, context);
    if (gain < kWorthwhileModularity * graph.volume()) break;
  }
  return settled;
}

Scored raise_evidence(const GroupGraph& graph, Partition start, bool keep_k, Context& context,
                      const Effort& effort) {
  return climb(graph, std::move(start), evidence_options(effort, keep_k), context);
}

Partition settle_by_evidence(const GroupGraph& graph, Partition start, Context& context) {
  move_nodes<CommunityEvidence>(graph, start, {}, evidence_options(kNormalEffort, true).moves,
                                context);
  return start;
}

bool is_decisive(const GroupGraph& graph, const Scored& found) {
  return found.partition.k > 1 && !is_below(1, graph, found);
}

Scored regroup(const GroupGraph& graph, Scored found, Context& context, const Effort& effort) {
  const auto sum = [&](const Partition& partition) {
    return sum_groups(graph, partition, context);
  };
  const bool brief = is_brief(graph, effort);
  SearchOptions options = evidence_options(effort, false);
  // Heavy edges tie nodes into small parts, which can only move together.
  if (brief && graph.graph().weights() == nullptr) options.most_ends_to_split = 0;
  Partition tried;
  for (int round = 0; round < effort.most_regroupings; ++round) {
    const GroupGraph communities = coarsen(graph, found.partition, context, ListOrder::kAny);
    const Partition unions = join_several(communities);
    Partition joined = found.partition.merged(unions);
    const Mask unchanged = brief && round > 0 ? find_unchanged(joined, tried) : Mask(joined.k);
    Partition split = split_in_two(graph.graph(), joined, sum_groups(communities, unions, context),
                                   unchanged, sum, context);
    if (joined.k == found.partition.k && split.k == joined.k) break;
    tried = std::move(joined);
    const double before = found.score;
    found = climb(graph, std::move(split), options, context);
    if (found.score - before < (brief ? kBriefTolerance : effort.tolerance) * graph.volume()) break;
  }
  return found;
}

Scored find_best_evidence(const GroupGraph& graph, Context& context, const Effort& effort) {
  // From single nodes the evidence stalls, since no pair pays for its own parameters.
  Partition first = Partition::singletons(graph.nodes());
  MoveOptions moves;
  moves.max_sweeps = kFirstSweeps;
  move_nodes<Modularity>(graph, first, {}, moves, context);
  const auto from_first = [&] { return Partition{copy_of(first.labels), first.k}; };
  // From `first` the evidence finds small communities. A second start, from modularity's
  // communities, is the better one for a few large ones.
  std::optional<Scored> second;
  const auto start_from_modularity = [&](const Effort& of_modularity) {
    second = raise_evidence(graph,
                            raise_modularity(graph, from_first(), 1, false, context, of_modularity),
                            false, context, effort);
  };
  if (is_large(graph) && !may_have_small_communities(graph, context)) {
    start_from_modularity(kQuickEffort);
    if (second->partition.k == 1) return regroup(graph, std::move(*second), context, effort);
  }

  Scored best{{}, -1e300};
  if (is_brief(graph, effort)) {
    best = climb_briefly(graph, from_first(), context, effort);
    if (is_decisive(graph, best)) {
      if (effort.refines && !is_large(graph) && is_below(kClearShare, graph, best))
        best = raise_evidence(graph, std::move(best.partition), false, context, effort);
      return regroup(graph, std::move(best), context, effort);
    }
    // A few clear communities can lie among many that only fit the noise.
    Scored joined = join_communities(graph, best.partition, context);
    if (is_decisive(graph, joined)) best = std::move(joined);
  }
  if (!second) start_from_modularity(is_large(graph) ? kQuickEffort : effort);
  keep_better(best, std::move(*second));
  if (!is_brief(graph, effort) || (effort.anneals && is_below(kFaintShare, graph, best)))
    keep_better(best, raise_evidence(graph, from_first(), false, context, effort));
  if (is_decisive(graph, best)) {
    if (effort.refines) best = raise_evidence(graph, best.partition, false, context, effort);
  } else if (effort.anneals && best.partition.k > 1) {
    anneal(graph, best, context);
  }
  return regroup(graph, std::move(best), context, effort);
}

}  // namespace coterie
