#include "multilevel/multilevel.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "multilevel/climbing.h"
#include "multilevel/merge_down.h"
#include "multilevel/own_labels.h"
#include "multilevel/splitting.h"
#include "passes/weights.h"

namespace coterie {
namespace {

Partition merged_to(const GroupGraph& graph, const Partition& partition, Label k,
                    bool keep_connected, Context& context) {
  if (partition.k <= k) return partition;
  return partition.merged(merge_down(coarsen(graph, partition, context), k,
                                     Partition::whole(partition.k), keep_connected, context));
}

// Modularity's communities at the lowest resolution, of those tried, that gives at least k.
Partition at_least(const GroupGraph& graph, Label k, double resolution, Context& context) {
  constexpr int kMostDoublings = 20;
  for (int doubling = 0; doubling < kMostDoublings && k < graph.nodes(); ++doubling) {
    Partition found =
        raise_modularity(graph, Partition::singletons(graph.nodes()), resolution, false, context);
    if (found.k >= k) return found;
    resolution = std::max(2 * resolution, 1.0);
  }
  return Partition::singletons(graph.nodes());
}

// Two levels: `communities`, and the `groups` within them.
Hierarchy two_levels(const GroupGraph& graph, Partition groups, const Partition& communities,
                     Context& context) {
  Levels levels(groups.k);
  levels.add(communities.above(groups));
  levels.choose_last();
  GroupGraph coarse = coarsen(graph, groups, context);
  return {std::move(groups), std::move(coarse), std::move(levels)};
}

// Modularity's communities, made exactly k.
Partition modularity_with_k(const GroupGraph& graph, Partition communities,
                            const MultilevelOptions& options, Context& context) {
  const auto pieces = [&](const Partition& partition) {
    return split_into_pieces(graph.graph(), partition, context);
  };
  const Label k = *options.k;
  communities = pieces(communities);
  if (communities.k == k) return communities;
  if (communities.k < k) communities = pieces(at_least(graph, k, 2 * options.resolution, context));
  communities = merged_to(graph, communities, k, true, context);
  communities =
      raise_modularity(graph, communities, options.resolution, true, context, options.effort);
  return merged_to(graph, pieces(communities), k, true, context);
}

Hierarchy by_modularity(const GroupGraph& graph, const MultilevelOptions& options,
                        Context& context) {
  const Effort& effort = options.effort;
  Partition groups = settle_by_modularity(
      graph, options.start ? Partition::of(*options.start) : Partition::singletons(graph.nodes()),
      options.resolution, context, effort);
  std::optional<Partition> communities;
  if (effort.refines || options.k) {
    communities = find_best_modularity(graph, groups, options.resolution, context, effort);
    if (options.k)
      communities = modularity_with_k(graph, std::move(*communities), options, context);
    groups = nest(graph.graph(), groups, *communities);
  }
  groups = split_into_pieces(graph.graph(), groups, context);
  GroupGraph coarse = coarsen(graph, groups, context);
  // Where no search has run yet, it moves only whole groups, and so never returns to the edges.
  const Partition upper = communities
                              ? communities->above(groups)
                              : raise_modularity(coarse, Partition::singletons(groups.k),
                                                 options.resolution, false, context, effort);
  Levels levels(groups.k);
  levels.add(options.k ? upper : split_into_pieces(coarse.graph(), upper, context));
  levels.choose_last();
  return {std::move(groups), std::move(coarse), std::move(levels)};
}

// The best of merging down from each level that has enough communities, and from modularity's.
Partition with_k_communities(const GroupGraph& graph, const Hierarchy& found, Label k,
                             Context& context) {
  Scored best{{}, -1e300};
  const auto consider = [&](const Partition& start) {
    Scored tried = raise_evidence(graph, merged_to(graph, start, k, false, context), true, context);
    if (tried.score > best.score) best = std::move(tried);
  };
  for (const Partition& level : found.levels.partitions) {
    if (level.k >= k) consider(found.groups.merged(level));
  }
  if (best.partition.k == 0 || graph.graph().edge_ends() <= kHugeGraph) {
    consider(at_least(graph, k, 1, context));
  }
  return std::move(best.partition);
}

Hierarchy with_upper_levels(const GroupGraph& graph, Partition finest, Context& context) {
  GroupGraph coarse = coarsen(graph, finest, context);
  const Partition joined = join_parts(coarse, context);
  Hierarchy found{std::move(finest), std::move(coarse),
                  Levels(static_cast<Node>(joined.labels.size()))};
  if (joined.k < found.groups.k) {
    // A group on the border of two communities has nodes of both, which must now part.
    const Partition communities = settle_by_evidence(graph, found.groups.merged(joined), context);
    found = two_levels(graph, nest(graph.graph(), found.groups, communities), communities, context);
  }
  add_upper_levels(found.graph, found.levels, context);
  return found;
}

Searched by_evidence(const Model& model, WeightUse use, std::optional<Label> k,
                     const std::optional<Partition>& start, Context& context,
                     const Effort& effort) {
  const GroupGraph graph(model.graph().resident().value().with(use));
  const auto searched = [&](Partition groups, Partition communities) {
    const CommunityScore score = model.communities(communities);
    return Searched{two_levels(graph, std::move(groups), communities, context),
                    std::move(communities), score};
  };
  const Partition whole = Partition::whole(graph.nodes());
  if (k == 1) return searched(whole, whole);
  if (start && start->k == k) {
    const Partition communities = raise_evidence(graph, *start, true, context).partition;
    return searched(communities, communities);
  }
  Partition finest = (start ? regroup(graph, raise_evidence(graph, *start, false, context, effort),
                                      context, effort)
                            : find_best_evidence(graph, context, effort))
                         .partition;
  const Partition& fewest = k ? whole : model.components();
  finest = intersect(finest, fewest.labels);
  CommunityScore score = model.communities(finest);
  const CommunityScore of_fewest = fewest.k > 1 ? model.communities(fewest) : CommunityScore();
  if (score.evidence <= of_fewest.evidence) std::tie(finest, score) = std::pair(fewest, of_fewest);
  Hierarchy found = with_upper_levels(graph, finest, context);
  if (!k) return {std::move(found), std::move(finest), score};

  const Partition communities = with_k_communities(graph, found, *k, context);
  return searched(
      found.groups.k > communities.k ? nest(graph.graph(), found.groups, communities) : communities,
      communities);
}

// The largest group of the largest community.
Label host_of_guesses(const Hierarchy& hierarchy) {
  const Partition& level = hierarchy.levels.partitions[hierarchy.levels.chosen];
  std::vector<double> sizes(level.k);
  for (Label group = 0; group < hierarchy.groups.k; ++group) {
    sizes[level.labels[group]] += hierarchy.graph.group(group).nodes;
  }
  const auto rank = [&](Label group) {
    return std::pair(sizes[level.labels[group]], hierarchy.graph.group(group).nodes);
  };
  Label host = 0;
  for (Label group = 1; group < hierarchy.groups.k; ++group) {
    if (rank(group) > rank(host)) host = group;
  }
  return host;
}

// Adds the groups' counts of edges and their raw weights, where the hierarchy's graph has neither.
MultilevelFit record_fit(const Graph& graph, Hierarchy hierarchy, ListedPosterior posterior,
                         Context& context) {
  MultilevelFit fit{std::move(hierarchy), std::move(posterior), {}, {}};
  if (graph.is_directed() || graph.modes()) {
    const auto record = [&](WeightUse use) {
      return coarsen(GroupGraph::one_way(graph, use), fit.hierarchy.groups, context);
    };
    fit.one_way = true;
    fit.by_count = record(WeightUse::kNone);
    if (graph.weights() != nullptr) fit.by_weight = record(WeightUse::kRaw);
    return fit;
  }
  if (graph.weights() == nullptr) return fit;
  const GroupGraph counts(graph.with(WeightUse::kNone));
  const GroupGraph weights(graph.with(WeightUse::kRaw));
  std::vector<GroupGraph> coarse = coarsen_each({&counts, &weights}, fit.hierarchy.groups, context);
  fit.by_count = std::move(coarse[0]);
  fit.by_weight = std::move(coarse[1]);
  return fit;
}

}  // namespace

std::vector<Searched> search_communities(const Model& model, std::optional<Label> k,
                                         const std::optional<Partition>& start, Context& context,
                                         const Effort& effort) {
  context.progress("Finding communities", 0);
  std::vector<Searched> found;
  found.push_back(by_evidence(model, WeightUse::kStrength, k, start, context, effort));
  if (!model.graph().is_weighted() || (model.graph().edge_ends() > kLargeGraph &&
                                       is_decisive(found[0].best, found[0].score.evidence))) {
    return found;
  }
  found.push_back(by_evidence(model, WeightUse::kNone, k, start, context, effort));
  found[1].hierarchy.use = WeightUse::kNone;
  if (!found[0].score.beats(found[1].score)) std::swap(found[0], found[1]);
  return found;
}

Hierarchy build_levels(const Model& model, const Partition& groups, bool final, Context& context) {
  Partition finest = model.as_communities(groups);
  const bool weighs = model.marks() != nullptr && model.communities(finest).of_weights > 0;
  const WeightUse use = weighs ? WeightUse::kStrength : WeightUse::kNone;
  const GroupGraph nodes(model.graph().resident().value().with(use));
  Hierarchy hierarchy = final ? two_levels(nodes, finest, finest, context)
                              : with_upper_levels(nodes, std::move(finest), context);
  hierarchy.use = use;
  return hierarchy;
}

void place_guesses(const GraphSource& graph, Hierarchy& hierarchy, Context& context) {
  Labels& labels = hierarchy.groups.labels;
  if (std::find(labels.begin(), labels.end(), kNoLabel) != labels.end()) {
    const Label host = host_of_guesses(hierarchy);
    const Volumes volumes(graph, context);
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (labels[node] != kNoLabel) continue;
      labels[node] = host;
      hierarchy.graph.enlarge(host, {1, volumes[node], volumes[node], 0});
    }
  }
  rank_levels(hierarchy.graph, hierarchy.levels);
}

