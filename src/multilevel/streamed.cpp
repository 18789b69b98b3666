#include "multilevel/streamed.h"

#include <algorithm>
#include <utility>

#include "multilevel/climbing.h"
#include "multilevel/own_labels.h"
#include "multilevel/regrouping.h"
#include "multilevel/streamed_coarsening.h"
#include "multilevel/streamed_moves.h"

namespace coterie {
namespace {

// Sweeps of modularity, which gives the evidence its start; then of the evidence, before and after
// each search among the groups.
constexpr int kStreamedFirstSweeps = 3;
constexpr int kGroupingSweeps = 8;
constexpr int kSettlingSweeps = 4;
constexpr int kMostGroupSearches = 3;
// Each round can halve a community once. Nine take one community down to the smallest that
// split_in_two() cuts.
constexpr int kMostStreamedSplits = 9;
// Another search follows while one joins this share of the groups.
constexpr double kWorthwhileJoins = 0.5;
// The share of the memory for edge ends that wait to be added up.
constexpr double kWaitingShare = 0.15;
// The graph of groups, a coarser copy, and that copy as it is put together.
constexpr double kBytesALink = 24;

// How the groups join, by a search in memory.
Partition join_groups(const GraphSource& graph, const Partition& groups, double memory,
                      Context& context) {
  double outer = 0;
  double volume = 0;
  const std::vector<Group> totals = sum_streamed_groups(graph, groups, context);
  for (const Group& group : totals) {
    outer += group.outer();
    volume += group.volume;
  }
  const double one_edge = volume / static_cast<double>(graph.edge_ends());
  const double links = std::min(outer / one_edge, 1.0 * groups.k * groups.k);
  const bool cramped = kBytesALink * links > std::max(memory, 1e8);
  const GroupGraph coarse = coarsen_streamed(graph, groups, cramped ? 1.5 * one_edge : 0,
                                             kWaitingShare * memory, context);
  Scored climbed = raise_evidence(coarse, Partition::singletons(groups.k), false, context);
  Scored other = is_decisive(coarse, climbed) ? regroup(coarse, climbed, context)
                                              : find_best_evidence(coarse, context);
  if (!cramped) return std::move(other.score > climbed.score ? other : climbed).partition;
  // Each join is scored again on the whole graph. The links that were left out count as leaving a
  // union even where they lie inside it, which makes the evidence of a large one far too high.
  Scored best{Partition::singletons(groups.k), Evidence(totals).value()};
  for (Scored* join : {&climbed, &other}) {
    join->score =
        Evidence(sum_streamed_groups(graph, groups.merged(join->partition), context)).value();
    if (join->score > best.score) best = std::move(*join);
  }
  return std::move(best.partition);
}

StreamedGroups search_streamed(const Model& model, WeightUse use, double memory, Context& context) {
  const GraphSource graph = model.graph().with(use);
  const Partition& components = model.components();
  Partition groups{components.labels, 0};
  for (Label& label : groups.labels) {
    if (label != kNoLabel) label = groups.k++;
  }
  if (graph.edges() == 0) return {components, use, {}};
  stream_modularity_moves(graph, groups, kStreamedFirstSweeps, context);
  stream_evidence_moves(graph, groups, kGroupingSweeps, context);
  for (int search = 0; search < kMostGroupSearches && groups.k > 1; ++search) {
    const Label before = groups.k;
    groups = groups.merged(join_groups(graph, groups, memory, context));
    stream_evidence_moves(graph, groups, kSettlingSweeps, context);
    if (before - groups.k < kWorthwhileJoins * before) break;
  }
  const auto sum = [&](const Partition& partition) {
    return sum_streamed_groups(graph, partition, context);
  };
  for (int round = 0; round < kMostStreamedSplits; ++round) {
    Partition split = split_in_two(graph, groups, sum(groups), Mask(groups.k), sum, context);
    if (split.k == groups.k) break;
    groups = std::move(split);
    stream_evidence_moves(graph, groups, kGroupingSweeps, context);
  }
  groups = intersect(groups, components.labels);
  const CommunityScore score = model.communities(groups);
  const CommunityScore fewest = components.k > 1 ? model.communities(components) : CommunityScore();
  if (score.evidence <= fewest.evidence) return {components, use, fewest};
  return {std::move(groups), use, score};
}

}  // namespace

StreamedGroups find_streamed_groups(const Model& model, double memory, Context& context) {
  StreamedGroups found = search_streamed(model, WeightUse::kStrength, memory, context);
  if (!model.graph().is_weighted() || is_decisive(found.partition, found.score.evidence))
    return found;
  StreamedGroups other = search_streamed(model, WeightUse::kNone, memory, context);
  return std::move(found.score.beats(other.score) ? found : other);
}

MultilevelFit complete_streamed(const GraphSource& graph, StreamedGroups found,
                                std::optional<Label> k, double memory, Context& context) {
  const GraphSource searched = graph.with(found.use);
  const auto coarsened = [&](const GraphSource& read, const Partition& groups) {
    return coarsen_streamed(read, groups, 0, kWaitingShare * memory, context);
  };
  GroupGraph coarse = coarsened(searched, found.partition);
  ListedPosterior posterior =
      PlantedModel(coarse.groups(), false).posterior(searched, found.partition.labels, context);
  Levels levels(found.partition.k);
  levels.add(join_parts(coarse, context));
  levels.choose_last();
  add_upper_levels(coarse, levels, context);
  if (k) cut_levels(coarse, levels, std::min(*k, found.partition.k), false, context);

  MultilevelFit fit{{std::move(found.partition), std::move(coarse), std::move(levels), found.use},
                    std::move(posterior),
                    {},
                    {}};
  agree_with_labels(searched, fit.hierarchy, fit.posterior, context);
  place_guesses(searched, fit.hierarchy, context);
  if (graph.is_weighted()) {
    fit.by_count = coarsened(graph.with(WeightUse::kNone), fit.hierarchy.groups);
    fit.by_weight = coarsened(graph.with(WeightUse::kRaw), fit.hierarchy.groups);
  }
  return fit;
}

}  // namespace coterie
