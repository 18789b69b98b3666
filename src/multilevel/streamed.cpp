#include "multilevel/streamed.h"

#include <algorithm>
#include <utility>

#include "coterie/node_set.h"
#include "multilevel/climbing.h"
#include "multilevel/objectives.h"
#include "multilevel/streamed_coarsening.h"
#include "multilevel/streamed_moves.h"
#include "passes/weights.h"

namespace coterie {
namespace {

// Sweeps of modularity, which gives the evidence its start; then of the evidence, before and after
// each search among the groups.
constexpr int kStreamedFirstSweeps = 3;
constexpr int kGroupingSweeps = 8;
constexpr int kSettlingSweeps = 4;
constexpr int kMostGroupSearches = 3;
// Another search follows while one joins this share of the groups.
constexpr double kWorthwhileJoins = 0.5;
// The share of the memory for edge ends that wait to be added up.
constexpr double kWaitingShare = 0.15;
// The graph of groups, a coarser copy, and that copy as it is put together.
constexpr double kBytesALink = 24;

Partition informed_singletons(const GraphSource& graph, Context& context) {
  const NodeSet fragments(graph.nodes(), find_fragments(graph, context).nodes);
  Partition partition{filled<Label>(graph.nodes(), kNoLabel), 0};
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) > 0 && !fragments.contains(node)) partition.labels[node] = partition.k++;
  }
  return partition;
}

// How the groups join, by a search in memory.
Partition join_groups(const GraphSource& graph, const Partition& groups, double memory,
                      Context& context) {
  double outer = 0;
  double volume = 0;
  for (const Group& group : sum_streamed_groups(graph, groups, context)) {
    outer += group.outer();
    volume += group.volume;
  }
  const double one_edge = volume / static_cast<double>(graph.edge_ends());
  const double links = std::min(outer / one_edge, 1.0 * groups.k * groups.k);
  const bool cramped = kBytesALink * links > std::max(memory, 1e8);
  const GroupGraph coarse = coarsen_streamed(graph, groups, cramped ? 1.5 * one_edge : 0,
                                             kWaitingShare * memory, context);
  Scored best = raise_evidence(coarse, Partition::singletons(groups.k), false, context);
  if (is_decisive(coarse, best)) return std::move(best.partition);
  Scored other = find_best_evidence(coarse, context);
  return std::move(other.score > best.score ? other : best).partition;
}

}  // namespace

StreamedGroups find_streamed_groups(const GraphSource& graph, double memory, Context& context) {
  Partition groups = informed_singletons(graph, context);
  if (groups.k == 0) groups = Partition::whole(graph.nodes());
  if (groups.k > 1) {
    stream_modularity_moves(graph, groups, kStreamedFirstSweeps, context);
    stream_evidence_moves(graph, groups, kGroupingSweeps, context);
  }
  for (int search = 0; search < kMostGroupSearches && groups.k > 1; ++search) {
    const Label before = groups.k;
    groups = groups.merged(join_groups(graph, groups, memory, context));
    stream_evidence_moves(graph, groups, kSettlingSweeps, context);
    if (before - groups.k < kWorthwhileJoins * before) break;
  }
  std::vector<Group> totals = sum_streamed_groups(graph, groups, context);
  const double evidence = Evidence(totals).value();
  if (evidence > 0 || groups.k == 1) return {std::move(groups), std::move(totals), evidence};
  groups = groups.merged(Partition::whole(groups.k));
  totals = sum_streamed_groups(graph, groups, context);
  return {std::move(groups), std::move(totals), 0};
}

MultilevelFit complete_streamed(const GraphSource& graph, StreamedGroups found,
                                std::optional<Label> k, double memory, Context& context) {
  ListedPosterior posterior =
      PlantedModel(found.totals, false).posterior(graph, found.partition.labels, context);
  const auto coarsened = [&](const GraphSource& read, const Partition& groups) {
    return coarsen_streamed(read, groups, 0, kWaitingShare * memory, context);
  };
  GroupGraph coarse = coarsened(graph, found.partition);
  Levels levels(found.partition.k);
  levels.add(join_parts(coarse, context));
  levels.choose_last();
  add_upper_levels(coarse, levels, context);
  if (k) cut_levels(coarse, levels, std::min(*k, found.partition.k), false, context);

  MultilevelFit fit{{std::move(found.partition), std::move(coarse), std::move(levels)},
                    std::move(posterior),
                    {},
                    {}};
  place_guesses(graph, fit.hierarchy, context);
  if (graph.is_weighted()) {
    fit.by_count = coarsened(graph.with(WeightUse::kNone), fit.hierarchy.groups);
    fit.by_weight = coarsened(graph.with(WeightUse::kRaw), fit.hierarchy.groups);
  }
  return fit;
}

}  // namespace coterie