MultilevelFit complete_fit(const Graph& graph, const Core& core, Hierarchy hierarchy,
                           ObjectiveKind objective, Context& context) {
  if ((graph.weights() != nullptr || graph.is_directed()) &&
      objective == ObjectiveKind::kModularity) {
    hierarchy.graph = coarsen(GroupGraph(graph), hierarchy.groups, context);
  }
  Labels& labels = hierarchy.groups.labels;
  labels = core.widen(std::move(labels), kNoLabel);
  const Graph read = graph.with(hierarchy.use);
  ListedPosterior posterior =
      PlantedModel(hierarchy.graph.groups(), bool{graph.modes()}).posterior(read, labels, context);
  if (objective == ObjectiveKind::kEvidence) agree_with_labels(read, hierarchy, posterior, context);
  place_guesses(read, hierarchy, context);
  return record_fit(graph, std::move(hierarchy), std::move(posterior), context);
}

MultilevelFit fit_of_labels(const Graph& graph, Partition groups, Levels levels,
                            ListedPosterior posterior, Context& context) {
  GroupGraph coarse = coarsen(GroupGraph(graph), groups, context);
  rank_levels(coarse, levels);
  return record_fit(graph, {std::move(groups), std::move(coarse), std::move(levels)},
                    std::move(posterior), context);
}

MultilevelFit fit_multilevel(const Graph& graph, const MultilevelOptions& options,
                             Context& context) {
  if (options.objective == ObjectiveKind::kModularity) {
    context.progress("Finding communities", 0);
    const GroupGraph nodes = GroupGraph::by_raw_weight(graph);
    const Partition whole = Partition::whole(graph.nodes());
    Hierarchy found = options.k == 1 ? two_levels(nodes, whole, whole, context)
                                     : by_modularity(nodes, options, context);
    return complete_fit(graph, Core(graph, {}, context), std::move(found), options.objective,
                        context);
  }
  const Core core =
      informed_core(graph, find_fragments(graph, context).nodes, options.k.value_or(1), context);
  std::optional<Partition> start;
  if (options.start) start = Partition::of(core.narrow(*options.start));
  Hierarchy found = std::move(search_communities(Model(core.graph(), true, context), options.k,
                                                 start, context, options.effort)[0]
                                  .hierarchy);
  return complete_fit(graph, core, std::move(found), options.objective, context);
}

}  // namespace coterie
